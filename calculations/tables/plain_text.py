"""Sheets as aligned plain text, rounded for reading."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest
from typing import Any

from rich.cells import cell_len

from calculations.language import format_number
from calculations.language import gettext as _
from calculations.tables.sheets import Sheet

_PAGE_WIDTH = 100
_SENTENCE_WIDTH = 40
_DIGITS = 6  # as on the pages; fewer would hide the interval of a large run
_GAP = "  "
# Control characters drive a terminal, and the directional ones reorder what it shows.
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def write_text(sheets: Sequence[Sheet]) -> str:
    return "\n".join(f"{make_printable(sheet.title)}\n\n{_draw_table(sheet)}" for sheet in sheets)


def make_printable(text: str) -> str:
    return _CONTROLS.sub("\ufffd", text.replace("\r\n", "\n").replace("\t", " "))


def _show_cell(cell: Any) -> str:
    if isinstance(cell, bool):
        return _("yes") if cell else _("no")
    if cell is None or isinstance(cell, float):
        return format_number(cell, _DIGITS)
    return make_printable(str(cell))


def _draw_table(sheet: Sheet) -> str:
    """Rich's tables look the same, but take a minute over a million cells."""
    header = [_show_cell(name) for name in sheet.header]
    rows = [[_show_cell(cell) for cell in row] for row in sheet.rows]
    are_text = [any(isinstance(row[at], str) for row in sheet.rows) for at in range(len(header))]
    widths = _fit_columns(header, rows)

    def draw_row(row: list[str]) -> Iterator[str]:
        cells = [_wrap(text, width) for text, width in zip(row, widths, strict=True)]
        for line in zip_longest(*cells, fillvalue=""):
            yield _GAP.join(map(_pad, line, widths, are_text)).rstrip() + "\n"

    rule = "─" * (sum(widths) + len(_GAP) * (len(widths) - 1)) + "\n"
    heading = [] if header == [sheet.title] else [*draw_row(header), rule]
    return "".join(chain(heading, *map(draw_row, rows)))


def _fit_columns(header: list[str], rows: list[list[str]]) -> list[int]:
    """Headings and sentences wrap to fit the page. Figures never do, so a table may be wider."""
    bodies = [max((cell_len(row[at]) for row in rows), default=1) for at in range(len(header))]
    widths = [max(body, cell_len(name), 1) for body, name in zip(bodies, header, strict=True)]
    excess = sum(widths) + len(_GAP) * (len(widths) - 1) - _PAGE_WIDTH
    for at in sorted(range(len(widths)), key=lambda at: -widths[at]):
        least = min(max([bodies[at], 1, *map(cell_len, header[at].split())]), _SENTENCE_WIDTH)
        saved = max(0, min(excess, widths[at] - least))
        widths[at] -= saved
        excess -= saved
    return widths


def _wrap(text: str, width: int) -> list[str]:
    if len(text) <= width and "\n" not in text:
        return [text]
    return [part for line in text.split("\n") for part in textwrap.wrap(line, width)] or [""]


def _pad(text: str, width: int, is_text: bool) -> str:
    padding = " " * (width - cell_len(text))
    return text + padding if is_text else padding + text
