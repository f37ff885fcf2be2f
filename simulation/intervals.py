"""95% confidence intervals from whole-number totals."""

import math
from fractions import Fraction

from scipy import special

TAIL = 0.025


def mean_interval(count: int, total: int, squares: int) -> tuple[float | None, float | None]:
    """Student's interval. Exact integers keep the variance free of cancellation."""
    if count < 2:
        return None, None
    variance = Fraction(count * squares - total**2, count**2 * (count - 1))
    margin = float(special.stdtrit(count - 1, 1 - TAIL)) * math.sqrt(variance)
    return total / count - margin, total / count + margin


def share_interval(hits: int, count: int) -> tuple[float, float]:
    """Wilson's interval, which gives a bound where no hit was seen."""
    z = -float(special.ndtri(TAIL))
    middle = hits + z**2 / 2
    margin = z * math.sqrt(hits * (count - hits) / count + z**2 / 4)
    low, high = (middle - margin) / (count + z**2), (middle + margin) / (count + z**2)
    return low if hits else 0, high if hits < count else 1


def quantile_ranks(share: float, count: int) -> tuple[int, int, int]:
    """The ranks, from 1, of a quantile and of its bounds. A bound's may lie outside the sample."""
    margin = -float(special.ndtri(TAIL)) * math.sqrt(count * share * (1 - share))
    middle = Fraction(str(share)) * count
    return math.ceil(middle), math.floor(middle - margin), math.ceil(middle + margin) + 1
