"""The kernel that follows a trial from event to event: failures, repairs and replacements.

A node runs while a running parent has a demand for it. A cold one keeps the time that it has
left, and only its repair goes on. The next event is the winner of a tournament between the nodes'
due times, and a change is passed up through the blocks, children before parents.
"""

from typing import Any, NamedTuple

import numpy as np

from calculations.methods.systems.wiring import TERMINAL, Role
from simulation.engines.system.program import COLUMN, NONE, Program
from simulation.engines.system.sampling import draw_column, inlined, kernel, routine, uniform

UNIT, VOTE, NETWORK, STANDBY, REPLACED = map(int, Role)


class Histories(NamedTuple):
    lifetimes: np.ndarray
    """Until the system's first failure. Infinite where there was none."""
    downtime: np.ndarray
    failures: np.ndarray
    newly_down: np.ndarray
    """At each time of the grid, the change in the number of trials that are down."""


class _Trial(NamedTuple):
    nodes: np.ndarray
    links: np.ndarray
    laws: np.ndarray
    tables: np.ndarray
    generators: np.ndarray
    scenarios: np.ndarray
    drawn: np.ndarray
    unused: np.ndarray
    """How many times are left in each law's column of `drawn`."""
    timed: np.ndarray
    """The node in each slot."""
    tournament: np.ndarray
    """Its entries are the bits of a due time, which sort as it does, ending in a slot."""
    changed: np.ndarray
    """A stack of the blocks to look at, with the lowest on top."""
    waiting: np.ndarray
    reached: np.ndarray
    tally: np.ndarray


NUMBER, CHANGED, WORK = range(3)  # in `tally`: the trial, the height of `changed`, the work


def draw_histories(
    program: Program, generators: np.ndarray, scenarios: np.ndarray, end: float, grid: np.ndarray
) -> tuple[Histories, int]:
    """A trial for each row of `scenarios`. With no grid, a trial ends at its first failure."""
    nodes, links, laws, tables = program
    timed = np.flatnonzero(nodes["slot"] != NONE)
    leaves = 1 << (len(timed) - 1).bit_length()
    trial = _Trial(
        *(nodes.copy(), links, laws, tables, generators, scenarios),
        drawn=np.empty((len(laws), COLUMN)),
        unused=np.zeros(len(laws), np.int64),
        timed=timed[nodes["slot"][timed].argsort()].astype(np.uint32),
        tournament=np.full(2 * leaves, 2**63 - 1),
        changed=np.empty(len(nodes), np.int32),
        waiting=np.empty(len(links) + 1, np.int32),
        reached=np.empty(len(nodes), np.bool_),
        tally=np.zeros(3, np.int64),
    )
    trials = len(scenarios)
    histories = Histories(
        np.full(trials, np.inf), np.zeros(trials), np.zeros(trials), np.zeros(len(grid) + 1, int)
    )
    _run(trial, nodes, min(end, 1e300), np.append(grid, np.inf), histories)
    return histories, int(trial.tally[WORK])


@kernel
def _run(trial: Any, new: np.ndarray, end: float, grid: np.ndarray, histories: Any) -> None:
    system = trial.nodes[-1]
    for number in range(len(histories.lifetimes)):
        trial.tally[NUMBER] = number
        _begin(trial, new)
        was_up, now, since, mark = 1, 0.0, 0.0, 0
        while True:
            node = trial.nodes[trial.timed[trial.tournament[1] & _slot_mask(trial)]]
            now = max(now, node.due)  # times that differ only in those bits come in any order
            if now > end:
                break
            _happen(trial, node, now)
            if system.up == was_up:
                continue
            was_up = system.up
            while grid[mark] < now:
                mark += 1
            histories.newly_down[mark] += -1 if was_up else 1
            if was_up:
                histories.downtime[number] += now - since
                continue
            since = now
            histories.failures[number] += 1
            histories.lifetimes[number] = min(histories.lifetimes[number], now)
            if len(grid) == 1:
                break
        if not was_up:
            histories.downtime[number] += end - since


@inlined
def _begin(trial: Any, new: np.ndarray) -> None:
    tournament, leaves = trial.tournament, _slot_mask(trial) + 1
    for index in range(len(new)):
        trial.nodes[index] = new[index]
        node = trial.nodes[index]
        if node.slot != NONE:
            node.left = _draw(trial, node.life) if node.role == UNIT else node.period
            node.due = node.left if node.demand else np.inf
            tournament[leaves + node.slot] = _entry(trial, node)
    for match in range(leaves - 1, 0, -1):
        tournament[match] = min(tournament[2 * match], tournament[2 * match + 1])
    trial.tally[WORK] += len(new)


@inlined
def _happen(trial: Any, node: Any, now: float) -> None:
    if node.role == REPLACED:
        if node.up:
            _renew(trial, node, now)
        else:
            _start_clock(trial, node, node.period, now)
    else:
        _set_up(trial, node, 1 - node.up)
        law = node.life if node.up else node.repair
        _start_clock(trial, node, np.inf if law == NONE else _draw(trial, law), now)
    while trial.tally[CHANGED]:
        trial.tally[CHANGED] -= 1
        block = trial.nodes[trial.changed[trial.tally[CHANGED]]]
        block.queued = 0
        if block.role == NETWORK:
            _set_up(trial, block, block.working >= block.needed or _has_path(trial, block))
        elif block.role == STANDBY:
            _set_up(trial, block, _has_cover(trial, block, now))
        else:
            _set_up(trial, block, block.working >= block.needed)


