"""A model as the arrays that the kernels interpret. Making them needs no Numba."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from calculations.methods.systems.laws import Law
from calculations.methods.systems.lives import Counted
from calculations.methods.systems.wiring import TERMINAL, Node, Role

if TYPE_CHECKING:
    from simulation.engines.system.model import SimulatedSystem

COLUMN = 256  # times are drawn so many at once
NONE = -1
EXPONENTIAL, WEIBULL, LOGNORMAL, COUNTED, POOLED = range(5)


def _record(whole: str, real: str) -> np.dtype:
    fields = [(name, np.float64) for name in real.split()]
    return np.dtype(fields + [(name, np.int32) for name in whole.split()], align=True)


LAW = _record("family start size used scenario", "scale power threshold burn_in")
"""`start` and `size` place a law's table. `scenario` is the column that picks an uncertain rate."""

NODE = _record(
    "role needed life repair slot children size parents parent_count held held_count edges "
    "up working demand current stuck queued",
    "switch period due left",
)
"""`children`, `parents`, `held` and `edges` are places in `links`. From `up` on it is the state at
the start of a trial, as are `due` and `left`."""


class Program(NamedTuple):
    nodes: np.ndarray
    links: np.ndarray
    laws: np.ndarray
    tables: np.ndarray


def compile_model(model: SimulatedSystem) -> Program:
    """Law i is the life of fitted component i. The repairs follow."""
    repairs = {name: each.repair for name, each in model.fitted.items() if each.repair}
    laws = np.zeros(len(model.fitted) + len(repairs), LAW)
    laws["scenario"] = NONE
    tables: list[float] = []
    for row, (name, component) in zip(laws, model.fitted.items(), strict=False):
        _write_law(row, component.life, component.burn_in or 0, tables)
        if component.life.draws:
            row["scenario"] = model.uncertain_rates.column_of(name)
    for row, repair in zip(laws[len(model.fitted) :], repairs.values(), strict=True):
        _write_law(row, repair, 0, tables)

    nodes, links = _link(model)
    life_of = {name: at for at, name in enumerate(model.fitted)}
    repair_of = {name: at for at, name in enumerate(repairs, len(life_of))}
    nodes["life"] = [life_of.get(node.name, NONE) for node in model.wiring.nodes]
    nodes["repair"] = [repair_of.get(node.name, NONE) for node in model.wiring.nodes]
    # Of two events at one time the lower slot's comes first: a failure before a replacement.
    timed = [np.flatnonzero(nodes["role"] == role) for role in (Role.UNIT, Role.REPLACED)]
    nodes["slot"] = NONE
    nodes["slot"][np.concatenate(timed)] = range(sum(map(len, timed)))
    return Program(nodes, links, laws, np.array(tables, float))


def _write_law(row: Any, law: Law, burn_in: float, tables: list[float]) -> None:
    """`threshold` is where the burn-in ends, on the scale of the law's standard variate."""
    row["start"], row["burn_in"] = len(tables), burn_in
    if law.exponential:
        row["family"], row["scale"] = (
            EXPONENTIAL,
            1 if law.draws else 1 / law.exponential.point_rate,
        )
        tables += law.draws or []
    elif law.weibull:
        scale, shape = law.weibull.scale, law.weibull.shape
        row["family"], row["scale"], row["power"] = WEIBULL, scale, 1 / shape
        row["threshold"] = (burn_in / scale) ** shape
    elif law.lognormal:
        mu, sigma = law.lognormal.mu, law.lognormal.sigma
        row["family"], row["scale"], row["power"] = LOGNORMAL, math.exp(mu), sigma
        row["threshold"] = (math.log(burn_in) - mu) / sigma if burn_in else -math.inf
    elif law.counts:
        counted = Counted(law.counts, burn_in)
        row["family"], row["size"] = COUNTED, len(counted.edges)
        tables += [*counted.failed, *counted.edges]
    else:
        row["family"] = POOLED


def _link(model: SimulatedSystem) -> tuple[np.ndarray, np.ndarray]:
    wiring = model.wiring
    nodes = np.zeros(len(wiring.nodes), NODE)
    nodes["up"], nodes["due"], nodes["demand"][-1] = 1, math.inf, 1
    links: list[int] = []

    def store(numbers: Iterable[int]) -> tuple[int, int]:
        start = len(links)
        links.extend(numbers)
        return start, len(links) - start

    parents: list[list[int]] = [[] for _node in wiring.nodes]
    for index, node in reversed(list(enumerate(wiring.nodes))):
        row = nodes[index]
        row["role"], row["needed"] = node.role, _enough(node)
        row["switch"], row["period"] = node.switch, node.period
        row["children"], row["size"] = store(node.children)
        row["working"] = row["size"]
        row["parents"], row["parent_count"] = store(parents[index])
        if node.role == Role.REPLACED:
            row["held"], row["held_count"] = store(wiring.below(index))
        if node.role == Role.NETWORK:
            row["edges"], _size = store(_adjacency(node, len(links)))
        for position, child in enumerate(node.children):
            parents[child].append(index)
            if row["demand"] and not (node.role == Role.STANDBY and position):
                nodes[child]["demand"] += 1
    return nodes, np.array(links, np.int32)


def _enough(node: Node) -> int:
    """With so many members working, a block that was working needs no closer look."""
    size = len(node.children)
    if node.role == Role.STANDBY:
        return size
    if node.role != Role.NETWORK:
        return node.needed
    # By Menger's theorem the smallest cut is the greatest flow, with each vertex as a unit edge.
    source, sink = 2 * size, 2 * size + 1
    arcs = [(vertex, size + vertex) for vertex in range(size)]
    for tail, head in node.edges:
        arcs.append(
            (source if tail == TERMINAL else size + tail, sink if head == TERMINAL else head)
        )
    ends = np.array(arcs, np.int32).T
    graph = sparse.csr_array((np.ones(len(arcs), np.int32), tuple(ends)), (sink + 1, sink + 1))
    return size - csgraph.maximum_flow(graph, source, sink).flow_value + 1


def _adjacency(network: Node, start: int) -> list[int]:
    """Where the heads of each vertex begin, from "in" on, then where they end, then the heads."""
    tails = [tail for tail, _head in network.edges]
    bounds = np.searchsorted(tails, range(TERMINAL, len(network.children) + 1))
    return [*(start + len(bounds) + bounds), *(head for _tail, head in network.edges)]
