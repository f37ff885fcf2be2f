"""The exact R(t), from the probability of each of the generator's 65,536 states.

From one check to the next, x becomes f(x) + S, where f is the firmware without noise and S is
the sum of what each noise bit adds. That holds for `tconst` under 8 as well, since the register
after a check is the high byte of x. So a check is a map and a circular convolution.
"""

import numpy as np
from scipy import fft

from simulation.engines.firmware.device import INCREMENT, MULTIPLIER, STATES, Device

NEGLIGIBLE = 1e-9
SETTLED = 1e-12
# Enough for a chance of 1/256 a check to leave a negligible share. A check costs 1 or 2 ms.
MOST_CHECKS = 6000


def exact_reliability(device: Device) -> np.ndarray:
    """Element k is the chance of working after check k.

    The array reaches the horizon, unless the distribution has not settled by `MOST_CHECKS`.

    >>> round(256 * (1 - exact_reliability(Device(noise=0.01))[1]), 4)
    np.float64(0.2771)
    """
    x = np.arange(STATES)
    first, later = _without_noise(device, x, 0 * x), _without_noise(device, x, x >> 8)
    start = np.ones(STATES) if device.initial_state == "random" else x == device.initial_state
    start = start / start.sum()
    if device.is_noiseless:
        shift = int(device.noise) * sum(_bit_weights(device))
        return _follow_paths(device, start, (first + shift) % STATES, (later + shift) % STATES)
    return _carry_forward(device, start, first, later)


def _without_noise(device: Device, x: np.ndarray, register: np.ndarray) -> np.ndarray:
    for _ in range(device.tcpom):
        register = register << device.fresh_bits & 0xFF
        x = (MULTIPLIER * x + INCREMENT + register) % STATES
    return x


def _bit_weights(device: Device) -> list[int]:
    """What each noise bit that reaches the generator has added to x by the next check."""
    return [
        sum(
            pow(MULTIPLIER, steps_left, STATES) << position
            for steps_left, position in zip(
                range(steps_after, -1, -1), range(bit, 8, device.fresh_bits), strict=False
            )
        )
        for steps_after in range(device.tcpom)
        for bit in range(device.fresh_bits)
    ]


def _carry_forward(
    device: Device, chances: np.ndarray, first: np.ndarray, later: np.ndarray
) -> np.ndarray:
    added = np.zeros(STATES)
    added[0] = 1
    for weight in _bit_weights(device):
        added = (1 - device.noise) * added + device.noise * np.roll(added, weight)
    spectrum = fft.rfft(added)

    failing = slice(device.match << 8, device.match + 1 << 8)
    reliability = np.zeros(device.horizon_checks + 1)
    reliability[0] = 1
    for check in range(1, min(device.horizon_checks, MOST_CHECKS) + 1):
        before = chances
        moved = np.bincount(first if check == 1 else later, before, STATES)
        chances = fft.irfft(fft.rfft(moved) * spectrum)
        survival = np.clip(1 - chances[failing].sum(), 0, 1)
        reliability[check] = reliability[check - 1] * survival
        if reliability[check] < NEGLIGIBLE:
            return reliability
        chances[failing] = 0
        chances /= chances.sum()
        if check > 1 and reliability[check] * np.abs(chances - before).sum() < SETTLED:
            # The survivors' states have settled, so every later check is like this one.
            reliability[check:] = reliability[check] * survival ** np.arange(
                len(reliability) - check
            )
            return reliability
    return reliability[: MOST_CHECKS + 1]


def _follow_paths(
    device: Device, start: np.ndarray, first: np.ndarray, later: np.ndarray
) -> np.ndarray:
    """Without noise each state has one future. Doubling the stride finds all their lengths."""
    failed = np.arange(STATES) >> 8 == device.match
    ahead = np.where(failed, np.arange(STATES), later)
    checks_left = (~failed).astype(np.int64)
    for _ in range(device.horizon_checks.bit_length()):
        checks_left, ahead = checks_left + checks_left[ahead], ahead[ahead]
    beyond = device.horizon_checks + 1
    failures = np.bincount(np.minimum(1 + checks_left[first], beyond), start, beyond + 1)
    return 1 - failures.cumsum()[:beyond]
