import datetime
import io
import zipfile

import openpyxl
import pytest

from calculations.errors import InputError
from calculations.tables import TableOptions, limits, read_table

TABLE = {"A1": "expert", "B1": "gain", "A2": "E1", "B2": 1.125}


def save_workbook(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, cells in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "hidden" else "visible"
        for address, value in cells.items():
            sheet[address] = value
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def test_cells_keep_their_meaning_and_their_place():
    values = [7, 0.1234567890123456, 1e-9, True, datetime.datetime(2026, 1, 5), " text "]
    cells = {f"C{row}": value for row, value in enumerate(values, 4)}

    table = read_table(save_workbook(data={"C3": "value"} | cells), "saved as.csv")

    texts = ["7", "0.1234567890123456", "1e-09", "true", "2026-01-05", "text"]
    assert table.rows == [[text] for text in texts]
    assert table.place(0, 0) == "saved as.csv, row 4, column “value”"
    assert table.understood.describe().startswith("Read as XLSX, sheet “data”")


@pytest.mark.parametrize("decimal", [None, ","])
def test_numbers_typed_as_text_do_not_change_the_real_ones(decimal):
    content = save_workbook(data=TABLE | {"B3": "2,5", "B4": "1,250"})

    table = read_table(content, "f", TableOptions(decimal=decimal))

    assert table.numbers([1]) == [[1.125], [2.5], [1.25]]


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1"])
def test_an_error_or_an_uncalculated_formula_does_not_pass_for_a_gap(cell):
    table = read_table(save_workbook(data=TABLE | {"B3": cell}), "f")

    assert table.rows[1] == ["", cell]


def test_the_only_sheet_with_a_table_is_found():
    content = save_workbook(empty={}, notes={"A1": "Read", "A2": "me"}, data=TABLE, hidden=TABLE)

    assert read_table(content, "f").understood.sheet == "data"


def test_the_choice_between_tables_is_the_users():
    content = save_workbook(one=TABLE, two=TABLE | {"B2": 2})

    with pytest.raises(InputError, match="set sheet to one of: “one”, “two”"):
        read_table(content, "f")
    with pytest.raises(InputError, match="there is no sheet “3”"):
        read_table(content, "f", TableOptions(sheet=3))
    for sheet in ("TWO", 2):
        assert read_table(content, "f", TableOptions(sheet=sheet)).rows == [["E1", "2"]]


@pytest.mark.parametrize("address", ["XFD1048576", "ZZ100000", "Z100000"])
def test_a_far_away_cell_is_refused(address):
    with pytest.raises(InputError, match="spans more cells than the limit"):
        read_table(save_workbook(data=TABLE | {address: 1}), "f")


def test_a_workbook_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MEGABYTE)
    content = io.BytesIO(save_workbook(data=TABLE))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(limits.MEGABYTE))

    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read_table(content.getvalue(), "f")


def test_a_nul_is_refused():
    with pytest.raises(InputError, match="row 2 holds a NUL"):
        read_table(save_workbook(data=TABLE | {"A2": "a_x0000_"}), "f")


@pytest.mark.parametrize("start", [save_workbook(data=TABLE)[:900], b"\xd0\xcf\x11\xe0"], ids=len)
def test_a_damaged_workbook_is_refused(start):
    with pytest.raises(InputError, match="damaged, protected by a password"):
        read_table(start + bytes(600), "f")
