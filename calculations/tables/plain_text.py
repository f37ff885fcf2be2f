"""Sheets as aligned plain text, rounded for reading."""

import io
import re
from collections.abc import Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from calculations.language import format_number
from calculations.language import gettext as _
from calculations.tables.sheets import Sheet

_WIDTH = 100
# Control characters drive a terminal, and the directional ones reorder what it shows.
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def write_text(sheets: Sequence[Sheet]) -> str:
    return "\n".join(f"{make_printable(sheet.title)}\n\n{_draw_table(sheet)}" for sheet in sheets)


def make_printable(text: str) -> str:
    return _CONTROLS.sub("\ufffd", text.replace("\r\n", "\n").replace("\t", " "))


def show_cell(cell: Any) -> str:
    if isinstance(cell, bool):
        return _("yes") if cell else _("no")
    if cell is None or isinstance(cell, float):
        return format_number(cell)
    return make_printable(str(cell))


def _draw_table(sheet: Sheet) -> str:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    table.show_header = list(sheet.header) != [sheet.title]
    rows = [[show_cell(cell) for cell in row] for row in sheet.rows]
    least_width = 0
    for at, name in enumerate(map(make_printable, sheet.header)):
        is_text = any(isinstance(row[at], str) for row in sheet.rows)
        longest = max((len(row[at]) for row in rows), default=0)
        # Only headings and sentences wrap. A table with many columns grows wider instead.
        width = max(min(longest, 40), *map(len, name.split()), 1)
        table.add_column(
            Text(name), justify="left" if is_text else "right", min_width=width, overflow="fold"
        )
        least_width += width + 2
    for row in rows:
        table.add_row(*map(Text, row))
    drawn = io.StringIO()
    Console(file=drawn, width=max(_WIDTH, least_width), color_system=None).print(table, crop=False)
    return "".join(f"{line.rstrip()}\n" for line in drawn.getvalue().splitlines())