@inlined
def _draw(trial: Any, number: int) -> float:
    law = trial.laws[number]
    if not trial.unused[number]:
        draw_column(law, trial.tables, trial.generators, trial.drawn[number])
        trial.unused[number] = COLUMN
    trial.unused[number] -= 1
    time = trial.drawn[number, trial.unused[number]]
    if law.scenario == NONE:
        return time
    return time / trial.tables[law.start + trial.scenarios[trial.tally[NUMBER], law.scenario]]


@inlined
def _start_clock(trial: Any, node: Any, duration: float, now: float) -> None:
    is_running = node.demand or (node.role == UNIT and not node.up)
    node.left, node.due = duration, now + duration if is_running else np.inf
    match, first = _slot_mask(trial) + 1 + node.slot, _entry(trial, node)
    trial.tournament[np.uint64(match)] = first  # unsigned, it needs no test for a negative index
    while match > 1:
        first = min(first, trial.tournament[np.uint64(match ^ 1)])
        match >>= 1
        trial.tournament[np.uint64(match)] = first
    trial.tally[WORK] += 2


@inlined
def _slot_mask(trial: Any) -> int:
    return (len(trial.tournament) >> 1) - 1


@inlined
def _entry(trial: Any, node: Any) -> int:
    return np.float64(node.due).view(np.int64) & ~_slot_mask(trial) | node.slot


@inlined
def _set_up(trial: Any, node: Any, up: int) -> None:
    if node.up == up:
        return
    node.up = up
    for link in range(node.parents, node.parents + node.parent_count):
        index = trial.links[link]
        parent = trial.nodes[index]
        parent.working += 2 * node.up - 1
        has_enough = parent.working >= parent.needed
        if has_enough != parent.up or (parent.role != VOTE and not has_enough):
            _queue(trial, index)
    trial.tally[WORK] += node.parent_count


@inlined
def _queue(trial: Any, index: int) -> None:
    if not trial.nodes[index].queued:
        trial.nodes[index].queued = 1
        place = trial.tally[CHANGED]
        trial.tally[CHANGED] += 1
        while place and trial.changed[place - 1] < index:
            trial.changed[place] = trial.changed[place - 1]
            place -= 1
        trial.changed[place] = index


@inlined
def _has_path(trial: Any, network: Any) -> bool:
    links, waiting, reached = trial.links, trial.waiting, trial.reached
    for vertex in range(network.size):
        reached[vertex] = False
    waiting[0], count = TERMINAL, 1
    while count:
        count -= 1
        bounds = network.edges + waiting[count] + 1
        trial.tally[WORK] += links[bounds + 1] - links[bounds]
        for edge in range(links[bounds], links[bounds + 1]):
            head = links[edge]
            if head == TERMINAL:
                return True
            if not reached[head] and trial.nodes[links[network.children + head]].up:
                reached[head], waiting[count] = True, head
                count += 1
    return False


@routine
def _has_cover(trial: Any, standby: Any, now: float) -> bool:
    """After a changeover has failed, the block waits for the member that it is stuck on."""
    if trial.nodes[trial.links[standby.children + standby.current]].up:
        standby.stuck = 0
        return True
    if standby.stuck or not standby.working:
        return False
    if uniform(trial.generators, 0) >= standby.switch:
        standby.stuck = 1
        return False
    spare = standby.current
    while not trial.nodes[trial.links[standby.children + spare]].up:
        spare = (spare + 1) % standby.size
    _change_over(trial, standby, np.int64(spare), now)
    return True


@routine
def _change_over(trial: Any, standby: Any, spare: int, now: float) -> None:
    if standby.demand:
        # The new demand comes first, so that a unit which both members use runs on.
        _demand(trial, trial.links[standby.children + spare], np.int64(1), now)
        _demand(trial, trial.links[standby.children + standby.current], np.int64(-1), now)
    standby.current = spare


@routine
def _demand(trial: Any, index: int, change: int, now: float) -> None:
    trial.waiting[0], count = index, 1
    while count:
        count -= 1
        node = trial.nodes[trial.waiting[count]]
        node.demand += change
        trial.tally[WORK] += 1
        if node.demand != (change > 0):  # it was running, and it still is
            continue
        if node.role == REPLACED or (node.role == UNIT and node.up):
            _start_clock(trial, node, node.left if node.demand else node.due - now, now)
        for member in range(node.size):
            if node.role != STANDBY or member == node.current:
                trial.waiting[count] = trial.links[node.children + member]
                count += 1


@routine
def _renew(trial: Any, replaced: Any, now: float) -> None:
    for link in range(replaced.held, replaced.held + replaced.held_count):
        node = trial.nodes[trial.links[link]]
        if node.role == UNIT:
            _set_up(trial, node, np.int64(1))
        if node.role == STANDBY:
            _change_over(trial, node, np.int64(0), now)
            _queue(trial, trial.links[link])
        elif node.slot != NONE:
            duration = _draw(trial, node.life) if node.role == UNIT else node.period
            _start_clock(trial, node, duration, now)
