"""Export sheets as text, CSV or XLSX, and a document as JSON."""

import io
import json
import math
import re
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import Any

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.tables.delimited import SHEET_MARK
from calculations.tables.formulas import guard_formula
from calculations.tables.plain_text import write_text
from calculations.tables.sheets import Sheet

CONTENT_TYPES = {
    "txt": "text/plain; charset=utf-8",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

# Excel's own limits.
_TITLE_LENGTH = 31
_CELL_LENGTH = 32_767
_ROWS, _COLUMNS = 2**20, 2**14
_EXACT_INTEGERS = 10**15


def export(sheets: Sequence[Sheet], document: Any, format: str) -> bytes:
    """The file's content. JSON holds `document`, and the other formats hold `sheets`."""
    if format not in CONTENT_TYPES:
        cause = _("must be one of {expected}").format(expected=", ".join(CONTENT_TYPES))
        raise InputError(cause, "format")
    if format == "json":
        return f"{json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False)}\n".encode()
    sheets = [
        Sheet(sheet.title, sheet.header, [list(map(_simplify, row)) for row in sheet.rows])
        for sheet in sheets
    ]
    if format == "xlsx":
        return _write_workbook(sheets)
    # Without a byte-order mark, Excel reads CSV in the computer's legacy code page.
    return (
        _write_csv(sheets).encode("utf-8-sig") if format == "csv" else write_text(sheets).encode()
    )


def _simplify(cell: Any) -> Any:
    """A cell as one of Python's own types. What is not finite is missing, as in JSON."""
    if cell is None or isinstance(cell, str | bool):
        return cell
    if isinstance(cell, Integral):
        return int(cell)
    if isinstance(cell, Real):
        return float(cell) if math.isfinite(cell) else None
    return str(cell)


def _write_csv(sheets: Sequence[Sheet]) -> str:
    blocks = []
    for sheet in sheets:
        title = [[SHEET_MARK + sheet.title]] if len(sheets) > 1 else []
        rows = [*title, sheet.header, *sheet.rows]
        blocks.append("".join(",".join(map(_write_csv_cell, row)) + "\r\n" for row in rows))
    return "\r\n".join(blocks)


def _write_csv_cell(cell: Any) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else str(cell).lower()
    text = guard_formula(cell)
    # The csv module would leave the other delimiters bare, for a reader to mistake for ours.
    return '"{}"'.format(text.replace('"', '""')) if re.search(r'[",;|\t\r\n]', text) else text


class _ExactFloat(float):
    """XlsxWriter formats numbers to 16 digits, and a float can need 17."""

    def __format__(self, specification: str) -> str:
        return repr(float(self)).upper()


def _write_workbook(sheets: Sequence[Sheet]) -> bytes:
    import xlsxwriter  # slow to import, and `relphi calc` seldom needs it

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True, "bottom": 1})
        for sheet, title in zip(sheets, _name_tabs(sheet.title for sheet in sheets), strict=True):
            if len(sheet.rows) >= _ROWS or len(sheet.header) > _COLUMNS:
                raise InputError(_("the table is too large for XLSX; choose CSV"), "format")
            tab = workbook.add_worksheet(title)
            for row, cells in enumerate([sheet.header, *sheet.rows]):
                for column, cell in enumerate(cells):
                    _write_workbook_cell(tab, row, column, cell, None if row else bold)
            tab.freeze_panes(1, 0)
            tab.autofit(400)  # pixels
    return content.getvalue()


def _write_workbook_cell(tab: Any, row: int, column: int, cell: Any, style: Any) -> None:
    if isinstance(cell, bool):
        tab.write_boolean(row, column, cell, style)
    elif isinstance(cell, float) or (isinstance(cell, int) and abs(cell) < _EXACT_INTEGERS):
        tab.write_number(row, column, _ExactFloat(cell), style)
    elif cell is not None and cell != "":
        text = str(cell)
        if len(text) > _CELL_LENGTH:
            notice = " " + _("[cut to fit; the CSV and JSON exports hold the whole text]")
            text = text[: _CELL_LENGTH - len(notice)] + notice
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup, and copy it in unescaped.
            tab.write_rich_string(row, column, text[:1], text[1:2], text[2:])
        else:
            tab.write_string(row, column, text, style)


def _name_tabs(titles: Iterable[str]) -> list[str]:
    """Names that Excel accepts: short, distinct in any letter case, and without certain signs."""
    names: list[str] = []
    taken = {"history"}  # reserved
    for title in titles:
        words = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title).split()
        stem = " ".join(words)[:_TITLE_LENGTH].strip("' ") or _("Sheet")
        name, number = stem, 1
        while name.lower() in taken:
            number += 1
            name = f"{stem[: _TITLE_LENGTH - len(str(number)) - 1]} {number}"
        taken.add(name.lower())
        names.append(name)
    return names
