"""Work out which cell of a table answers which question, in wide or long form."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _

from calculations.errors import InputError, Problem
from calculations.tables import Table, TableOptions
from calculations.tables.table import fold_name
from surveys.item_types.base import WHOLE
from surveys.models import Question

LEFT_OUT = " (left out)"  # ends the header of a column that the user has mapped to nothing
PSEUDONYM = "pseudonym"
DONT_KNOW = "don't know"  # as our exports write it
EXPERT_HEADERS = (
    PSEUDONYM,
    "email",
    "e-mail",
    "expert",
    "ekspert",
    "panelist",
    "rater",
    "user name",
    "name",
)
ITEM_HEADERS = ("item", "key", "question", "pytanie")
VALUE_HEADERS = ("value", "answer", "rating", "wartość", "odpowiedź")
NUMBERING = re.compile(r"^\W*(?:q?\d+\w?[.)]\s*)+", re.IGNORECASE)


class ImportSettings(TableOptions):
    """What to say when the table's layout cannot be worked out."""

    expert_column: str | None = None
    item_column: str | None = None
    """With `value_column`, makes the table long: a row per answer."""
    value_column: str | None = None
    columns: dict[str, str] | None = None
    """Header: `key`, `key[option]`, `key (comment)`, or empty to leave the column out."""
    round: str | None = None
    """Which rows of a table with a `round` column to take. By default, this round's."""
    repeated: Literal["first", "last"] | None = None
    """Which answer counts where one person has two that differ."""
    replace: bool | None = None
    """Allow replacing answers that panelists gave through their links."""


class Target(NamedTuple):
    """Where a cell's text goes. A part of `None` is the comment."""

    key: str
    part: str | None

    def __str__(self) -> str:
        if self.part is None:
            return f"{self.key} (comment)"
        return f"{self.key}[{self.part}]" if self.part else self.key


class Cell(NamedTuple):
    target: Target
    row: int
    column: int


def targets_of(question: Question) -> list[Target]:
    return [Target(question.key, part) for part in [*question.item_type.parts(question), None]]


