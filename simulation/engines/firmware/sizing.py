"""How many trials make a second or two of work, whatever the settings."""

import numpy as np

from simulation.engines.firmware.device import Device
from simulation.engines.firmware.kernel import draw_checks
from simulation.engines.lanes import LANES

# Work is counted in generator steps at the default settings, not on a clock, so that every host
# cuts a run alike. Changing a figure here changes the result that a seed gives.
CHUNK_WORK = 2**35
PILOT_WORK = CHUNK_WORK // 512
WORK_PER_CHECK = 2
WORK_PER_TRIAL = 512
MOST_TRIALS = 2**26


def trials_per_chunk(device: Device) -> int:
    """Counted on a pilot with a fixed seed, which is large enough to meet rare long lives."""
    if device.is_deterministic:
        return MOST_TRIALS
    trials = LANES
    while (work := _work(device, trials)) < PILOT_WORK:
        trials *= 4
    return min(max(CHUNK_WORK * trials // work // LANES, 1) * LANES, MOST_TRIALS)


def _work(device: Device, trials: int) -> int:
    checks = int(draw_checks(device, trials, np.random.Generator(np.random.PCG64(0))).sum())
    # Biased noise takes a draw for each binary digit of its chance, up to about 14.
    draws = min(device.noise.as_integer_ratio()[1].bit_length() - 1, 14)
    per_step = 1 if draws == 1 and device.fresh_bits == 8 else 1 + max(draws, 1)
    return checks * (device.tcpom * per_step + WORK_PER_CHECK) + trials * WORK_PER_TRIAL
