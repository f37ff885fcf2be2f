"""The kernel for systems in which every unit lives once: a column of trials at a time.

A block's lifetime follows from its members': the k-th longest, their sum in standby, or the best
path's shortest in a network. Without sums only their order matters, so Weibull and lognormal
lives stay logarithms until the system's is known.
"""

from typing import Any

import numpy as np

from calculations.methods.systems.wiring import TERMINAL, Role
from simulation.engines.system.program import COLUMN, LOGNORMAL, NONE, WEIBULL, Program
from simulation.engines.system.sampling import (
    draw_column,
    draw_log_column,
    exp,
    inlined,
    kernel,
    routine,
    uniform,
)

UNIT, VOTE, NETWORK = int(Role.UNIT), int(Role.VOTE), int(Role.NETWORK)
LANES_PER_WORK = 32


def draw_lifetimes(
    program: Program, generators: np.ndarray, scenarios: np.ndarray
) -> tuple[np.ndarray, int]:
    """A trial for each row of `scenarios`, and the work that they took."""
    lives = np.empty((len(program.nodes), COLUMN))
    spare = np.empty((program.nodes["size"].max() + 1, COLUMN))
    lifetimes = np.empty(len(scenarios))
    in_logs = bool(
        np.isin(program.laws["family"], (WEIBULL, LOGNORMAL)).all()
        and not program.laws["burn_in"].any()
        and Role.STANDBY not in program.nodes["role"]
    )
    passes = _run(*program, in_logs, generators, scenarios, lives, spare, lifetimes)
    return lifetimes, passes * COLUMN // LANES_PER_WORK


@kernel
def _run(
    nodes: np.ndarray,
    links: np.ndarray,
    laws: np.ndarray,
    tables: np.ndarray,
    in_logs: bool,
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
            if node.role == UNIT and in_logs:
                draw_log_column(laws[node.life], generators, own)
                passes += 8
            elif node.role == UNIT:
                law = laws[node.life]
                draw_column(law, tables, generators, own)
                if law.scenario != NONE:
                    for lane in range(trials):
                        own[lane] /= tables[law.start + scenarios[first + lane, law.scenario]]
                passes += 12
            elif node.role == VOTE:
                passes += _vote(node, links, lives, spare, own)
            elif node.role == NETWORK:
                passes += _network(node, links, lives, spare, own)
            else:
                passes += _standby(node, links, lives, generators, spare[0], own)
        system, found = lives[-1], lifetimes[first:]
        for lane in range(trials):
            found[lane] = exp(system[lane]) if in_logs else system[lane]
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
    last = ranked[kept - 1]
    for member in range(node.size):
        life = lives[links[node.children + member]]
        for rank in range(kept - 1, 0, -1):
            held, above = ranked[rank], ranked[rank - 1]
            for lane in range(COLUMN):
                held[lane] = max(held[lane], min(above[lane], sign * life[lane]))
        best = ranked[0]
        for lane in range(COLUMN):
            best[lane] = max(best[lane], sign * life[lane])
    for lane in range(COLUMN):
        own[lane] = sign * last[lane]
    return node.size * kept


@routine
def _network(node: Any, links: np.ndarray, lives: np.ndarray, fed: np.ndarray, own: Any) -> int:
    """Find until when each vertex is fed from "in". Only an edge that leads back needs a repeat."""
    _fill(own, -np.inf)
    for vertex in range(node.size):  # they are numbered from those next to "in"
        is_first = vertex < links[node.edges + 1] - links[node.edges]
        _fill(fed[vertex], np.inf if is_first else -np.inf)
    passes, gains = 0, 1
    while gains:
        gains = 0
        for tail in range(node.size):
            source, life = fed[tail], lives[links[node.children + tail]]
            for edge in range(links[node.edges + tail + 1], links[node.edges + tail + 2]):
                head = links[edge]
                target = own if head == TERMINAL else fed[head]
                if TERMINAL < head < tail:
                    for lane in range(COLUMN):
                        gains += min(source[lane], life[lane]) > target[lane]
                for lane in range(COLUMN):
                    target[lane] = max(target[lane], min(source[lane], life[lane]))
                passes += 1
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
