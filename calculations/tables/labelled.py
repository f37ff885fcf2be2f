"""Tables of numbers with a column of labels, such as a row per expert."""

from typing import Any, NamedTuple

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.tables.table import Table

LABEL_HEADERS = ("expert", "ekspert", "rater", "panelist", "pseudonym", "item", "name", "id")


class Labelled(NamedTuple):
    label_column: int | None
    labels: list[str]
    columns: list[int]
    numbers: list[list[float | None]]


def read_labelled(table: Table, label_column: Any) -> Labelled:
    """`label_column` is a header, or "none". By default it is a usual header, or else the first."""
    if label_column is None:
        at: int | None = 0 if table.column(*LABEL_HEADERS) is None else table.column(*LABEL_HEADERS)
    else:
        at = None if label_column == "none" else table.require(str(label_column))
    columns = [column for column in range(len(table.header)) if column != at]
    if not table.rows or not columns:
        raise InputError(_("needs a header, and rows of numbers under it"), table.name)
    labels = [str(n) if at is None else row[at] for n, row in enumerate(table.rows, 1)]
    return Labelled(at, labels, columns, table.numbers(columns))
