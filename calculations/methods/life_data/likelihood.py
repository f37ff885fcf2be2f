"""Maximum likelihood by Newton's method, with bounds from the observed information.

The method is that of Meeker and Escobar, Statistical Methods for Reliability Data (1998).
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from calculations.language import gettext_noop as N_
from calculations.methods.life_data.families import ExtremeValue, Family, Normal
from calculations.methods.life_data.observations import Observations

Law = Literal["weibull", "lognormal", "exponential"]
FAMILIES: dict[Law, Family] = {
    "weibull": ExtremeValue(),
    "lognormal": Normal(),
    "exponential": ExtremeValue(),
}
MOST_STEPS = 300
TOLERANCE = 1e-10

NO_FAILURES = N_("No unit has failed, so there is no estimate.")
NO_SURVIVORS = N_("No unit was seen working, so there is no finite estimate.")
NO_SCATTER = N_(
    "There is no finite estimate: every failure could have happened at one moment, "
    "and no unit is known to have outlived it."
)
NO_TREND = N_(
    "There is no finite estimate: the units found failed were no older than those found working."
)
OUT_OF_REACH = N_("The likelihood is too flat to give a finite estimate.")


class NoEstimate(Exception):
    """The likelihood has no maximum. The argument is the reason, in English."""


@dataclass(frozen=True)
class Estimate:
    """ln T = location + spread · Z. The covariance is that of location and ln spread."""

    law: Law
    location: float
    spread: float
    loglik: float
    covariance: np.ndarray

    @property
    def family(self) -> Family:
        return FAMILIES[self.law]

    def error(self, by_location: float, by_log_spread: float | np.ndarray) -> np.ndarray:
        """The standard error of a figure with these derivatives."""
        (a, b), (_, c) = self.covariance
        variance = a * by_location**2 + 2 * b * by_location * by_log_spread + c * by_log_spread**2
        return np.sqrt(np.maximum(variance, 0))

    def band(self, times: np.ndarray, confidence: float) -> np.ndarray:
        """Three rows of z: the estimate, the gloomy bound and the hopeful one."""
        distance = np.log(times) - self.location
        margin = normal_factor(confidence) * self.error(1, distance)
        return np.array([distance, distance + margin, distance - margin]) / self.spread


def normal_factor(confidence: float) -> float:
    """How many standard errors lie on each side of a two-sided interval."""
    return float(-special.ndtri((1 - confidence) / 2))


class Likelihood:
    """Times are kept as logarithms of their ratio to a typical failure, so no unit is special."""

    def __init__(self, data: Observations) -> None:
        self._data = data
        if data.is_running.all():
            raise NoEstimate(NO_FAILURES)
        if not data.lower.any():
            raise NoEstimate(NO_SURVIVORS)
        kinds = (
            ~data.is_running,
            data.is_exact,
            data.is_running & (data.lower > 0),
            data.is_interval,
        )
        failed, exact, seen, between = map(np.flatnonzero, kinds)  # faster to index with than masks
        self._failures = data.count(failed)
        self._origin = math.exp(data.counts[failed] @ np.log(data.upper[failed]) / self._failures)
        self._exact, self._running, self._between = (
            (data.counts[rows], np.log(times[rows] / self._origin))
            for rows, times in ((exact, data.upper), (seen, data.lower), (between, data.upper))
        )
        lower, upper = data.lower[between], data.upper[between]
        with np.errstate(divide="ignore"):
            self._widths = np.log1p((upper - lower) / lower)
        self._exact_failures = self._exact[0].sum()
        self._log_times = self._exact[0] @ (self._exact[1] + math.log(self._origin))

    def maximise(self, law: Law) -> Estimate:
        free = 1 if law == "exponential" else 2
        if free == 2:
            self._check_spread_is_finite()
        with np.errstate(all="ignore"):  # a trial step may overflow, and is then shortened
            location, spread, terms = self._climb(FAMILIES[law], free)
        location += math.log(self._origin)
        information = _information(terms, free)
        if abs(location) > 700 or np.linalg.eigvalsh(information)[0] <= 0:
            raise NoEstimate(OUT_OF_REACH)
        covariance = np.zeros((2, 2))
        covariance[:free, :free] = np.linalg.inv(information)
        covariance *= np.outer([spread, 1], [spread, 1])
        return Estimate(law, location, spread, float(terms[0] - self._log_times), covariance)

    def _check_spread_is_finite(self) -> None:
        """As the log-likelihood is concave, these are the only ways to lack a maximum."""
        if self._data.lower.max() <= self._data.upper.min():
            raise NoEstimate(NO_SCATTER)
        if not self._exact_failures and np.isinf(self._widths).all():
            failed, working = (
                np.average(times, weights=counts)
                for counts, times in (self._between, self._running)
            )
            if failed <= working + 1e-12:
                raise NoEstimate(NO_TREND)

    def _climb(self, family: Family, free: int) -> tuple[float, float, np.ndarray]:
        location, spread = self._start(free)
        terms = self._evaluate(family, location, spread)
        size = math.inf
        for _ in range(MOST_STEPS):
            information = _information(terms, free)
            # The ridge gives a direction even where one row holds all the curvature.
            ridge = 1e-12 * np.diag(information.diagonal()) + 1e-100 * np.eye(free)
            step = np.zeros(2)
            step[:free] = np.linalg.solve(information + ridge, terms[1 : 1 + free])
            previous, size = size, np.abs(step).max()
            # Small steps that have stopped shrinking are rounding noise.
            if size < TOLERANCE or previous <= size < 1e-5:
                return float(location), float(spread), terms
            rounding = 1e-10 * abs(terms[0]) + 1e-15 * self._failures
            for shift, stretch in np.outer(0.5 ** np.arange(60), step * min(1, 100 / size)):
                if stretch > -1:
                    moved = location - shift * spread / (1 + stretch), spread / (1 + stretch)
                    found = self._evaluate(family, *moved)
                    if np.isfinite(found).all() and found[0] >= terms[0] - rounding:
                        break
            else:
                break
            (location, spread), terms = moved, found
        raise NoEstimate(OUT_OF_REACH)

    def _start(self, free: int) -> tuple[float, float]:
        """A spread that spans the data, and the location that suits it under a Weibull law."""
        groups = [each for each in (self._exact, self._running, self._between) if len(each[0])]
        earliest = min(times.min() for _, times in groups)
        latest = max(times.max() for _, times in groups)
        spread = 1.0 if free == 1 else max((latest - earliest) / 10, 1e-15)
        exposure = sum(counts @ np.exp((times - latest) / spread) for counts, times in groups)
        return latest + spread * math.log(exposure / self._failures), spread

    def _evaluate(self, family: Family, location: float, spread: float) -> np.ndarray:
        exact, running, between = (
            (counts, (times - location) / spread)
            for counts, times in (self._exact, self._running, self._between)
        )
        terms = family.exact(*exact) + family.running(*running)
        terms += family.between(*between, self._widths / spread)
        terms[0] -= self._exact_failures * np.log(spread)
        return terms


def _information(terms: np.ndarray, free: int) -> np.ndarray:
    return -np.array([terms[3:5], terms[4:6]])[:free, :free]
