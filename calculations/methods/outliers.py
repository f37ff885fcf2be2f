"""Find answers that may be slips, such as 0.3 typed where the others typed 30."""

from collections.abc import Sequence

import numpy as np

NORMAL_MAD = 0.6745


def far_from_the_rest(values: Sequence[float], *, log_scale: bool = False) -> list[bool]:
    """Flag what is both unusual for this panel and large enough to matter.

    A value is flagged when it is over 3.5 robust standard deviations from the median on a log
    axis, and off by a factor of 5 (10 on a log scale). On a linear scale it is also flagged
    when it is over 6 of them away, and off by more than half the median.

    >>> far_from_the_rest([30, 45, 0.3, 60])
    [False, False, True, False]
    """
    numbers = np.asarray(values, dtype=float)
    flagged = np.zeros(len(numbers), dtype=bool)
    positive = numbers > 0
    if positive.sum() >= 3:
        distance, spread = _distances(np.log(numbers[positive]))
        factor = 10 if log_scale else 5
        flagged[positive] = (distance > 3.5 * spread) & (distance >= np.log(factor) - 1e-9)
    if not log_scale and len(numbers) >= 3:
        distance, spread = _distances(numbers)
        flagged |= (spread > 0) & (distance > 6 * spread) & (distance > abs(np.median(numbers)) / 2)
    return flagged.tolist()


def _distances(numbers: np.ndarray) -> tuple[np.ndarray, float]:
    distance = np.abs(numbers - np.median(numbers))
    return distance, float(np.median(distance)) / NORMAL_MAD
