"""One table, saved in every way that people save it, reads the same."""

import csv
import io
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.errors import InputError
from calculations.tables import TableOptions, read_table

CLEAN = "expert,gain,hours\nMichał,1.5,12500\nŻaneta,0.125,\nE3,-2,900.25\n"
POLISH = CLEAN.replace(",", ";").replace(".", ",")

FORMS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    **{name: CLEAN.encode(name) for name in ("utf-32", "cp1250")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line break": CLEAN.strip(),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "sep line": "sep=;\n" + POLISH,
    "decimal commas": POLISH,
    "decimal commas with tabs": POLISH.replace(";", "\t").encode("utf-16"),
    "quoted decimal commas": '"' + POLISH.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    "spaced thousands": POLISH.replace("12500", "12\u00a0500").encode("cp1250"),
    "thousands points": POLISH.replace("12500", "12.500"),
    "thousands commas": CLEAN.replace("12500", '"12,500"'),
    "unicode minus": CLEAN.replace("-", "−"),
    "padding": CLEAN.replace(",", " , ").replace("gain", "GAIN\u200b"),
    "short row": CLEAN.replace("0.125,", "0.125"),
    "missing marker": CLEAN.replace("0.125,", "0.125,N/A"),
    "title": "Round 1\n" + CLEAN,
    "titles with commas": "Gains, round 1\nMade up, 2026\n" + POLISH,
    "padded title": "Round 1;;\n;;\n" + POLISH,
    "export details": "Exported,2026-01-05\nOwner,Fay\n\n" + CLEAN,
    "empty rows": "\n" + CLEAN.replace("\nE3", "\n,,\n  \nE3") + ",,\n\n",
    "empty columns": "".join(f",{line.replace(',', ',,', 1)},\n" for line in CLEAN.splitlines()),
    "units": CLEAN.replace("hours\n", "hours\n,[-],[h]\n"),
    "no units": CLEAN.replace("hours\n", "hours\n,-,-\n"),
    "groups above": ",Estimates,\n" + CLEAN,
    "groups repeated above": ",Estimates,Estimates\n" + CLEAN,
    "markdown fence": f"```csv\n{CLEAN}```\n",
    "xls": Path(__file__).with_name("gains.xls").read_bytes(),
    "ods": Path(__file__).with_name("gains.ods").read_bytes(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_table(form):
    content = FORMS[form]

    table = read_table(content if isinstance(content, bytes) else content.encode(), "gains.csv")

    assert [name.lower() for name in table.header] == ["expert", "gain", "hours"]
    assert [row[0] for row in table.rows] == ["Michał", "Żaneta", "E3"]
    assert table.numbers([1, 2]) == [[1.5, 12500], [0.125, None], [-2, 900.25]]


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1250", "Michał Wąs Śliwa Imię Woźniak Kamiński Pamięć Łódź część"),
        ("cp1250", "Jiří Dvořák Kovač Petrović Erdős"),
        ("cp1252", "Muñoz Søren Crème Società João Åsa cœur Zoë Müller lumière Françoise"),
        ("cp1252", "m³ £ 7–high µs"),
    ],
)
def test_one_word_is_enough_to_tell_the_code_page(encoding, words):
    for word in words.split():
        assert read_table(f"name,n\n{word},1".encode(encoding), "f").rows == [[word, "1"]]


@pytest.mark.parametrize(("word", "encoding"), [("Pętla", "cp1250"), ("Ирина", "cp1251")])
def test_a_doubtful_code_page_is_asked_for(word, encoding):
    content = f"name,n\n{word},1".encode(encoding)

    with pytest.raises(InputError, match="set encoding"):
        read_table(content, "f")
    assert read_table(content, "f", TableOptions(encoding=encoding)).rows[0][0] == word


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b";;;\n;;;\n", "is empty"),
        (bytes(range(256)), "neither text nor"),
        (b"<html><table><tr><td>1", "web page"),
        (b"name,n\nlong enough\0,1\n", "line 2 holds a NUL"),
        ("name,n\nŻółć,1\n".encode() + b"Zo\xeb,2", "line 3 is not UTF-8"),
        (b'name,n\n"A,1\nB,2\nC,3\n', "row 2 has a quotation mark"),
        (b'name,n\n"A,1\nB,2\n"C",3\n', "row 2 has a quotation mark"),
        (b"name,n\nA,1\nB,1,5\n", "row 3: has 3 cells, but the header in row 1 has 2"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        read_table(content, "f")


@pytest.mark.parametrize("encoding", ["klingon", "rot13", "punycode", "a\0"])
def test_an_unknown_encoding_is_refused(encoding):
    with pytest.raises(InputError, match="encoding: is not a known encoding"):
        TableOptions.parse({"encoding": encoding})


def test_the_reading_is_described():
    table = read_table(f"Round 1\n\n{POLISH}".encode("cp1250"), "f")

    assert table.understood.describe() == (
        "Read as Windows-1250 text, separated by semicolons, with decimal commas, "
        "column names in row 3, rows left out as not data: 1."
    )


@given(
    st.lists(st.text('ab ,;\t|"\nł', max_size=8).map(str.strip), min_size=1, max_size=6),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_any_comment_written_by_the_csv_module_is_read_back(comments, delimiter, encoding):
    rows = [[f"E{at}", comment, str(at)] for at, comment in enumerate(comments)]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([["expert", "comment", "n"], *rows])

    assert read_table(text.getvalue().encode(encoding), "f").rows == rows


@given(st.binary(max_size=60) | st.text('12a,;."\n #-', max_size=40).map(str.encode))
def test_any_bytes_give_a_square_table_or_a_refusal(content):
    try:
        table = read_table(content, "f")
    except InputError:
        return
    assert {len(row) for row in table.rows} <= {len(table.header)}
    assert len(table.row_numbers) == len(table.rows)
