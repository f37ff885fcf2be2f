"""The two standard laws of z = (ln t − location) / spread, and their log-likelihoods.

The Weibull and exponential laws are the smallest extreme value law in ln t, and the lognormal is
the normal. Each term is differentiated for the move z → α + (1 + β) z, in which the
log-likelihood is concave. A term is the vector (L, Lα, Lβ, Lαα, Lαβ, Lββ), summed over its rows.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

# Below this width in z, a difference of normal probabilities is less exact than the density.
NARROW = 1e-5
LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


def _add_up(
    counts: np.ndarray, z: np.ndarray, value: np.ndarray, slope: np.ndarray, curvature: ArrayLike
) -> np.ndarray:
    """The chain rule, for a term that depends on one z."""
    first, second = counts * slope, counts * curvature
    moment = second * z
    return np.array(
        [counts @ value, first.sum(), first @ z, second.sum(), moment.sum(), moment @ z]
    )


def _stretching(counts: np.ndarray) -> np.ndarray:
    """A density gains the factor 1 + β."""
    return counts.sum() * np.array([0, 0, 1, 0, 0, -1])


class ExtremeValue:
    def unreliability(self, z: np.ndarray) -> np.ndarray:
        return -np.expm1(-np.exp(np.minimum(z, 700)))

    def reliability(self, z: np.ndarray) -> np.ndarray:
        return np.exp(-np.exp(np.minimum(z, 700)))

    def quantile(self, unreliability: ArrayLike) -> np.ndarray:
        return np.log(-np.log1p(np.negative(unreliability)))

    def log_mean(self, spread: float) -> tuple[float, float]:
        """ln(mean life) − location, and its derivative by the spread."""
        return math.lgamma(1 + spread), special.digamma(1 + spread)

    def exact(self, counts: np.ndarray, z: np.ndarray) -> np.ndarray:
        """The density is the reliability times the hazard, whose logarithm is z."""
        moment = counts @ z
        log_hazard = np.array([moment, counts.sum(), moment, 0, 0, 0])
        return self.running(counts, z) + log_hazard + _stretching(counts)

    def running(self, counts: np.ndarray, z: np.ndarray) -> np.ndarray:
        """ln R = −exp(z) is its own derivative, so three moments give every term."""
        hazard = np.exp(z)
        m0 = counts @ hazard
        hazard *= z
        m1 = counts @ hazard
        hazard *= z
        return -np.array([m0, m0, m1, m0, m1, counts @ hazard])

    def between(self, counts: np.ndarray, upper: np.ndarray, width: np.ndarray) -> np.ndarray:
        """Survive to the start, then fail under the hazard that builds up: nothing cancels."""
        has_start = np.isfinite(width)
        log_gained = upper + np.log(-np.expm1(-width))
        gained = np.exp(np.minimum(log_gained, 6))  # from here on, failure is certain
        value = np.where(log_gained < -40, log_gained, np.log(-np.expm1(-gained)))
        slope = 1 / special.exprel(gained)
        shift = np.where(has_start, 1 / special.exprel(width), 0)
        terms = _add_up(counts, upper + shift, value, slope, slope * (1 - gained - slope))
        terms[5] -= (counts * slope) @ (shift / special.exprel(-np.where(has_start, width, 0)))
        return terms + self.running(counts[has_start], (upper - width)[has_start])


class Normal:
    def unreliability(self, z: np.ndarray) -> np.ndarray:
        return special.ndtr(z)

    def reliability(self, z: np.ndarray) -> np.ndarray:
        return special.ndtr(-z)

    def quantile(self, unreliability: ArrayLike) -> np.ndarray:
        return special.ndtri(unreliability)

    def log_mean(self, spread: float) -> tuple[float, float]:
        return spread**2 / 2, spread

    def exact(self, counts: np.ndarray, z: np.ndarray) -> np.ndarray:
        return _add_up(counts, z, self._log_density(z), -z, -1) + _stretching(counts)

    def running(self, counts: np.ndarray, z: np.ndarray) -> np.ndarray:
        hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
        return _add_up(counts, z, special.log_ndtr(-z), -hazard, hazard * (z - hazard))

    def between(self, counts: np.ndarray, upper: np.ndarray, width: np.ndarray) -> np.ndarray:
        narrow = width < NARROW
        terms = self.exact(counts[narrow], (upper - width / 2)[narrow])
        terms[0] += counts[narrow] @ np.log(width[narrow])
        counts, upper, lower = counts[~narrow], upper[~narrow], (upper - width)[~narrow]

        # Work in the nearer tail, where both probabilities keep their digits.
        near = special.log_ndtr(np.minimum(upper, -lower))
        far = special.log_ndtr(np.minimum(lower, -upper))
        value = near + np.log(-np.expm1(far - near))
        at_upper, at_lower = (np.exp(self._log_density(z) - value) for z in (upper, lower))
        lower = np.where(np.isfinite(lower), lower, 0)
        m0, m1, m2, m3 = (at_upper * upper**power - at_lower * lower**power for power in range(4))
        return terms + np.array([value, m0, m1, -m1 - m0**2, -m2 - m0 * m1, -m3 - m1**2]) @ counts

    def _log_density(self, z: np.ndarray) -> np.ndarray:
        return -z * z / 2 - LOG_ROOT_TWO_PI


Family = ExtremeValue | Normal
