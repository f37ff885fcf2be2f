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

PSEUDONYM = "pseudonym"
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
        self.item = self._column(self.settings.item_column, ITEM_HEADERS)
        self.value = self._column(self.settings.value_column, VALUE_HEADERS)
        self.is_long = self.item is not None and self.value is not None
        self.expert = self._expert_column()
        self.group = self._column(None, ("panelist group", "group", "grupa"))
        self.weight = self._column(None, ("panelist weight", "weight", "waga"))
        self.round = self._column(None, ("round", "runda"))
        self.rows = self._rows_of_the_round()
        self.mapping = {} if self.is_long else self._map_columns()
        self.option = self._column(None, ("option",)) if self.is_long else None
        self.comment = self._column(None, ("comment", "komentarz")) if self.is_long else None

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

    def _column(self, chosen: str | None, usual: Sequence[str]) -> int | None:
        if chosen:
            return self.table.require(chosen)
        return self.table.column(*(name for name in usual if not self._target(name)))

    def _expert_column(self) -> int:
        if self.settings.expert_column:
            return self.table.require(self.settings.expert_column)
        for name in EXPERT_HEADERS:
            # An anonymous survey's export may have an address column with nothing in it.
            column = self._column(None, [name])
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
        chosen = [r for r in rows if wanted in (labels[r], re.sub(r"^\D*0*", "", labels[r]))]
        for row in rows:
            if not labels[row]:
                self.problems.append(Problem(self.table.place(row, self.round), _("is empty")))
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


def _loosely(name: str) -> str:
    return re.sub(r" ?([\[\]]) ?", r"\1", fold_name(name))
