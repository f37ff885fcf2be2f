"""Count lifetimes in one pass. Sorting them would take longer than drawing them."""

from typing import NamedTuple

import numpy as np

from simulation.engines.system.sampling import kernel


class Tally(NamedTuple):
    """Of the finite lifetimes."""

    buckets: np.ndarray
    """By the leading bits of the float just below each, so a bucket includes its upper edge."""
    by_times: np.ndarray
    total: float
    squares: float


def tally(lifetimes: np.ndarray, times: list[float], dropped_bits: int) -> Tally:
    rising = np.unique([*times, np.inf])
    buckets, between = np.zeros(2**63 >> dropped_bits, np.int64), np.zeros(len(rising), np.int64)
    total, squares = _count(lifetimes, rising, dropped_bits, buckets, between)
    return Tally(buckets, between.cumsum()[rising.searchsorted(times)], total, squares)


@kernel
def _count(
    lifetimes: np.ndarray, times: np.ndarray, dropped: int, buckets: np.ndarray, between: np.ndarray
) -> tuple[float, float]:
    total = squares = 0.0
    for trial in range(len(lifetimes)):
        life = lifetimes[trial]
        if life == np.inf:
            continue
        total += life
        squares += life * life
        bits = int(np.float64(life).view(np.int64))
        buckets[np.uint64(max(bits - 1, 0) >> dropped)] += 1
        if len(times) > 1:
            earlier, span = 0, len(times)
            while span > 1:
                earlier += (times[np.uint64(earlier + (span >> 1) - 1)] < life) * (span >> 1)
                span -= span >> 1
            between[earlier] += 1
    return total, squares
