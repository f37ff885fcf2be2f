"""Find the columns of a table of life data, and read their cells."""

import re
from collections.abc import Callable, Collection
from typing import Any, TypeVar

from calculations.errors import InputError, Problem
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.methods.life_data.observations import LISTED_FAULTS, MOST_UNITS
from calculations.tables import Table
from calculations.tables.notation import is_missing, read_rating
from calculations.tables.numbers import refuse_number, shorten
from calculations.tables.table import fold_name, name_row

T = TypeVar("T")

TIME_UNITS = {
    spelling: unit
    for unit, others in {
        "second": "s sec sekundy",
        "minute": "min minuty",
        "hour": "h hr hrs godz godzina godziny",
        "day": "d dzień dni",
        "week": "tydzień tygodnie",
        "month": "miesiąc miesiące",
        "year": "yr rok lata",
        "cycle": "cykle",
        "kilometre": "km kilometer kilometers",
        "mile": "mi",
    }.items()
    for spelling in (unit, f"{unit}s", *others.split())
}
# One letter is a unit only in brackets: a column named d holds deaths.
UNIT_NAMES = {name for name in TIME_UNITS if len(name) > 2 or name == "km"}
COUNT_NAMES = {"count", "counts", "quantity", "qty", "frequency", "freq", "n", "liczba"}
RUNNING_NAMES = {"censored", "right censored", "suspended", "suspensions", "withdrawn"}
RUNNING_NAMES |= {"withdrawals", "removed", "wycofane", "cenzurowane"}
RUNNING_WORDS = {"s", "+", "suspended", "suspension", "censored", "right censored", "running"}
RUNNING_WORDS |= {"still running", "survived", "working", "alive", "sprawny"}
LABEL_NAMES = {"", "id", "no", "no.", "nr", "lp", "lp.", "#", "unit", "item", "name", "serial"}
LABEL_NAMES |= {"serial number", "unit id", "note", "notes", "comment", "comments", "uwagi"}
LABEL_NAMES |= {"remark", "remarks", "description"}

_NAME_AND_UNIT = re.compile(r"(.*?)\??(?: ?[\[(](.+)[\])]| in (\w+))?", re.DOTALL)


class Columns:
    """Gives each column one role at most, and takes the settings that name columns."""

    def __init__(self, table: Table, settings: dict[str, Any]) -> None:
        self.table, self.settings = table, dict(settings)
        parts = [_NAME_AND_UNIT.fullmatch(fold_name(name)) for name in table.header]
        self.names = [part[1] for part in parts if part]
        self._units = [part[2] or part[3] for part in parts if part]
        self._taken: set[int] = set()
        self._chosen: dict[str, int | None] = {}
        if not table.rows:
            raise InputError(_("the table has no rows of data"), table.name)

    def choose(self, *settings: str) -> None:
        """Honour these settings, before any column is found by its name."""
        for setting in settings:
            if (name := self.settings.pop(setting, None)) is not None:
                column = None if name == "none" else self.table.require(str(name))
                self._chosen[setting] = column
                self._taken |= {column} if column is not None else set()

    def find(self, names: Collection[str], setting: str = "") -> int | None:
        if setting in self._chosen:
            return self._chosen[setting]
        found = [at for at, name in enumerate(self.names) if name in names]
        found = [at for at in found if at not in self._taken]
        if len(found) > 1:
            first, second = (shorten(self.table.header[at]) for at in found[:2])
            cause = _("the columns “{first}” and “{second}” seem to hold the same thing; {fix}")
            fix = _("choose with {setting}").format(setting=setting) if setting else _("delete one")
            raise InputError(cause.format(first=first, second=second, fix=fix), self.table.name)
        self._taken.update(found)
        return found[0] if found else None

    def find_main(self, names: Collection[str], setting: str) -> int:
        """The column that the table is about: one with a known name, or the only one left."""
        column = self.find(names, setting)
        if column is None and len(self.spare) == 1:
            self._taken.add(column := self.spare[0])
        if column is None:
            cause = _("set {setting} to the column that holds the data, one of: {names}")
            listed = shorten(", ".join(self.table.header), 200)
            raise InputError(cause.format(setting=setting, names=listed), self.table.name)
        return column

    @property
    def spare(self) -> list[int]:
        """The columns with no role, but for labels and notes that call no unit running."""
        return [
            at
            for at, name in enumerate(self.names)
            if at not in self._taken and (name not in LABEL_NAMES or self.cells(at) & RUNNING_WORDS)
        ]

    def refuse_spare(self, setting: str, could_serve: Callable[[int], bool]) -> None:
        """To pass over a column that belongs in the calculation would be a silent misreading."""
        for column in self.spare if setting not in self._chosen else []:
            if could_serve(column):
                cause = _(
                    "the column “{name}” is not understood; set {setting} to its name to use it, "
                    "or to “none” to leave it out"
                ).format(name=shorten(self.table.header[column]), setting=setting)
                raise InputError(cause, self.header_place)

    @property
    def header_place(self) -> str:
        return name_row(self.table.name, self.table.understood.header_row)

    def cells(self, column: int) -> set[str]:
        return {row[column].casefold() for row in self.table.rows}

    def holds_counts(self, column: int) -> bool:
        filled = self.cells(column) - {""}
        return bool(filled) and all(re.fullmatch(r"\d[\d ,.]*", cell) for cell in filled)

    def time_unit(self, column: int) -> dict[str, str]:
        """The input `time_unit`, if the column's name gives it."""
        name, unit = self.names[column], self._units[column]
        words = [unit] if unit else [word for word in name.split() if word in UNIT_NAMES]
        return {"time_unit": TIME_UNITS.get(words[0], words[0])} if words else {}

    def read(self, column: int, read_cell: Callable[[str], T]) -> list[T]:
        known: dict[str, T] = {}
        problems = []
        for row, cells in enumerate(self.table.rows):
            if (text := cells[column]) not in known:
                try:
                    known[text] = read_cell(text)
                except InputError as error:
                    problems.append(Problem(self.table.place(row, column), str(error)))
                if len(problems) == LISTED_FAULTS:
                    break
        if problems:
            raise InputError.of(problems)
        return [known[cells[column]] for cells in self.table.rows]

    def number(self, text: str) -> float:
        if is_missing(text):
            raise InputError(_("a number is needed here"))
        # The reader would take “50 (running)” for a rating of 50, and drop the word.
        if "%" in text or read_rating(text) is not None:
            raise refuse_number(text)
        return self.table.parse(text)

    def count(self, text: str) -> int:
        number = self.number(text)
        if not (0 <= number <= MOST_UNITS and number.is_integer()):
            cause = _("a count must be a whole number from 0 to {most}")
            raise InputError(cause.format(most=format_number(MOST_UNITS)))
        return int(number)

    def count_or_zero(self, text: str) -> int:
        return self.count(text or "0")
