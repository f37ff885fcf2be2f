"""Split text into cells: CSV with commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, islice

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.tables import limits
from calculations.tables.decoding import decode_text
from calculations.tables.formulas import unguard_formula
from calculations.tables.grid import Grid, refuse_sheet
from calculations.tables.notation import is_missing
from calculations.tables.numbers import find_readings
from calculations.tables.options import TableOptions, Understood

SHEET_MARK = "## "  # starts the title of each table, where we write several to one CSV file

_DELIMITERS = "\t;,|"  # on a tie the earlier wins, since commas also stand in numbers and prose
_DECLARED = re.compile(r'"?sep=([\t;,|])"?[\t;,| ]*(?:\r\n?|\n)', re.IGNORECASE)
_SAMPLE_CHARACTERS = 2**18
_SAMPLE_ROWS = 200
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff\x1a"))


def read_delimited(content: bytes, name: str, options: TableOptions) -> Grid:
    text, encoding = decode_text(content, name, options.encoding)
    limits.check_lines(max(text.count("\n"), text.count("\r")), name)
    if re.match(r"\s*<(?:\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError(_("the file is a web page or XML; save it as XLSX or CSV"), name)
    if any(chr(code) in text for code in _INVISIBLE):
        text = text.translate(_INVISIBLE)
    if text.startswith("```"):  # pasted with its Markdown fence
        text = re.sub(r"\A```\w*|```\s*\Z", "", text)
    if not text.strip(f"{_DELIMITERS} \r\n"):
        text = ""
    declared = _DECLARED.match(text)
    if declared:
        text = text[declared.end() - 1 :]  # its line break stays, to keep the row numbers
    delimiter = options.delimiter or (declared[1] if declared else _detect_delimiter(text))

    rows, row_numbers, width = [], [], 0
    has_guards = "'" in text
    for row_number, record in _split_records(text, delimiter, name):
        cells = list(map(str.strip, record))
        if not any(cells):
            continue
        rows.append([unguard_formula(cell) for cell in cells] if has_guards else cells)
        row_numbers.append(row_number)
        width = max(width, len(cells))
        limits.check_shape(len(rows), width, name)
    understood = Understood(format="CSV", encoding=encoding, delimiter=delimiter)
    return _select_sheet(Grid(rows, row_numbers, understood), options.sheet, name)


def _detect_delimiter(text: str) -> str | None:
    """The delimiter that splits the longest run of rows. `None` means one column."""
    samples = {delimiter: _sample_rows(text, delimiter) for delimiter in _DELIMITERS}

    def score(delimiter: str) -> tuple[int, int]:
        lengths = [len(row) for row in samples[delimiter]]
        runs = [list(run) for is_split, run in groupby(lengths, lambda n: n > 1) if is_split]
        longest = max(runs, key=len, default=[])
        return len(longest), -len(set(longest))

    delimiter = max(_DELIMITERS, key=score)
    rows = samples[delimiter]
    split = [row for row in rows if len(row) > 1]
    if not split:
        return None
    if len(rows[0]) > 1 or text.startswith(SHEET_MARK):
        return delimiter
    are_decimals = delimiter == "," and all(find_readings(",".join(row)) for row in split)
    has_lone_numbers = any(len(row) == 1 and _is_value(row[0]) for row in rows)
    is_seldom_split = len(split) < len(rows) / 2 and (len(rows[-1]) == 1 or has_lone_numbers)
    return None if are_decimals or is_seldom_split else delimiter


def _is_value(text: str) -> bool:
    return bool(find_readings(text.strip())) or is_missing(text.strip())


def _sample_rows(text: str, delimiter: str) -> list[list[str]]:
    lines = io.StringIO(text[:_SAMPLE_CHARACTERS], newline="")
    records = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        rows.extend(islice((row for row in records if "".join(row).strip()), _SAMPLE_ROWS))
    except csv.Error:
        return rows  # the full reading reports it, with its row
    return rows


def _split_records(text: str, delimiter: str | None, name: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the row number that a spreadsheet would show for it."""
    delimiter = delimiter or "\0"  # which decoded text never holds
    record_lines: list[str] = []

    def feed_lines() -> Iterator[str]:
        delimiters = 0
        # Unlike StringIO, this does not copy the text at four bytes a character.
        for line in io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline=""):
            delimiters = line.count(delimiter) + (delimiters if record_lines else 0)
            if delimiters > limits.CELLS:
                limits.check_shape(1, delimiters, name)
            record_lines.append(line)
            yield line

    row_number = 1
    try:
        for record in csv.reader(feed_lines(), delimiter=delimiter, skipinitialspace=True):
            if len(record_lines) > 1 or (record and record[-1].endswith(("\n", "\r"))):
                _check_quotes(record_lines, delimiter)
            record_lines.clear()
            yield row_number, record
            row_number += 1
    except csv.Error:
        cause = _(
            "row {row} has a quotation mark that is not closed, "
            "or a cell longer than the limit of {limit} characters"
        )
        raise InputError(cause.format(row=row_number, limit=csv.field_size_limit()), name) from None


def _check_quotes(lines: list[str], delimiter: str) -> None:
    """A stray quotation mark would swallow the rows below it, so these records must be exact."""
    unpadded = (re.sub(r'" +', '"', line) if '" "' not in line else line for line in lines)
    list(csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True))


def _select_sheet(grid: Grid, wanted: str | None, name: str) -> Grid:
    if not grid.rows or not grid.rows[0][0].startswith(SHEET_MARK):
        return grid
    numbers = grid.row_numbers
    starts = [
        at
        for at, row in enumerate(grid.rows)
        if row[0].startswith(SHEET_MARK) and (at == 0 or numbers[at] > numbers[at - 1] + 1)
    ]
    if len(starts) == 1:
        return grid
    sheets = tuple(grid.rows[at][0].removeprefix(SHEET_MARK) for at in starts)
    choices = {str(at + 1): at for at in range(len(sheets))}
    choices |= {sheet.casefold(): at for at, sheet in enumerate(sheets)}
    chosen = choices.get((wanted or "").strip().casefold())
    if chosen is None:
        raise refuse_sheet(sheets, wanted, name)
    span = slice(starts[chosen] + 1, [*starts, None][chosen + 1])
    understood = replace(grid.understood, sheet=sheets[chosen], sheets=sheets)
    return Grid(grid.rows[span], numbers[span], understood)