@dataclass
class Layout:
    table: Table
    questions: Sequence[Question]
    round_number: int
    settings: ImportSettings
    problems: list[Problem] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._targets = self._name_targets()
        self.item = self._named(self.settings.item_column, ITEM_HEADERS)
        self.value = self._named(self.settings.value_column, VALUE_HEADERS)
        # A wide table has such a pair of columns only if both are named after items.
        pair = [self.table.header[at] for at in (self.item, self.value) if at is not None]
        self.is_long = len(pair) == 2 and not all(map(self._target, pair))
        self.expert = self._expert_column()
        self.group = self._column("panelist group", "group", "grupa")
        self.weight = self._column("panelist weight", "weight", "waga")
        self.round = self._column("round", "runda")
        self.rows = self._rows_of_the_round()
        self.mapping = {} if self.is_long else self._map_columns()
        self.option = self._column("option") if self.is_long else None
        self.comment = self._column("comment", "komentarz") if self.is_long else None

    @property
    def unused_columns(self) -> list[str]:
        used = {self.expert, self.group, self.weight, self.round, self.option, self.comment}
        used |= {self.item, self.value} if self.is_long else set(self.mapping)
        return [name for column, name in enumerate(self.table.header) if column not in used]

    def cells(self, row: int) -> Iterator[Cell]:
        """The row's cells that are not empty."""
        texts = self.table.rows[row]
        targets = self._long_targets(row) if self.is_long else self.mapping
        return (Cell(target, row, column) for column, target in targets.items() if texts[column])

    def _name_targets(self) -> dict[str, Target | None]:
        """Every name that a target goes by: by its key, by its question, or as the caller says."""
        by_key, by_text = {}, dict[str, Target | None]()
        for question in self.questions:
            for target in {Target(question.key, WHOLE), *targets_of(question)}:
                by_key[str(target).casefold()] = target
                name = _loosely(str(target._replace(key=question.text)))
                by_text[name] = None if name in by_text else target  # two items, one wording
        named: dict[str, Target | None] = by_text | {
            _loosely(name): t for name, t in by_key.items()
        }
        named |= by_key
        for header, name in (self.settings.columns or {}).items():
            if name and name.casefold() not in by_key:
                cause = _("“{name}” is not an item of this round").format(name=name)
                raise InputError(cause, f"columns.{header}")
            named[header.strip().casefold()] = by_key[name.casefold()] if name else None
        return named

    def _target(self, name: str) -> Target | None:
        for spelling in (name.casefold(), _loosely(name), _loosely(NUMBERING.sub("", name))):
            if spelling in self._targets:
                return self._targets[spelling]
        return None

    def _named(self, chosen: str | None, usual: Sequence[str]) -> int | None:
        return self.table.require(chosen) if chosen else self.table.column(*usual)

    def _column(self, *usual: str) -> int | None:
        """In a wide table, an item that is called `weight` or `round` has first claim."""
        return self.table.column(*(n for n in usual if self.is_long or not self._target(n)))

    def _expert_column(self) -> int:
        if self.settings.expert_column:
            return self.table.require(self.settings.expert_column)
        for name in EXPERT_HEADERS:
            # An anonymous survey's export may have an address column with nothing in it.
            column = self._column(name)
            if column is not None and any(row[column] for row in self.table.rows):
                return column
        if self.is_long or self._target(self.table.header[0]):
            cause = _("no column names the experts; add one called “expert”, or set expert_column")
            raise InputError(cause, self.table.name)
        return 0

    def _rows_of_the_round(self) -> Sequence[int]:
        rows = range(len(self.table.rows))
        if self.round is None:
            return rows
        wanted = self.settings.round or str(self.round_number)
        labels = [row[self.round] for row in self.table.rows]
        numbers = {label: _round_number(label) for label in {*labels, wanted}}
        is_wanted = {
            label: label == wanted or (number is not None and number == numbers[wanted])
            for label, number in numbers.items()
        }
        chosen = [row for row in rows if is_wanted[labels[row]]]
        self.problems += [
            Problem(self.table.place(row, self.round), _("does not say which round"))
            for row, label in enumerate(labels)
            if not label or (numbers[label] is None and numbers[wanted] is not None)
        ]
        if not chosen:
            cause = _("no row is for round {round}; set round to one of: {labels}")
            shown = ", ".join(sorted(set(labels))[:10])
            raise InputError(cause.format(round=wanted, labels=shown), self.table.name)
        return chosen

    def _map_columns(self) -> dict[int, Target]:
        mapping: dict[int, Target] = {}
        for column, header in enumerate(self.table.header):
            if column != self.expert and (target := self._target(header)):
                if target in mapping.values():
                    cause = _("two columns are for {item}; map one of them to nothing in columns")
                    self.problems.append(Problem(self.table.name, cause.format(item=target)))
                mapping[column] = target
        if not mapping:
            cause = _("no column is named after an item; the round's keys are: {keys}")
            keys = ", ".join(question.key for question in self.questions[:20])
            self.problems.append(Problem(self.table.name, cause.format(keys=keys)))
        return mapping

    def _long_targets(self, row: int) -> dict[int, Target]:
        assert self.item is not None and self.value is not None
        texts = self.table.rows[row]
        option = "" if self.option is None else texts[self.option]
        name = f"{texts[self.item]}[{option}]" if option else texts[self.item]
        if target := self._target(name):
            comment = {} if self.comment is None else {self.comment: target._replace(part=None)}
            return {self.value: target, **comment}
        if (self.settings.columns or {}).get(name) != "":
            cause = _("“{name}” is not an item of this round").format(name=name)
            self.problems.append(Problem(self.table.place(row, self.item), cause))
        return {}


def _round_number(label: str) -> int | None:
    """Of `2`, `2.0`, `2nd` or `round_2`."""
    found = re.fullmatch(r"[^\d#]*(\d{1,6})(?:[.,]0+)?\D*", label)
    return int(found[1]) if found else None


def _loosely(name: str) -> str:
    return re.sub(r" ?([\[\]]) ?", r"\1", fold_name(name))
