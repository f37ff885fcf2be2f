"""Calibration and information, and the weights that follow from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtrc, xlogy

from calculations.methods.cooke.distributions import Assessments, interpolate, with_ends

TIE = 1e-12  # of an item's range: a pool's quantiles carry rounding noise
DIGITS = 11


@dataclass(frozen=True)
class Scores:
    """Of each expert or pool. NaN for one that answered no seed."""

    calibration: np.ndarray
    information: np.ndarray
    seeds_counted: int
    """N, the fewest seeds that any expert answered."""

    @property
    def combined(self) -> np.ndarray:
        return self.calibration * self.information


def rounded(scores: np.ndarray) -> np.ndarray:
    """Without this, rounding noise would split experts whose scores are the same."""
    return np.array([float(f"{score:.{DIGITS - 1}e}") for score in scores.tolist()])


def information(edges: np.ndarray, masses: np.ndarray) -> np.ndarray:
    """Σ p ln(p (U − L) / width), against the uniform distribution on the item's range."""
    span = edges[..., -1:] - edges[..., :1]
    return np.log(masses * span / np.diff(edges)) @ masses


class Scorer:
    """Scores experts and pools on any choice of the seeds, reusing what no choice changes."""

    def __init__(self, assessments: Assessments) -> None:
        self.assessments = assessments
        self.information = information(assessments.edges, assessments.masses)
        self.seed_items = np.flatnonzero(assessments.is_seed)
        self.seeds = assessments.of_items(self.seed_items)
        self.all_seeds = np.arange(len(self.seed_items))
        self.bins = (self.seeds.truths[:, None, None] > self.seeds.quantiles).sum(axis=2)

    def score_experts(self, seeds: np.ndarray) -> Scores:
        counts = self.seeds.answered[seeds].sum(axis=0)
        fewest = int(counts[counts > 0].min()) if counts.any() else 0
        return self._score(self.bins[seeds], self.information[self.seed_items[seeds]], fewest)

    def score_pools(self, quantiles: np.ndarray, seeds: np.ndarray, counted: int) -> Scores:
        """`quantiles` is by seed, pool and probability."""
        ranges = self.seeds.ranges[seeds]
        truths = self.seeds.truths[seeds] - TIE * (ranges[:, 1] - ranges[:, 0])
        bins = (truths[:, None, None] > quantiles).sum(axis=2)
        informations = information(with_ends(quantiles, ranges), self.seeds.masses)
        return self._score(bins, informations, counted)

    def weights(self, experts: Scores, *, per_item: bool, cutoff: float = 0) -> np.ndarray:
        """By item and expert, not yet normalised."""
        informations = self.information if per_item else experts.information
        weights = np.where(experts.calibration >= cutoff, experts.calibration * informations, 0)
        return np.broadcast_to(np.nan_to_num(weights), self.information.shape)

    def best_cutoff(self, experts: Scores, seeds: np.ndarray, *, per_item: bool) -> float:
        """Lowering the cut-off adds experts in order, so a running sum gives every pool."""
        scored = np.flatnonzero(experts.calibration > 0)
        if not len(scored):
            return 0.0
        order = scored[np.argsort(-experts.calibration[scored], kind="stable")]
        falling = experts.calibration[order]
        last_of_tie = np.flatnonzero(np.diff(falling, append=0))

        weights = self.weights(experts, per_item=per_item)[np.ix_(self.seed_items[seeds], order)]
        sums = self._cdf_table[np.ix_(seeds, order)]
        sums *= weights[..., None]
        sums = sums.cumsum(axis=1, out=sums)[:, last_of_tie]
        wanted = sums[..., -1:] * self.seeds.probabilities
        above = (sums[:, :, None] >= wanted[..., None]).argmax(axis=3)
        knots = self.seeds.knots[seeds][:, None]
        quantiles = interpolate(
            wanted,
            *(np.take_along_axis(a, at, 2) for a in (sums, knots) for at in (above - 1, above)),
        )

        combined = rounded(self.score_pools(quantiles, seeds, experts.seeds_counted).combined)
        best = np.flatnonzero(np.nan_to_num(combined) == np.nan_to_num(combined).max())[-1]
        return float(falling[last_of_tie[best]])

    @cached_property
    def _cdf_table(self) -> np.ndarray:
        """By seed, expert and knot."""
        return np.ascontiguousarray(self.seeds.cdfs(self.seeds.knots).transpose(0, 2, 1))

    def _score(self, bins: np.ndarray, informations: np.ndarray, counted: int) -> Scores:
        masses, answered = self.seeds.masses, ~np.isnan(informations)
        hits = ((bins[..., None] == np.arange(len(masses))) & answered[..., None]).sum(axis=0)
        with np.errstate(invalid="ignore"):
            shares = hits / answered.sum(axis=0)[:, None]
            mean_information = np.nansum(informations, axis=0) / answered.sum(axis=0)
        divergence = xlogy(shares, shares / masses).sum(axis=1).clip(min=0)
        calibration = chdtrc(len(masses) - 1, 2 * counted * divergence)
        return Scores(rounded(calibration), mean_information, counted)
