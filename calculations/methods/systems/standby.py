"""Cold standby: the members' lives add up, for as long as the switch holds."""

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from calculations.methods.systems.lives import MOST_KINKS, Chances, Exponential, Life
from calculations.methods.systems.tabulation import Tabulated

# A failure within this share of t is taken as a failure at 0, where f may be infinite.
INSTANT = 1e-10
_NODES, _WEIGHTS = legendre.leggauss(8)


class Erlang(Life):
    """Members with one constant rate, in closed form."""

    def __init__(self, member: Exponential, count: int, switch: float) -> None:
        self.rate, self.cost = member.rate, 6 * count
        reached = switch ** np.arange(count)
        self.shares = reached - np.append(reached[1:], 0)
        """The chances that the block ends with its first member, its second, and so on."""

    def at(self, times: np.ndarray) -> Chances:
        x = self.rate * times
        working, failed, density = np.zeros((3, *x.shape))
        for spent in np.flatnonzero(self.shares):
            share = self.shares[spent]
            working += share * special.gammaincc(spent + 1, x)
            failed += share * special.gammainc(spent + 1, x)
            density += share * np.exp(special.xlogy(spent, x) - x - special.gammaln(spent + 1))
        return Chances(working, failed, self.rate * density)


class Changeover(Life):
    """One life, and then, if the switch works, another.

    Their sum is split by which of the two ends before t/2. No integral then meets the other
    life near 0, and R and Q are each made of terms of their own size.
    """

    def __init__(self, first: Tabulated, second: Tabulated, switch: float) -> None:
        self.first, self.second, self.switch = first, second, switch
        self.cost = len(_NODES) * (len(first.edges) + len(second.edges))

    def at(self, times: np.ndarray) -> Chances:
        a, b = self.first.at(times / 2), self.second.at(times / 2)
        both = _ending_early(self.first, self.second, times)
        both += _ending_early(self.second, self.first, times)
        both[0] += a.R * b.R
        both[1] -= a.Q * b.Q
        alone = np.array(self.first.at(times))
        return Chances(*(self.switch * both + (1 - self.switch) * alone))

    def kinks(self, end: float) -> np.ndarray:
        first, second = (np.append(0, life.kinks(end)) for life in (self.first, self.second))
        sums = np.sort(np.add.outer(first, second), axis=None)
        sums = sums[1:][np.diff(sums) > 1e-12 * sums[1:]]
        return sums[sums < end][:MOST_KINKS]


def _ending_early(early: Tabulated, late: Tabulated, times: np.ndarray) -> np.ndarray:
    """The integrals of the late life's R, Q and f at t − u over the early one's u below t/2."""
    t = times[:, None]
    cuts = np.hstack([np.tile(early.edges, (len(t), 1)), t - late.edges, t])
    cuts = np.sort(cuts.clip(INSTANT * t, t / 2), axis=1)
    widths = np.diff(cuts, axis=1)
    row, column = np.nonzero(widths * (cuts[:, :-1] < early.edges[-1]))
    half = widths[row, column][:, None] / 2
    u = cuts[row, column][:, None] + half * (_NODES + 1)
    mass = early.at(u).f * half * _WEIGHTS
    integrals = [
        np.bincount(row, (mass * each).sum(axis=1), len(t)) for each in late.at(t[row] - u)
    ]
    return np.array(integrals) + early.at(INSTANT * times).Q * np.array(late.at(times))
