"""A file's cells before the header is found, and the choice among several sheets."""

from collections.abc import Sequence
from dataclasses import dataclass

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.tables.numbers import shorten
from calculations.tables.options import Understood


@dataclass(frozen=True)
class Grid:
    rows: list[list[str]]
    """Trimmed text, without the empty rows. In a text file they may differ in length."""
    row_numbers: list[int]
    understood: Understood


def refuse_sheet(sheets: Sequence[str], wanted: str | None, name: str) -> InputError:
    cause = (
        _("there is no sheet “{wanted}”; set sheet to one of: {sheets}")
        if wanted
        else _("several sheets hold a table; set sheet to one of: {sheets}")
    )
    listed = shorten(", ".join(f"“{sheet}”" for sheet in sheets), 400)
    return InputError(cause.format(wanted=shorten(wanted or ""), sheets=listed), name)
