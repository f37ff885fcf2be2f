import csv
import io
import json

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.errors import InputError
from calculations.tables import TableOptions, read_table
from calculations.tables.sheets import Sheet
from calculations.tables.writing import export

AWKWARD = ["=1+1", "+a", "-b", "@c", "'=d", "'e", "-5", "a;b", 'f"g\nh', "<r>i</r>", "_x0041_", "ł"]


def open_workbook(*sheets):
    return openpyxl.load_workbook(io.BytesIO(export(sheets, None, "xlsx")))


def test_csv_guards_formulas_and_leaves_numbers():
    row = ["=1+1", " @a", "-5", -5, 0.1 + 0.2, np.float64(1e-9), None, float("nan"), True]

    content = export([Sheet("T", ["=h"], [row])], None, "csv")

    assert list(csv.reader(io.StringIO(content.decode("utf-8-sig")))) == [
        ["'=h"],
        ["'=1+1", "' @a", "-5", "-5", "0.30000000000000004", "1e-09", "", "", "true"],
    ]


def test_xlsx_holds_text_as_text_and_numbers_exactly():
    row = ["=1+1", -5, 0.1 + 0.2, 2**63 + 1, False]

    cells = open_workbook(Sheet("T", list("abcde"), [row])).active[2]

    assert [(cell.value, cell.data_type) for cell in cells] == [
        ("=1+1", "s"),
        (-5, "n"),
        (0.30000000000000004, "n"),
        ("9223372036854775809", "s"),
        (False, "b"),
    ]


def test_xlsx_mends_sheet_names_and_says_where_it_cut_a_cell():
    titles = ["a/b: [c]?", "x" * 40, "X" * 41, "'", "History"]

    workbook = open_workbook(*(Sheet(title, ["h"], [["y" * 40_000]]) for title in titles))

    assert workbook.sheetnames == ["a b c", "x" * 31, "X" * 29 + " 2", "Sheet", "History 2"]
    assert len(workbook.active["A2"].value) == 32_767
    assert workbook.active["A2"].value.endswith("hold the whole text]")


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_each_sheet_of_an_export_reads_back_unchanged(format):
    rows = [[text, 1.125 * at] for at, text in enumerate(AWKWARD)]
    sheets = [Sheet("Notes", ["Notes"], [["a, b"]]), Sheet("Items", ["=label", "value"], rows)]
    content = export(sheets, None, format)

    notes, items = (read_table(content, "f", TableOptions(sheet=name)) for name in (1, "items"))

    assert (notes.header, notes.rows) == (["Notes"], [["a, b"]])
    assert items.header == ["=label", "value"]
    assert [[row[0], items.number(at, 1)] for at, row in enumerate(items.rows)] == rows


@settings(max_examples=200)
@given(
    st.lists(
        st.tuples(
            st.text("ab1 ,;\t'\"\n=+-@#.ł", max_size=6).map(str.strip),
            st.floats(allow_nan=False, allow_infinity=False),
        ),
        min_size=1,
        max_size=5,
    )
)
def test_any_csv_export_reads_back_unchanged(rows):
    table = read_table(export([Sheet("T", ["label", "value"], rows)], None, "csv"), "f")

    assert [(row[0], table.number(at, 1)) for at, row in enumerate(table.rows)] == rows


def test_text_is_aligned_rounded_and_inert():
    rows = [["[red]a\x1b[2J", 0.41987952], [":smile:", None], ["b", True]]

    assert export([Sheet("Items", ["Item", "W"], rows)], None, "txt").decode().splitlines() == [
        "Items",
        "",
        "Item              W",
        "───────────────────",
        "[red]a�[2J  0.41988",
        ":smile:           –",
        "b               yes",
    ]


def test_a_wide_text_table_loses_no_figure():
    values = list(range(100_000, 100_040))

    text = export([Sheet("T", [f"c{value}" for value in values], [values])], None, "txt").decode()

    assert text.splitlines()[-1].split() == list(map(str, values))


def test_json_holds_the_document():
    assert json.loads(export([], {"λ": 0.1 + 0.2}, "json")) == {"λ": 0.30000000000000004}


def test_an_unknown_format_is_refused():
    with pytest.raises(InputError, match="format: must be one of txt, csv, json, xlsx"):
        export([], None, "pdf")


def test_a_long_sentence_wraps_beside_its_figure():
    text = export([Sheet("T", ["Comment", "n"], [["word " * 50, 7]])], None, "txt").decode()

    assert max(map(len, text.splitlines())) == 100
    assert (text.count("word"), text.splitlines()[4][-1]) == (50, "7")
