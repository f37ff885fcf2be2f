"""The exact life of a system.

A block that shares no unit with the rest is a module: it is solved alone, and then stands as one
unit. Only networks, uneven votes and the blocks between shared units need a decision diagram.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping

from calculations.errors import InputError, Problem
from calculations.language import gettext as _
from calculations.methods.systems.decision_diagram import (
    MOST_NODES,
    DecisionDiagram,
    DiagramTooLarge,
)
from calculations.methods.systems.gates import Binomial, Decided, Parallel, Series
from calculations.methods.systems.lives import Exponential, Life, Replaced, life_of
from calculations.methods.systems.model import SystemModel
from calculations.methods.systems.standby import Changeover, Erlang
from calculations.methods.systems.tabulation import Tabulated
from calculations.methods.systems.wiring import Node, Role

MOST_CHANGEOVERS = 40
MOST_MEMBER_PANELS = 1000
MEMBER_ERROR = 1e-6


def obstacles(model: SystemModel) -> Iterator[Problem]:
    """What in a model only a simulation can do."""
    for name, component in model.fitted.items():
        if component.repair:
            yield _beyond(f"components.{name}.repair", _("repair"))
        if component.life.firmware is not None:
            yield _beyond(f"components.{name}.life.firmware", _("a firmware device"))
    yield from dict.fromkeys(_entanglements(model))


def _entanglements(model: SystemModel) -> Iterator[Problem]:
    for node, name in model.wiring.entanglements():
        if node.role == Role.STANDBY:
            what = _("“{name}” serving both in a standby member and outside it")
        else:
            what = _("“{name}” serving both in a replaced block and outside it")
        yield _beyond(node.place, what.format(name=name))


def _beyond(place: str, what: str) -> Problem:
    cause = _("the exact solver cannot do {what}; simulate this model instead")
    return Problem(place, cause.format(what=what))


class Solution:
    """`stand_ins` take the place of the named components' own laws."""

    def __init__(self, model: SystemModel, stand_ins: Mapping[str, Life] | None = None) -> None:
        if problems := list(dict.fromkeys(_entanglements(model))):
            raise InputError.of(problems)
        self.wiring = model.wiring
        self.lives: dict[int, Life] = {}
        """Of each unit and each module, by its node."""
        self.inputs: dict[int, list[int]] = {}
        """The nodes that are the members of each gate."""
        self._known: dict[Hashable, Life] = {}
        self._tables: dict[Life, Tabulated] = {}
        self._changeovers = 0
        self._units = dict(stand_ins or {})
        for name, each in model.fitted.items():
            if name not in self._units:
                key = (each.life.model_dump_json(), each.burn_in)
                self._units[name] = self._once(key, life_of, each.life, each.burn_in or 0)
        for index, node in enumerate(self.wiring.nodes):
            if node.name or not self.wiring.shared[index]:
                self.lives[index] = self._solve(index, node)
        self.system = self.lives[len(self.wiring.nodes) - 1]

    def _once(self, key: Hashable, make: Callable[..., Life], *arguments: object) -> Life:
        """Parts that are alike become one object, which is solved and evaluated once."""
        if key not in self._known:
            self._known[key] = make(*arguments)
        return self._known[key]

    def _solve(self, index: int, node: Node) -> Life:
        if node.role == Role.UNIT:
            return self._units[node.name]
        if any(self.wiring.shared[child] for child in node.children):
            return self._decide(index)
        members = tuple(self.lives[child] for child in node.children)
        key = (node.role, members, node.needed, node.switch, node.period, node.edges)
        if node.role == Role.REPLACED:
            return self._once(key, Replaced, members[0], node.period)
        if node.role == Role.STANDBY:
            return self._once(key, self._standby, node, members)
        self.inputs[index] = list(node.children)
        if node.role == Role.VOTE and node.needed in (1, len(members)):
            return self._once(key, Parallel if node.needed == 1 else Series, members)
        if node.role == Role.VOTE and len(set(members)) == 1:
            return self._once(key, Binomial, members, node.needed)
        return self._once(key, self._decide, index)

    def _decide(self, module: int) -> Life:
        diagram = DecisionDiagram()
        variables: dict[int, int] = {}

        def function_of(index: int) -> int:
            if index in self.lives:
                return diagram.variable(variables.setdefault(index, len(variables)))
            node = self.wiring.nodes[index]
            members = [function_of(child) for child in node.children]
            if node.role == Role.NETWORK:
                return diagram.network(node.edges, members)
            return diagram.at_least(node.needed, members)

        try:
            root = function_of(module)
            self.inputs[module] = list(variables)
            return Decided([self.lives[index] for index in variables], diagram, root)
        except DiagramTooLarge:
            what = _("a block whose decision diagram outgrows the limit of {limit} nodes")
            place = self.wiring.nodes[module].place
            raise InputError.of([_beyond(place, what.format(limit=MOST_NODES))]) from None

    def _standby(self, node: Node, members: tuple[Life, ...]) -> Life:
        if len(set(members)) == 1 and isinstance(members[0], Exponential):
            return Erlang(members[0], len(members), node.switch)
        self._changeovers += len(members) - 1
        if self._changeovers > MOST_CHANGEOVERS:
            what = _("more than {limit} standby spares that age or differ")
            raise InputError.of([_beyond(node.place, what.format(limit=MOST_CHANGEOVERS))])
        life = members[-1]
        for member in reversed(members[:-1]):
            life = Changeover(self._table(member, node), self._table(life, node), node.switch)
        return life

    def _table(self, life: Life, node: Node) -> Tabulated:
        if life not in self._tables:
            table = self._tables[life] = Tabulated(life, keep_small_q=True)
            if len(table.edges) > MOST_MEMBER_PANELS or table.relative_error > MEMBER_ERROR:
                what = _("standby members with so many periods or replacements")
                raise InputError.of([_beyond(node.place, what)])
        return self._tables[life]
