"""A structure written out as a graph, with a node for each physical unit and each block.

The exact solver and the simulation both start from it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

from calculations.errors import InputError, Problem
from calculations.language import gettext as _
from calculations.methods.systems.blocks import MOST_UNITS, Block
from calculations.methods.systems.networks import IN, OUT, on_paths

MOST_LINKS = 20_000
MOST_PROBLEMS = 100
TERMINAL = -1


class Role(IntEnum):
    UNIT = 0
    VOTE = 1  # series, parallel and k of n
    NETWORK = 2
    STANDBY = 3
    REPLACED = 4


@dataclass(frozen=True)
class Node:
    role: Role
    place: str
    children: tuple[int, ...] = ()
    name: str = ""
    """The component, on a unit and on the node that replaces that unit alone."""
    needed: int = 1
    switch: float = 1
    period: float = 0
    edges: tuple[tuple[int, int], ...] = ()
    """Between positions in `children`, in order of their tails. `TERMINAL` is in or out."""


@dataclass
class Wiring:
    nodes: list[Node] = field(default_factory=list)
    """Children come before their parents, and the system is last."""
    off_the_paths: dict[str, list[str]] = field(default_factory=dict)

    def below(self, index: int) -> list[int]:
        """A node and all that it holds, children first."""
        found, waiting = {index}, [index]
        while waiting:
            fresh = set(self.nodes[waiting.pop()].children) - found
            found |= fresh
            waiting += fresh
        return sorted(found)

    def names_below(self, index: int) -> list[str]:
        return list(dict.fromkeys(filter(None, (self.nodes[at].name for at in self.below(index)))))

    def names_within(self, *roles: Role) -> set[str]:
        blocks = [index for index, node in enumerate(self.nodes) if node.role in roles]
        return {name for index in blocks for name in self.names_below(index)}

    @cached_property
    def shared(self) -> list[frozenset[int]]:
        """For each node, its units that also serve outside it. With none, it is a module."""
        uses = [0] * len(self.nodes)
        for node in self.nodes:
            for child in node.children:
                uses[child] += 1
        open_uses: list[dict[int, int]] = []
        for index, node in enumerate(self.nodes):
            seen = {index: 1} if uses[index] > 1 else {}
            for child in node.children:
                for unit, count in open_uses[child].items():
                    seen[unit] = seen.get(unit, 0) + count
            open_uses.append({unit: count for unit, count in seen.items() if count < uses[unit]})
        return [frozenset(units) for units in open_uses]

    def entanglements(self) -> Iterator[tuple[Node, str]]:
        """The standby and replaced blocks whose members are not their own, with a shared name."""
        for node in self.nodes:
            if node.role in (Role.STANDBY, Role.REPLACED):
                units = [unit for child in node.children for unit in self.shared[child]]
                if units:
                    yield node, self.nodes[min(units)].name


def wire(structure: str | Block, periods: Mapping[str, float | None]) -> Wiring:
    """`periods` has every component, with its `replace_every`."""
    wirer = _Wirer(periods)
    wirer.add_one(structure, "structure", _Scope("structure"))
    if wirer.problems:
        raise InputError.of(list(wirer.problems)[:MOST_PROBLEMS])
    return wirer.wiring


@dataclass
class _Scope:
    """Within the whole structure, or within one copy, a name is one unit."""

    place: str
    units: dict[str, int] = field(default_factory=dict)


class _Wirer:
    def __init__(self, periods: Mapping[str, float | None]) -> None:
        self.periods = periods
        self.wiring = Wiring()
        self.problems: dict[Problem, None] = {}  # each copy would report the same again
        self.units = self.links = 0

    def add_one(self, member: str | Block, place: str, scope: _Scope) -> int:
        self._count(place, links=1)
        if isinstance(member, str):
            return self._add_unit(member, place, scope)
        if member.copies:
            self._report(place, _("copies belong in a list, such as that of a parallel block"))
            return 0
        if member.network:
            index = self._add_network(member.network, place, scope)
        else:
            index = self._add_list(member, place, scope)
        if member.replace_every:
            return self._append(Node(Role.REPLACED, place, (index,), period=member.replace_every))
        return index

    def _add_each(self, block: Block, place: str, scope: _Scope) -> Iterator[int]:
        for at, member in block.members(place):
            if isinstance(member, Block) and member.copies:
                for _copy in range(member.copies):
                    yield from self._add_each(member, at, _Scope(at))
            else:
                yield self.add_one(member, at, scope)

    def _add_list(self, block: Block, place: str, scope: _Scope) -> int:
        children = tuple(self._add_each(block, place, scope))
        if block.standby:
            switch = 1 if block.switch is None else block.switch
            return self._append(Node(Role.STANDBY, place, children, switch=switch))
        needed = len(children) if block.series else block.at_least or 1
        if needed > len(children):
            cause = _("is more than the {count} that the block holds")
            self._report(f"{place}.at_least", cause.format(count=len(children)))
        return self._append(Node(Role.VOTE, place, children, needed=needed))

    def _add_network(self, edges: list[list[str]], place: str, scope: _Scope) -> int:
        at = f"{place}.network"
        self._count(at, links=len(edges))
        for number, edge in enumerate(edges):
            if edge == [IN, OUT]:
                self._report(f"{at}.{number}", _("joins in to out with no component between"))
            for end, name in enumerate(edge):
                if name not in (IN, OUT):
                    self._is_known(name, f"{at}.{number}.{end}")
                elif name in self.periods:
                    cause = _("“{name}” is an end of every network; rename the component")
                    self._report(f"components.{name}", cause.format(name=name))
        names = on_paths(edges)
        if not names and [IN, OUT] not in edges:
            self._report(at, _("has no path from “in” to “out”"))
        if idle := {name for edge in edges for name in edge} - {IN, OUT, *names}:
            self.wiring.off_the_paths[at] = sorted(idle)
        positions = {name: position for position, name in enumerate(names)}
        tails, heads = positions | {IN: TERMINAL}, positions | {OUT: TERMINAL}
        links = {(tails[a], heads[b]) for a, b in edges if a in tails and b in heads and a != b}
        children = tuple(self._add_unit(name, at, scope) for name in names if name in self.periods)
        return self._append(Node(Role.NETWORK, place, children, edges=tuple(sorted(links))))

    def _add_unit(self, name: str, place: str, scope: _Scope) -> int:
        if name not in scope.units and self._is_known(name, place):
            self._count(place, units=1)
            index = self._append(Node(Role.UNIT, scope.place, name=name))
            if period := self.periods[name]:
                index = self._append(
                    Node(Role.REPLACED, scope.place, (index,), name, period=period)
                )
            scope.units[name] = index
        return scope.units.get(name, 0)

    def _is_known(self, name: str, place: str) -> bool:
        if name not in self.periods:
            self._report(place, _("“{name}” is not among the components").format(name=name[:100]))
        return name in self.periods

    def _count(self, place: str, *, units: int = 0, links: int = 0) -> None:
        self.units += units
        self.links += links
        if self.units > MOST_UNITS or self.links > MOST_LINKS:
            cause = _(
                "with every copy written out, the model passes the limit of {units} units, "
                "or of {links} members and edges"
            )
            raise InputError(cause.format(units=MOST_UNITS, links=MOST_LINKS), place)

    def _append(self, node: Node) -> int:
        self.wiring.nodes.append(node)
        return len(self.wiring.nodes) - 1

    def _report(self, place: str, cause: str) -> None:
        self.problems[Problem(place, cause)] = None
