"""Compose a system in Python. An object that is used twice is one physical unit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.methods.systems.analysis import SystemAnalysis, analyse, mean_life, solve
from calculations.methods.systems.blocks import MOST_NESTING, MOST_UNITS, refuse_nesting
from calculations.methods.systems.laws import Law
from calculations.methods.systems.lives import Chances, Life, evaluate
from calculations.methods.systems.model import Component, SystemModel
from calculations.methods.systems.networks import IN, OUT


@dataclass(frozen=True, eq=False, repr=False)
class System:
    """A component or a block. Make one with the functions of this package."""

    _name: str
    _members: tuple[System, ...]
    _write: Callable[[list[Any]], dict[str, Any]]
    """Gives the component's or the block's document, from those of its members."""
    _depth: int = 0

    def reliability(self, time: ArrayLike) -> Any:
        """R at a time, or at each of an array of times."""
        return self._at(time).R

    def unreliability(self, time: ArrayLike) -> Any:
        """Q, which keeps its digits where R rounds to 1."""
        return self._at(time).Q

    def mttf(self) -> float:
        return mean_life(self._life)[0]

    def analyse(self, **settings: Any) -> SystemAnalysis:
        """What `relphi calc system` gives. The settings are those of `document`."""
        return analyse(SystemModel.parse(self.document(**settings)))

    def document(self, **settings: Any) -> dict[str, Any]:
        """The model as JSON types, with any of `times`, `time_unit` and `horizon`.

        Units of one name are numbered.
        """
        names = _name_apart(self._units)

        def write(part: System) -> Any:
            return part._write([*map(write, part._members)]) if part._members else names[part]

        components = {name: unit._write([]) for unit, name in names.items()}
        return {**settings, "components": components, "structure": write(self)}

    @cached_property
    def _units(self) -> list[System]:
        held = [unit for member in self._members for unit in member._units]
        return list(dict.fromkeys(held)) or [self]

    @cached_property
    def _life(self) -> Life:
        return solve(SystemModel.parse(self.document())).system

    def _at(self, time: ArrayLike) -> Chances:
        times = np.asarray(time, float)
        if not np.all(np.isfinite(times) & (times >= 0)):
            raise InputError(_("must be a finite number that is not negative"), "time")
        found = evaluate(self._life, times.ravel())
        return Chances(
            *(each.reshape(times.shape) if times.ndim else each.item() for each in found)
        )


def exponential(rate: float | None = None, *, mean: float | None = None) -> Law:
    return Law.parse({"exponential": {"rate": rate, "mean": mean}})


def weibull(scale: float, shape: float) -> Law:
    return Law.parse({"weibull": {"scale": scale, "shape": shape}})


def lognormal(mu: float, sigma: float) -> Law:
    return Law.parse({"lognormal": {"mu": mu, "sigma": sigma}})


def counts(failures: Iterable[float]) -> Law:
    """Failures in each unit of time, of a batch that was tested until all had failed."""
    return Law.parse({"counts": list(failures)})


def component(
    name: str,
    life: Law,
    *,
    burn_in: float | None = None,
    replace_every: float | None = None,
    repair: Law | None = None,
) -> System:
    given = {"life": life, "burn_in": burn_in, "replace_every": replace_every, "repair": repair}
    checked = Component.parse(given)
    return System(name, (), lambda members: checked.model_dump(mode="json"))


def copies(original: System, number: int) -> list[System]:
    """Independent ones, which share no unit with the original or with one another."""
    if not 1 <= number <= MOST_UNITS:
        raise InputError(_("must be from 1 to {most}").format(most=MOST_UNITS), "copies")

    def copy(part: System, made: dict[System, System]) -> System:
        if part not in made:
            made[part] = replace(part, _members=tuple(copy(each, made) for each in part._members))
        return made[part]

    return [copy(original, {}) for _copy in range(number)]


def series(*members: System, replace_every: float | None = None) -> System:
    return _block(members, replace_every, lambda held: {"series": held})


def parallel(*members: System, replace_every: float | None = None) -> System:
    return _block(members, replace_every, lambda held: {"parallel": held})


def at_least(k: int, *members: System, replace_every: float | None = None) -> System:
    """Works while k of its members do."""
    return _block(members, replace_every, lambda held: {"at_least": k, "of": held})


def standby(*members: System, switch: float = 1, replace_every: float | None = None) -> System:
    """The first runs, and the others wait cold. A changeover succeeds with the chance `switch`."""
    return _block(members, replace_every, lambda held: {"standby": held, "switch": switch})


def network(
    *edges: tuple[System | str, System | str], replace_every: float | None = None
) -> System:
    """Directed edges between components, from "in" to "out"."""
    ends = list(dict.fromkeys(end for edge in edges for end in edge if end not in (IN, OUT)))

    def write(held: list[Any]) -> dict[str, Any]:
        names = dict(zip(ends, held, strict=True))
        return {"network": [[names.get(end, end) for end in edge] for edge in edges]}

    return _block(ends, replace_every, write)


def _block(
    members: Sequence[Any], period: float | None, write: Callable[[list[Any]], dict[str, Any]]
) -> System:
    if not members or not all(isinstance(member, System) for member in members):
        raise TypeError("a block holds one or more components or blocks; unpack a list with *")
    depth = 1 + max(member._depth for member in members)
    if depth > MOST_NESTING:
        raise refuse_nesting("structure")
    replaced = {} if period is None else {"replace_every": period}
    return System("", tuple(members), lambda held: write(held) | replaced, depth)


def _name_apart(units: list[System]) -> dict[System, str]:
    namesakes = Counter(unit._name for unit in units)
    numbers: Counter[str] = Counter()
    names = {}
    for unit in units:
        name = unit._name
        while namesakes[unit._name] > 1 and name in namesakes:
            numbers[unit._name] += 1
            name = f"{unit._name} {numbers[unit._name]}"
        names[unit] = name
    return names
