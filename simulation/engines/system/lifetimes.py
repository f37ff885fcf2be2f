"""The kernel for systems in which every unit lives once: a column of trials at a time.

A block's lifetime follows from its members': the k-th longest, their sum in standby, or the best
path's shortest in a network.
"""

from typing import Any

import numpy as np

from calculations.methods.systems.wiring import TERMINAL, Role
from simulation.engines.system.program import COLUMN, NONE, Program
from simulation.engines.system.sampling import draw_column, inlined, kernel, routine, uniform

UNIT, VOTE, NETWORK = int(Role.UNIT), int(Role.VOTE), int(Role.NETWORK)
LANES_PER_WORK = 32


def draw_lifetimes(
    program: Program, generators: np.ndarray, scenarios: np.ndarray
) -> tuple[np.ndarray, int]:
    """A trial for each row of `scenarios`, and the work that they took."""
    lives = np.empty((len(program.nodes), COLUMN))
    spare = np.empty((program.nodes["size"].max() + 1, COLUMN))
    lifetimes = np.empty(len(scenarios))
    passes = _run(*program, generators, scenarios, lives, spare, lifetimes)
    return lifetimes, passes * COLUMN // LANES_PER_WORK


@kernel
def _run(
    nodes: np.ndarray,
    links: np.ndarray,
    laws: np.ndarray,
    tables: np.ndarray,
    generators: np.ndarray,
    scenarios: np.ndarray,
    lives: np.ndarray,
    spare: np.ndarray,
    lifetimes: np.ndarray,
) -> int:
    passes = 0
    for first in range(0, len(lifetimes), COLUMN):
        trials = min(COLUMN, len(lifetimes) - first)
        for index in range(len(nodes)):
            node, own = nodes[index], lives[index]
            if node.role == UNIT:
                law = laws[node.life]
                draw_column(law, tables, generators, own)
                if law.scenario != NONE:
                    for lane in range(trials):
                        own[lane] /= tables[law.start + scenarios[first + lane, law.scenario]]
                passes += 32
            elif node.role == VOTE:
                passes += _vote(node, links, lives, spare, own)
            elif node.role == NETWORK:
                passes += _network(node, links, lives, spare, own)
            else:
                passes += _standby(node, links, lives, generators, spare[0], own)
        for lane in range(trials):
            lifetimes[first + lane] = lives[-1, lane]
    return passes


@inlined
def _fill(column: np.ndarray, value: float) -> None:
    for lane in range(COLUMN):
        column[lane] = value


@routine
def _vote(node: Any, links: np.ndarray, lives: np.ndarray, ranked: np.ndarray, own: Any) -> int:
    """Keep the longest few in order, or the shortest few (negated) if that is fewer."""
    fatal = node.size - node.needed + 1
    kept, sign = min(node.needed, fatal), 1.0 if node.needed <= fatal else -1.0
    for rank in range(kept):
        _fill(ranked[rank], -np.inf)
    for member in range(node.size):
        life = lives[links[node.children + member]]
        for lane in range(COLUMN):
            own[lane] = sign * life[lane]
        for rank in range(kept):
            held = ranked[rank]
            for lane in range(COLUMN):
                held[lane], own[lane] = max(held[lane], own[lane]), min(held[lane], own[lane])
    for lane in range(COLUMN):
        own[lane] = sign * ranked[kept - 1, lane]
    return node.size * (kept + 1)


@routine
def _network(node: Any, links: np.ndarray, lives: np.ndarray, fed: np.ndarray, own: Any) -> int:
    """Find until when each vertex is fed from "in". Only an edge that leads back needs a repeat."""
    _fill(own, 0.0)
    for vertex in range(node.size):
        _fill(fed[vertex], 0.0)
    for edge in range(links[node.edges], links[node.edges + 1]):
        _fill(fed[links[edge]], np.inf)
    passes, is_settled = 0, False
    while not is_settled:
        is_settled = True
        for tail in range(node.size):
            source, life = fed[tail], lives[links[node.children + tail]]
            for edge in range(links[node.edges + tail + 1], links[node.edges + tail + 2]):
                head = links[edge]
                target = own if head == TERMINAL else fed[head]
                gains = 0
                for lane in range(COLUMN):
                    until = min(source[lane], life[lane])
                    gains += until > target[lane]
                    target[lane] = max(target[lane], until)
                is_settled &= not (gains and TERMINAL < head < tail)
                passes += 2
    return passes


@routine
def _standby(
    node: Any, links: np.ndarray, lives: np.ndarray, generators: Any, going: Any, own: Any
) -> int:
    _fill(own, 0.0)
    _fill(going, 1.0)
    for member in range(node.size):
        life = lives[links[node.children + member]]
        for lane in range(COLUMN):
            own[lane] += life[lane] if going[lane] else 0.0
            going[lane] *= uniform(generators, lane) < node.switch
    return 8 * node.size
