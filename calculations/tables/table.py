"""A table as read: text cells that know their place in the file and how to become numbers."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from calculations.errors import InputError, Problem
from calculations.language import gettext as _
from calculations.tables import limits
from calculations.tables.notation import Notation, is_missing, is_number
from calculations.tables.numbers import shorten
from calculations.tables.options import Understood


@dataclass(frozen=True, kw_only=True)
class Table:
    """`row` and `column` arguments are indices into `rows` and `header`, from 0."""

    name: str
    header: list[str]
    rows: list[list[str]] = field(repr=False)
    understood: Understood
    row_numbers: Sequence[int] = field(repr=False)
    column_numbers: Sequence[int] = field(repr=False)
    notation: Notation = field(repr=False)

    def column(self, *names: str) -> int | None:
        """The column with the first of these names that the table has."""
        for name in names:
            found = self._columns_by_name.get(fold_name(name), [])
            if len(found) > 1:
                cause = _("more than one column is named “{name}”")
                raise InputError(cause.format(name=shorten(name)), self.name)
            if found:
                return found[0]
        return None

    def require(self, *names: str) -> int:
        column = self.column(*names)
        if column is None:
            cause = _("a column named “{name}” is needed, but row {row} has only: {names}").format(
                name=names[0],
                row=self.understood.header_row,
                names=shorten(", ".join(self.header), 200),
            )
            raise InputError(cause, self.name)
        return column

    def place(self, row: int, column: int | None = None) -> str:
        place = name_row(self.name, self.row_numbers[row])
        if column is not None:
            name = shorten(self.header[column])
            named = _("column “{name}”") if name else _("column {number}")
            place += ", " + named.format(name=name, number=self.column_numbers[column])
        return place

    def parse(self, text: str, *, percent_scale: float = 0.01) -> float:
        """Read part of a cell as a number. The caller gives the error its place."""
        return self.notation.parse(text, percent_scale=percent_scale)

    def number(self, row: int, column: int, *, percent_scale: float = 0.01) -> float | None:
        """`None` where the cell is empty, a marker such as NA, or a "don't know"."""
        text = self.rows[row][column]
        if not text:
            return None
        try:
            return self.notation.parse(text, percent_scale=percent_scale)
        except InputError as error:
            if is_missing(text):
                return None
            cause = str(error)
            if row == 0 and not any(map(is_number, self.rows[0])):
                hint = _("{cause}; if this row belongs to the header, set header_rows to {count}")
                cause = hint.format(cause=cause, count=self.understood.header_rows + 1)
            raise InputError(cause, self.place(row, column)) from None

    def numbers(self, columns: Sequence[int]) -> list[list[float | None]]:
        """A list for each row. One `InputError` lists every bad cell."""
        problems: list[Problem] = []
        known: dict[str, float | None] = {}  # ratings repeat, and each is parsed once

        def read_cell(row: int, column: int) -> float | None:
            try:
                return known.setdefault(self.rows[row][column], self.number(row, column))
            except InputError as error:
                problems.extend(error.problems)
            if len(problems) > limits.LISTED_PROBLEMS:
                problems[-1] = Problem(self.name, _("further bad cells are not listed"))
                raise InputError.of(problems)
            return None

        numbers = [
            [known[cells[at]] if cells[at] in known else read_cell(row, at) for at in columns]
            for row, cells in enumerate(self.rows)
        ]
        if problems:
            raise InputError.of(problems)
        return numbers

    @cached_property
    def _columns_by_name(self) -> dict[str, list[int]]:
        columns: dict[str, list[int]] = {}
        for column, name in enumerate(self.header):
            columns.setdefault(fold_name(name), []).append(column)
        return columns


def name_row(file_name: str, number: int) -> str:
    row = _("row {row}").format(row=number)
    return f"{file_name}, {row}" if file_name else row


def tidy_label(label: str) -> str:
    """Labels that look alike are alike, whatever spaces and accents they were typed with."""
    return " ".join(unicodedata.normalize("NFC", label).split())


def fold_label(label: str) -> str:
    return tidy_label(label).casefold()


def fold_name(name: str) -> str:
    """A name without what people vary freely: case, padding, and space against underscore."""
    return fold_label(name.replace("_", " "))
