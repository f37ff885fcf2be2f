"""A panel's rankings, with or without gaps, and how agreement on them falls by chance."""

import operator
from functools import reduce

import numpy as np
import scipy

from calculations.methods.permutation import arrangements, can_enumerate, upper_p


class CompleteRankings:
    """Every rater rated every item."""

    def __init__(self, ratings: np.ndarray) -> None:
        raters, items = ratings.shape
        self.ratings_per_item = float(raters)
        self.work_per_draw = raters * items
        # Doubled and centred, mid-ranks are whole numbers, so equal rank sums compare equal.
        self._ranks = (2 * scipy.stats.rankdata(ratings, axis=1) - (items + 1)).astype(np.int32)
        lengths = np.linalg.norm(self._ranks, axis=1)
        self._scales = np.divide(1, lengths, out=np.zeros(raters), where=lengths > 0)
        self._standard_sum = self._scales @ self._ranks
        # The same as 12 S / (m² (n³ − n) − m T).
        self._largest = raters * np.square(self._ranks, dtype=float).sum()
        self.w = float(self._w(self._ranks.sum(axis=0)))

    def _w(self, rank_sums: np.ndarray) -> np.ndarray:
        return np.square(rank_sums, dtype=float).sum(axis=-1) / self._largest

    def test(self, draws: int, rng: np.random.Generator) -> tuple[float, bool]:
        """W's permutation p, and whether it is exact."""
        # W ignores the order of the items, so one rater can stay put.
        first, *others = self._ranks
        enumerated = can_enumerate(others, draws)
        rank_sums = reduce(operator.iadd, arrangements(others, draws, rng)) + first
        return upper_p(self._w(rank_sums), self.w, enumerated=enumerated), enumerated

    def answers(self, rater: int) -> np.ndarray:
        return self._ranks[rater]

    def mean_spearman(self, rater: int, answers: np.ndarray) -> np.ndarray:
        """With the other raters, for each order of this rater's answers."""
        others = self._standard_sum - self._scales[rater] * self._ranks[rater]
        return np.einsum("ij,j", answers, others) * self._scales[rater] / (len(self._ranks) - 1)


class RankingsWithGaps:
    """Each pair of raters is compared on the items that both rated."""

    def __init__(self, ratings: np.ndarray) -> None:
        raters, items = ratings.shape
        self._rated = ~np.isnan(ratings)
        self.ratings_per_item = float(self._rated.sum() / items)
        self.work_per_draw = raters * raters * items * 2
        # A rater's distinct values are numbered from 1, and a gap is 0.
        levels = scipy.stats.rankdata(ratings, "dense", axis=1, nan_policy="omit")
        self._levels = np.nan_to_num(levels).astype(np.int32)
        self.w = float(self._w(self._levels))

    def _w(self, levels: np.ndarray) -> np.ndarray:
        total = weight = np.zeros(levels.shape[:-2])
        for rater in range(1, levels.shape[-2]):
            sums = _weighted_spearman(levels[..., [rater], :], levels[..., :rater, :])
            total, weight = total + sums[0], weight + sums[1]
        k = self.ratings_per_item
        with np.errstate(invalid="ignore"):  # no pair shares two items: W is NaN
            return (1 + total / weight * (k - 1)) / k

    def test(self, draws: int, rng: np.random.Generator) -> tuple[float, bool]:
        """W's permutation p, with the gaps left where they are, and whether it is exact."""
        rows = [self.answers(rater) for rater in range(len(self._levels))]
        orders = arrangements(rows, draws, rng)
        shuffled = np.stack([self._spread(*each) for each in enumerate(orders)], axis=1)
        null = np.concatenate([self._w(part) for part in _slices(shuffled, self._levels.size)])
        enumerated = can_enumerate(rows, draws)
        return upper_p(null, self.w, enumerated=enumerated), enumerated

    def answers(self, rater: int) -> np.ndarray:
        return self._levels[rater, self._rated[rater]]

    def mean_spearman(self, rater: int, answers: np.ndarray) -> np.ndarray:
        """With the other raters, for each order of this rater's answers."""
        others = np.delete(self._levels, rater, axis=0)
        parts = _slices(self._spread(rater, answers)[:, None, :], others.size)
        total, weight = np.hstack([_weighted_spearman(part, others) for part in parts])
        with np.errstate(invalid="ignore"):
            return total / weight

    def _spread(self, rater: int, answers: np.ndarray) -> np.ndarray:
        levels = np.zeros((len(answers), self._levels.shape[1]), np.int32)
        levels[:, self._rated[rater]] = answers
        return levels


def _slices(draws: np.ndarray, cells_per_draw: int) -> list[np.ndarray]:
    """Few enough draws at a time to stay in the processor's cache."""
    step = max(1, 50_000 // cells_per_draw)
    return [draws[start : start + step] for start in range(0, len(draws), step)]


def _weighted_spearman(one: np.ndarray, others: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Σ weight · ρ and Σ weight over the others. The weight is overlap − 1; an undefined ρ is 0."""
    shared = (one > 0) & (others > 0)
    left, right = _centred_ranks(one * shared), _centred_ranks(others * shared)
    lengths = np.sqrt(np.vecdot(left, left) * np.vecdot(right, right))
    rho = np.vecdot(left, right) / np.maximum(lengths, 1)
    weights = np.maximum(shared.sum(axis=-1) - 1, 0)
    return np.vecdot(weights, rho), weights.sum(axis=-1)


def _centred_ranks(levels: np.ndarray) -> np.ndarray:
    """Doubled mid-ranks about zero along the last axis, found by counting instead of sorting."""
    size = int(levels.max()) + 1
    rows = levels.reshape(-1, levels.shape[-1])
    slots = rows + size * np.arange(len(rows))[:, None]
    counts = np.bincount(slots.ravel(), minlength=size * len(rows)).reshape(-1, size)
    counts[:, 0] = 0
    through = counts.cumsum(axis=1)
    centred = (2 * through - counts - through[:, -1:]).astype(float)
    centred[:, 0] = 0
    return centred.take(slots).reshape(levels.shape)
