import pytest

from calculations.errors import InputError
from calculations.tables import TableOptions, read_table


def read(text, **options):
    return read_table(text.encode(), "f.csv", TableOptions(**options))


@pytest.mark.parametrize(
    ("text", "header", "rows"),
    [
        ("expert,20,3\nA,1,2", ["expert", "20", "3"], [["A", "1", "2"]]),
        ("Title\nexpert,20,3\nA,1,2", ["expert", "20", "3"], [["A", "1", "2"]]),
        (",a,b\n1,3,4", ["", "a", "b"], [["1", "3", "4"]]),
        (",gain\nA,1\nB,2", ["", "gain"], [["A", "1"], ["B", "2"]]),
        ("expert,a,b\nA,,1", ["expert", "a", "b"], [["A", "", "1"]]),
        ("a,b,,,\nA,1,2,3,4", ["a", "b", "", "", ""], [["A", "1", "2", "3", "4"]]),
        ("a,b", ["a", "b"], []),
        ("hours\n1,5\n2,25", ["hours"], [["1,5"], ["2,25"]]),
        ("Test 4\n\nhours\n1\n2", ["hours"], [["1"], ["2"]]),
        ("hours\nlong\n1\n2", ["hours"], [["long"], ["1"], ["2"]]),
        ("email\n\na@b.pl\nc@d.pl", ["email"], [["a@b.pl"], ["c@d.pl"]]),
        ("name\nSmith, J\nLee", ["name"], [["Smith, J"], ["Lee"]]),
    ],
)
def test_unusual_tables_keep_their_header_and_every_row(text, header, rows):
    table = read(text)

    assert (table.header, table.rows) == (header, rows)


@pytest.mark.parametrize("first", ["A,high,low", "A,don't know,nie wiem", "A,,", "A,NA,NA", ",1,2"])
def test_an_odd_first_answer_is_not_taken_for_a_heading(first):
    assert read(f"expert,a,b\n{first}\nB,1,2\nC,2,1").rows[0] == first.split(",")


def test_a_qualtrics_export_loses_its_two_extra_header_rows():
    table = read('Id,Q1\nResponse ID,Gain\n"{""ImportId"":""id""}","{""ImportId"":""Q1""}"\nR_1,4')

    assert (table.header, table.rows) == (["Id", "Q1"], [["R_1", "4"]])
    assert table.understood.skipped_rows == (2, 3)


def test_a_surveymonkey_export_names_columns_from_both_rows():
    table = read("ID,Role,Rate,,,Cost,\n,Response,fan,pump,min,min,max\n1,a,1,2,3,4,5")

    assert table.header == ["ID", "Role", "fan", "pump", "Rate - min", "Cost - min", "max"]
    assert len(table.rows) == 1


def test_a_row_of_wordings_is_a_second_header():
    table = read("expert,q1,q2\nYour name,Gain of the case,Gain of the fan\nA,1,2")

    assert (table.header, table.understood.skipped_rows) == (["expert", "q1", "q2"], (2,))


def test_a_doubtful_second_header_is_kept_and_its_setting_named():
    text = "expert,a,b\nwho,case,fan\nA,1,2"

    with pytest.raises(InputError, match=r"row 2, column “a”.*set header_rows to 2"):
        read(text).numbers([1, 2])
    assert read(text, header_rows=2).numbers([1, 2]) == [[1, 2]]


@pytest.mark.parametrize("text", ["54\n187", "3,1,2\n1,2,3", "E01,5,6\nE02,6,7", "Ann,5,5\nBo,1,2"])
def test_a_table_without_a_header_does_not_lose_its_first_row(text):
    with pytest.raises(InputError, match=r"row 1: .*set header_rows to 0"):
        read(text)
    assert len(read(text, header_rows=0).rows) == 2
    assert len(read(text, header_rows=1).rows) == 1


def test_the_header_row_can_be_stated():
    assert read("a,b\n\nc,d\n1,2", header_row=3).header == ["c", "d"]
    with pytest.raises(InputError, match="header_row is 2, but that row is empty"):
        read("a,b\n\nc,d\n1,2", header_row=2)


@pytest.mark.parametrize("footer", ["Total,4,6", "Średnia,2,3"])
def test_a_row_of_totals_is_neither_counted_nor_dropped_unasked(footer):
    text = f"expert,a,b\nA,1,2\nB,3,4\n{footer}"

    with pytest.raises(InputError, match=r"row 4: .*set footer_rows to 1"):
        read(text)
    assert read(text, footer_rows=1).numbers([1, 2]) == [[1, 2], [3, 4]]
    assert read(text, footer_rows=1).understood.skipped_rows == (4,)
    assert len(read(text, footer_rows=0).rows) == 3


def test_a_label_alone_does_not_make_a_total():
    assert len(read("item,a,b\nCase,1,2\nFan,3,4\nTotal cost,9,1").rows) == 3


def test_columns_are_found_whatever_their_case_and_spacing():
    table = read("Failure  Rate,x,X\n1,2,3")

    assert (table.column("rate", "failure_rate"), table.column("rate")) == (0, None)
    with pytest.raises(InputError, match="“mtbf” is needed, but row 1 has only: Failure Rate, x"):
        table.require("mtbf")
    with pytest.raises(InputError, match="more than one column is named “x”"):
        table.column("x")


def test_places_are_those_of_a_spreadsheet():
    table = read('Title\n\n,,b,c\n,"two\nlines",1,2\n\n,B,3,4')

    assert table.place(1) == "f.csv, row 6"
    assert table.place(0, 0) == "f.csv, row 4, column 2"
    assert table.place(1, 2) == "f.csv, row 6, column “c”"
