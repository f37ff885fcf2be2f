"""Run trials on the kernel that suits the model, and size them into chunks."""

from typing import NamedTuple

import numpy as np

from calculations.methods.systems.wiring import Role
from simulation.engines.firmware.kernel import draw_checks
from simulation.engines.system.devices import FittedDevice
from simulation.engines.system.histories import Histories, draw_histories
from simulation.engines.system.lifetimes import draw_lifetimes
from simulation.engines.system.model import SimulatedSystem
from simulation.engines.system.program import COLUMN, Program
from simulation.engines.system.sampling import new_generators

# Changing a figure here changes the result that a seed gives.
CHUNK_WORK = 2**27
PILOT_WORK = CHUNK_WORK // 128


class Trials(NamedTuple):
    lifetimes: np.ndarray
    """Until the system's first failure. Infinite for a trial that still worked at its end."""
    scenarios: np.ndarray
    histories: Histories | None
    """Of a model with repair."""
    work: int
    has_lasting_device: bool
    """Whether a firmware device outlasted all its checks, and was taken never to fail."""


def run_trials(
    model: SimulatedSystem, trials: int, rng: np.random.Generator, *, by_events: bool = False
) -> Trials:
    """`by_events` uses the general kernel even where the faster one would do.

    Devices' lifetimes are drawn beforehand, into pools. If one runs out, it is extended and the
    same trials are run again, so the outcome is that of pools without end.
    """
    generators, scenarios = new_generators(rng), model.uncertain_rates.pick(trials, rng)
    by_events = by_events or not _lives_once(model)
    rows = {
        at: model.devices[name] for at, name in enumerate(model.fitted) if name in model.devices
    }
    pools = {at: np.empty(0) for at in rows}
    units = model.program.nodes["life"][model.program.nodes["role"] == Role.UNIT]
    columns = -(-trials // COLUMN)
    needed = {at: COLUMN * columns * int(np.sum(units == at)) for at in rows}
    while True:
        pools = {at: _extend(pools[at], needed[at], rows[at], rng) for at in rows}
        program, histories = _with_pools(model.program, pools), None
        if by_events:
            grid = model.availability_times
            histories, work = draw_histories(program, generators.copy(), scenarios, model.end, grid)
            lifetimes = histories.lifetimes
        else:
            lifetimes, work = draw_lifetimes(program, generators.copy(), scenarios)
            if model.horizon:
                lifetimes[lifetimes > model.horizon] = np.inf
        used = {at: int(program.laws["used"][at]) for at in rows}
        if all(used[at] <= len(pools[at]) for at in rows):
            break
        needed = {at: used[at] * 5 // 4 for at in rows}
    work += trials * max(len(model.times).bit_length() // 2, 1)  # for counting them
    return Trials(
        lifetimes,
        scenarios,
        histories if model.has_repair else None,
        work + sum(int(used[at] * rows[at].work) for at in rows),
        any(np.isinf(pool).any() for pool in pools.values()),
    )


def trials_per_chunk(model: SimulatedSystem) -> int:
    """A second or two of work, counted on a pilot with a fixed seed."""
    trials = COLUMN if _lives_once(model) else 1
    while True:
        work = run_trials(model, trials, np.random.Generator(np.random.PCG64(0))).work
        # A few trials can all be short by chance, unless they are too long to try more.
        if work >= (PILOT_WORK if trials >= COLUMN else CHUNK_WORK // 8):
            return max(CHUNK_WORK * trials // work, 1)
        trials *= 4


def _lives_once(model: SimulatedSystem) -> bool:
    return not model.work_rate and not any(model.wiring.entanglements())


def _extend(
    pool: np.ndarray, size: int, device: FittedDevice, rng: np.random.Generator
) -> np.ndarray:
    while len(pool) < size:
        count = int((size - len(pool)) / device.survivors) + 1
        times = device.times_of(draw_checks(device.device, count, rng))
        pool = np.append(pool, times[times > 0])
    return pool


def _with_pools(program: Program, pools: dict[int, np.ndarray]) -> Program:
    laws, start = program.laws.copy(), len(program.tables)
    for at, pool in pools.items():
        laws["start"][at], laws["size"][at] = start, len(pool)
        start += len(pool)
    return program._replace(laws=laws, tables=np.concatenate([program.tables, *pools.values()]))
