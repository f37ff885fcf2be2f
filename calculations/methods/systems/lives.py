"""R, Q and f of a single unit over time.

Q is never taken as 1 − R, nor R as 1 − Q, so whichever is small keeps its digits.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from calculations.methods.systems.laws import Law, LognormalLaw, WeibullLaw

MOST_KINKS = 8000


class Chances(NamedTuple):
    R: np.ndarray
    Q: np.ndarray
    f: np.ndarray

    @classmethod
    def from_hazard(cls, cumulative: np.ndarray, hazard: np.ndarray | float) -> Self:
        reliability = np.exp(-cumulative)
        density = np.where(reliability > 0, reliability * hazard, 0)
        return cls(reliability, -np.expm1(-cumulative), density)

    @property
    def cumulative_hazard(self) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.where(self.Q < 0.5, -np.log1p(-self.Q), -np.log(self.R))


class Life(ABC):
    cost = 1
    """The work and the memory that one time takes, counted in units."""

    @abstractmethod
    def at(self, times: np.ndarray) -> Chances:
        """Infinities are expected on the way. Call `evaluate`, which keeps NumPy quiet."""

    def kinks(self, end: float) -> np.ndarray:
        """The times before `end` at which f jumps, rising."""
        return np.empty(0)


def evaluate(life: Life, times: np.ndarray) -> Chances:
    """At a row of times, a slice at a time, so that memory stays flat."""
    step = max(2**22 // life.cost, 1)
    with np.errstate(all="ignore"):
        slices = [life.at(times[at : at + step]) for at in range(0, len(times) or 1, step)]
    working, failed, density = (np.concatenate(each, axis=-1) for each in zip(*slices, strict=True))
    return Chances(working.clip(0, 1), failed.clip(0, 1), density)


class Exponential(Life):
    def __init__(self, rate: float | np.ndarray) -> None:
        """A column of rates gives a row of chances for each."""
        self.rate = rate

    def at(self, times: np.ndarray) -> Chances:
        return Chances.from_hazard(self.rate * times, self.rate)


class Weibull(Life):
    def __init__(self, law: WeibullLaw, burn_in: float) -> None:
        self.scale, self.shape, self.burn_in = law.scale, law.shape, burn_in

    def at(self, times: np.ndarray) -> Chances:
        age = (self.burn_in + times) / self.scale
        cumulative = age**self.shape
        if self.burn_in:
            cumulative *= -np.expm1(-self.shape * np.log1p(times / self.burn_in))
        return Chances.from_hazard(cumulative, self.shape / self.scale * age ** (self.shape - 1))


class Lognormal(Life):
    def __init__(self, law: LognormalLaw, burn_in: float) -> None:
        self.mu, self.sigma, self.burn_in = law.mu, law.sigma, burn_in

    def at(self, times: np.ndarray) -> Chances:
        cumulative, hazard = self._hazards(self.burn_in + times)
        if self.burn_in:
            spent, first = self._hazards(np.array(self.burn_in))
            is_brief = times < 1e-6 * self.sigma * self.burn_in  # the difference would be noise
            cumulative = np.where(is_brief, times * (first + hazard) / 2, cumulative - spent)
        return Chances.from_hazard(cumulative, hazard)

    def _hazards(self, age: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        z = (np.log(age) - self.mu) / self.sigma
        hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2)) / (self.sigma * age)
        return -special.log_ndtr(-z), np.where(age > 0, hazard, 0)


class Counted(Life):
    """Failures spread evenly within each period."""

    def __init__(self, counts: list[float], burn_in: float) -> None:
        first = math.floor(burn_in)
        rates = np.array(counts[first:])
        self.edges = np.maximum(np.arange(first, len(counts) + 1) - burn_in, 0)
        failures = rates * np.diff(self.edges)
        failed = np.append(0, failures.cumsum())
        working = np.append(failures[::-1].cumsum()[::-1], 0)
        self.failed, self.working = failed / failed[-1], working / working[0]
        self.density = np.append(rates / failed[-1], 0)

    def at(self, times: np.ndarray) -> Chances:
        return Chances(
            np.interp(times, self.edges, self.working),
            np.interp(times, self.edges, self.failed),
            self.density[self.edges.searchsorted(times, "right") - 1],
        )

    def kinks(self, end: float) -> np.ndarray:
        jumps = self.edges[1:][np.diff(self.density) != 0]
        return jumps[jumps < end]


class Replaced(Life):
    """As new after every period that it survives: R(T)^k · R(t − kT)."""

    def __init__(self, life: Life, period: float) -> None:
        self.life, self.period, self.cost = life, period, life.cost + 1
        self.hazard_per_period = evaluate(life, np.array([period])).cumulative_hazard

    def at(self, times: np.ndarray) -> Chances:
        periods, age = np.divmod(times, self.period)
        spent = np.where(periods > 0, periods * self.hazard_per_period, 0)
        reached, now = np.exp(-spent), self.life.at(age)
        return Chances(reached * now.R, reached * now.Q - np.expm1(-spent), reached * now.f)

    def kinks(self, end: float) -> np.ndarray:
        within = np.append(self.life.kinks(min(self.period, end)), self.period)
        periods = math.ceil(min(end / self.period, MOST_KINKS / len(within)))
        times = np.add.outer(self.period * np.arange(periods), within).ravel()
        return times[times < end]


def life_of(law: Law, burn_in: float = 0) -> Life:
    """The life of a unit that has survived its burn-in: R(b + t) / R(b)."""
    if law.exponential:
        return Exponential(law.exponential.point_rate)
    if law.weibull:
        return Weibull(law.weibull, burn_in)
    if law.lognormal:
        return Lognormal(law.lognormal, burn_in)
    assert law.counts, "a firmware device has no formula"
    return Counted(law.counts, burn_in)


def survivors_of(law: Law, burn_in: float) -> float:
    return evaluate(life_of(law), np.array([burn_in])).R.item()
