"""Notice a row of totals or averages under the data, which would count as one more expert."""

import contextlib
import math
import re

from calculations.errors import InputError
from calculations.tables.notation import Notation

_LAST_ROWS = 5
_LABEL = re.compile(
    r"(?:(?:grand )?totals?|sums?|mean|average|avg|razem|suma|ogółem|łącznie|średni[ao])\b.{0,20}",
    re.IGNORECASE,
)


def find_totals_row(rows: list[list[str]], notation: Notation) -> int | None:
    """The first of the last rows that is labelled as a total and adds up to one."""
    for at in range(max(2, len(rows) - _LAST_ROWS), len(rows)):
        if not _LABEL.fullmatch(next(filter(None, rows[at]))):
            continue
        verdicts = [
            _sums_up(stated[0], _read_figures([row[column] for row in rows[:at]], notation))
            for column, cell in enumerate(rows[at])
            if (stated := _read_figures([cell], notation))
        ]
        if sum(verdicts) > len(verdicts) / 2:
            return at
    return None


def _read_figures(cells: list[str], notation: Notation) -> list[float]:
    figures = []
    for cell in filter(None, cells):
        with contextlib.suppress(InputError):
            figures.append(notation.parse(cell))
    return figures


def _sums_up(stated: float, figures: list[float]) -> bool:
    total = sum(figures)
    # A spreadsheet saves the figure as it shows it, rounded.
    return bool(figures) and any(
        math.isclose(stated, exact, rel_tol=0.03) for exact in (total, total / len(figures))
    )
