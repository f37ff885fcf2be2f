"""Experts' quantiles as distributions, and their weighted mixtures."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

OVERSHOOT = 0.1


@dataclass(frozen=True)
class Assessments:
    """Log-scale items are held as logarithms. NaN is a gap, or the lack of a true value."""

    quantiles: np.ndarray
    """By item, expert and probability."""
    truths: np.ndarray
    probabilities: np.ndarray
    overshoot: float = OVERSHOOT

    def of_items(self, items: np.ndarray) -> Self:
        chosen = self.quantiles[items], self.truths[items]
        return type(self)(*chosen, self.probabilities, self.overshoot)

    def without_expert(self, expert: int) -> Self:
        """The expert keeps their place, so that the others keep their numbers."""
        quantiles = self.quantiles.copy()
        quantiles[:, expert] = np.nan
        return type(self)(quantiles, self.truths, self.probabilities, self.overshoot)

    @cached_property
    def answered(self) -> np.ndarray:
        return ~np.isnan(self.quantiles).any(axis=2)

    @cached_property
    def is_seed(self) -> np.ndarray:
        return ~np.isnan(self.truths) & self.answered.any(axis=1)

    @cached_property
    def masses(self) -> np.ndarray:
        return np.diff(self.probabilities, prepend=0, append=1)

    @cached_property
    def ranges(self) -> np.ndarray:
        """L and U of each item. Partial answers and the true value stretch them too."""
        given = np.column_stack([*self.quantiles.transpose(2, 0, 1), self.truths])
        low, high = np.fmin.reduce(given, axis=1), np.fmax.reduce(given, axis=1)
        margin = self.overshoot * (high - low)
        return np.column_stack([low - margin, high + margin])

    @cached_property
    def edges(self) -> np.ndarray:
        """L, the quantiles and U, by item and expert. All NaN for an incomplete answer."""
        edges = with_ends(self.quantiles, self.ranges)
        edges[~self.answered] = np.nan
        return edges

    @cached_property
    def knots(self) -> np.ndarray:
        """For each item, in order, the points between which every mixture is a straight line."""
        inner = self.edges[..., 1:-1].transpose(2, 0, 1)
        points = np.column_stack([*inner, self.ranges])
        return np.sort(np.fmin(points, self.ranges[:, 1:]), axis=1)

    def cdfs(self, points: np.ndarray) -> np.ndarray:
        """By item, point and expert, for points by item. 0 where there is no answer."""
        total = np.zeros((*points.shape, self.answered.shape[1]))
        for mass, start, density in zip(self.masses, *self._bins, strict=True):
            filled = points[..., None] - start
            filled *= density
            total += filled.clip(0, mass, out=filled)
        return total

    @cached_property
    def _bins(self) -> np.ndarray:
        """Where each bin starts, and its density, laid out for `cdfs`."""
        both = np.stack([self.edges[..., :-1], self.masses / np.diff(self.edges)])
        both[:, ~self.answered] = 0
        return np.ascontiguousarray(both.transpose(0, 3, 1, 2))[:, :, :, None]

    def shares(self, weights: np.ndarray) -> np.ndarray:
        """Weights that sum to 1 among those who answered each item. NaN where none has any."""
        given = np.where(self.answered, weights, 0)
        with np.errstate(invalid="ignore"):
            return given / given.sum(axis=1, keepdims=True)

    def pool(self, weights: np.ndarray, probabilities: ArrayLike | None = None) -> np.ndarray:
        """Quantiles of the weighted mean of the CDFs, by item. Bisects over the knots."""
        wanted = np.asarray(self.probabilities if probabilities is None else probabilities)
        shares, items = self.shares(weights)[..., None], np.arange(len(self.knots))[:, None]

        below = np.zeros((len(items), len(wanted)), int)
        above = below + self.knots.shape[1] - 1
        start, end = np.zeros(below.shape), np.ones(below.shape)
        while (above - below > 1).any():
            middle = (below + above) // 2
            reached = (self.cdfs(self.knots[items, middle]) @ shares)[..., 0]
            is_short = reached < wanted
            below, start = np.where(is_short, middle, below), np.where(is_short, reached, start)
            above, end = np.where(is_short, above, middle), np.where(is_short, end, reached)
        return interpolate(wanted, start, end, self.knots[items, below], self.knots[items, above])


def with_ends(quantiles: np.ndarray, ranges: np.ndarray) -> np.ndarray:
    ends = np.broadcast_to(ranges[:, None], (*quantiles.shape[:2], 2))
    return np.concatenate([ends[..., :1], quantiles, ends[..., 1:]], axis=2)


def interpolate(
    at: np.ndarray, start: np.ndarray, end: np.ndarray, first: np.ndarray, last: np.ndarray
) -> np.ndarray:
    with np.errstate(invalid="ignore", divide="ignore"):
        # Rounded, so that a quantile that falls on a knot is exactly that knot.
        fraction = ((at - start) / (end - start)).round(14)
    return (1 - fraction) * first + fraction * last


def pool_answers(
    answers: Sequence[Sequence[float]],
    probabilities: Sequence[float],
    *,
    log_scale: bool,
    weights: Sequence[float] | None = None,
    at: ArrayLike | None = None,
) -> list[float]:
    """One item's pooled quantiles, from the answers alone: no true value stretches the range.

    >>> [round(x, 6) for x in pool_answers([[1, 2, 3], [3, 4, 5]], [0.05, 0.5, 0.95],
    ...                                    log_scale=False, at=[0.5])]
    [3.0]
    """
    values = np.array([answers], float)
    one = Assessments(
        np.log(values) if log_scale else values, np.array([np.nan]), np.array(probabilities)
    )
    pooled = one.pool(np.ones(len(answers)) if weights is None else np.array(weights), at)[0]
    return (np.exp(pooled) if log_scale else pooled).tolist()
