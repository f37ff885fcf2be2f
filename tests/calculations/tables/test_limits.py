import pytest

from calculations.errors import InputError
from calculations.tables import limits, read_table

WIDEST = b",".join([b"a"] * limits.COLUMNS) + b"\n"


@pytest.mark.parametrize(
    ("piece", "times", "message"),
    [
        (b"a", limits.FILE_BYTES + 1, "larger than the limit of 20 MB"),
        (b"a\n", limits.ROWS + 1, "more rows than the limit of 250,000"),
        (b"\n", limits.LINES + 1, "more rows"),
        (b"a,", limits.COLUMNS + 1, "more columns than the limit of 5000"),
        (b"a", 200_000, "a cell longer than the limit"),
    ],
)
def test_a_file_past_a_limit_is_refused(piece, times, message):
    with pytest.raises(InputError, match=message):
        read_table(piece * times, "f")


def test_short_rows_count_at_the_width_that_they_are_padded_to():
    rows = limits.CELLS // limits.COLUMNS

    assert len(read_table(WIDEST + b"1,2\n", "f").rows[0]) == limits.COLUMNS
    with pytest.raises(InputError, match="more cells than the limit"):
        read_table(WIDEST + b"1,2\n" * rows, "f")
