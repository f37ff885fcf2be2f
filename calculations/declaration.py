"""How a kind of calculation is declared and found."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from calculations.charts import Chart
from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.schema import Inputs, Result
from calculations.tables.sheets import Sheet, result_sheets

if TYPE_CHECKING:
    from calculations.tables import Table

InputsT = TypeVar("InputsT", bound=Inputs)
ResultT = TypeVar("ResultT", bound=Result)
KindT = TypeVar("KindT")


class NamedFile(NamedTuple):
    name: str
    content: bytes


class FilePair(NamedTuple):
    """Another program's format, in which the inputs are split between two files."""

    suffix: str
    companion_suffix: str
    read: Callable[[NamedFile, NamedFile, str | None], dict[str, Any]]
    """Takes the file, its companion and any encoding that the caller set."""


@dataclass(frozen=True, kw_only=True)
class Declaration(Generic[InputsT, ResultT]):
    """What calculations and simulations have in common."""

    title: str
    summary: str
    inputs: type[InputsT]
    result: type[ResultT]
    example: dict[str, Any]
    """Valid inputs, shown in the API's schema and on the kind's page."""
    from_table: Callable[[Table, dict[str, Any]], dict[str, Any]] | None = None
    """Turns a table and the caller's settings into the whole document of inputs."""
    file_pair: FilePair | None = None
    sheets: Callable[[ResultT], list[Sheet]] = result_sheets
    charts: Callable[[ResultT], list[Chart]] = lambda result: []


@dataclass(frozen=True, kw_only=True)
class Kind(Declaration[InputsT, ResultT]):
    calculate: Callable[[InputsT], ResultT]


class Registry(Generic[KindT]):
    """The `KIND` of each module in a package. `element_rate.py` is the kind `element-rate`."""

    def __init__(self, package: str) -> None:
        self._package = package

    def names(self) -> list[str]:
        modules = pkgutil.iter_modules(importlib.import_module(self._package).__path__)
        return sorted(module.name.replace("_", "-") for module in modules)

    def __getitem__(self, name: str) -> KindT:
        if name not in self.names():
            cause = _("“{name}” is not a kind; choose from {names}")
            raise InputError(cause.format(name=name, names=", ".join(self.names())), "kind")
        return importlib.import_module(f"{self._package}.{name.replace('-', '_')}").KIND

    def items(self) -> Iterator[tuple[str, KindT]]:
        return ((name, self[name]) for name in self.names())
