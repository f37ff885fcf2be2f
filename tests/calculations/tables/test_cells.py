import csv

import pytest

from calculations.errors import InputError
from calculations.tables import TableOptions, limits, read_table
from calculations.tables.numbers import means_dont_know


def read_row(*cells, delimiter=",", **options):
    rows = [[f"c{at}" for at in range(len(cells) + 1)], [*cells, "end"]]
    text = "\n".join(delimiter.join(f'"{cell}"' for cell in row) for row in rows)
    return read_table(text.encode(), "f", TableOptions(**options)).numbers(range(len(cells)))[0]


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("7 – Very important", 7),
        ("1-Strongly disagree", 1),
        ("-2 = much worse", -2),
        ("Agree (4)", 4),
        ("15%", 0.15),
        ("1,1·10^-5", 1.1e-5),
        ("0.25087260300212727", 0.25087260300212727),
        *((cell, None) for cell in ("", "NA", "#N/A", "–", "b.d.", "9 – Don’t know")),
    ],
)
def test_a_cell_is_read(cell, number):
    assert read_row(cell) == [number]


@pytest.mark.parametrize(
    "cell",
    ["NaN", "inf", "1e999", "3-4", "2026-01-05", "3-Mar", "1.2.3", "1_000", "#DIV/0!", "1 2"],
)
def test_a_cell_that_is_no_number_is_refused(cell):
    with pytest.raises(InputError) as refusal:
        read_row(cell)

    assert str(refusal.value).startswith(f"f, row 2, column “c0”: “{cell}” is not a finite number")


@pytest.mark.parametrize(
    ("cells", "delimiter", "numbers"),
    [
        (["1.200"], ",", [1.2]),
        (["1,200"], ";", [1.2]),
        (["1.200", "0.5"], ";", [1.2, 0.5]),
        (["1,200", "0.5"], ",", [1200, 0.5]),
        (["1,200", "0,5"], ",", [1.2, 0.5]),
        (["1.200", "0,5"], ";", [1200, 0.5]),
        (["1.5", "2,5"], ";", [1.5, 2.5]),
    ],
)
def test_the_whole_file_settles_the_decimal_mark(cells, delimiter, numbers):
    assert read_row(*cells, delimiter=delimiter) == numbers


@pytest.mark.parametrize(
    ("cells", "delimiter"), [(["1,200"], ","), (["1,200"], "\t"), (["1,200", "1.1"], ";")]
)
def test_an_unsettled_decimal_mark_is_asked_for(cells, delimiter):
    with pytest.raises(InputError, match="decimals or thousands; set decimal"):
        read_row(*cells, delimiter=delimiter)
    assert read_row(cells[0], delimiter=delimiter, decimal="comma") == [1.2]
    assert read_row(cells[0], delimiter=delimiter, decimal="point") == [1200]


def test_a_stated_mark_excludes_the_other():
    with pytest.raises(InputError, match="not a number with the decimal mark"):
        read_row("1,5", decimal=".")


def test_every_bad_cell_is_listed_up_to_a_limit():
    with pytest.raises(InputError) as few:
        read_table(b"a,b\n1,x\nx,2\n3,x", "f").numbers([0, 1])
    with pytest.raises(InputError) as many:
        read_table(b"a,b\n" + b"1,x\n" * 2000, "f").numbers([1])

    assert [problem.place for problem in few.value.problems] == [
        "f, row 2, column “b”",
        "f, row 3, column “a”",
        "f, row 4, column “b”",
    ]
    assert many.value.problems[limits.LISTED_PROBLEMS :] == [
        ("f", "further bad cells are not listed")
    ]


def test_a_real_survey_export_is_read_as_it_is(reference):
    path = reference / "delphi" / "enlight_round1.csv"
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    rated = [at for at in range(len(header)) if any(" – " in row[at][:4] for row in rows)]

    table = read_table(path.read_bytes(), path.name)

    assert table.header == [name.strip() for name in header]
    assert len(rated) > 50
    assert table.numbers(rated) == [
        [int(row[at][0]) if row[at][:1].isdigit() else None for at in rated] for row in rows
    ]
    assert all(means_dont_know(cell) == cell.startswith("X – ") for row in rows for cell in row)
