"""The reliability curve that assumes no law: Turnbull's, of which Kaplan–Meier's is a case."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from calculations.methods.life_data.observations import Observations
from calculations.methods.life_data.product_limit import Steps, product_limit

MOST_STEPS = 300
TOLERANCE = 1e-10


class ObservedCurve(NamedTuple):
    """R drops somewhere between each start and end. Bands are NaN where intervals overlap."""

    starts: np.ndarray
    ends: np.ndarray
    steps: Steps
    has_settled: bool


def estimate_curve(data: Observations, confidence: float) -> ObservedCurve:
    starts, ends, first, stop = _find_innermost_intervals(data)
    failed, size = ~data.is_running, len(ends)
    if (stop - first)[failed].max(initial=1) == 1:
        starts, ends = starts[np.isfinite(ends)], ends[np.isfinite(ends)]
        failures = np.bincount(first[failed], data.counts[failed], len(ends))
        gone = np.cumsum(np.bincount(first + failed, data.counts, size))[: len(ends)]
        steps = product_limit(failures, data.counts.sum() - gone, confidence)
        return ObservedCurve(starts, ends, steps, has_settled=True)

    spans, rows = np.unique(first * (size + 1) + stop, return_inverse=True)
    shares = np.bincount(rows, data.counts) / data.counts.sum()
    q, has_settled = _maximise(spans // (size + 1), spans % (size + 1), shares, size)
    f, q = np.diff(q), q[1:]
    drops = np.isfinite(ends) & (f > TOLERANCE * q)
    unknown = np.full(drops.sum(), np.nan)
    steps = Steps(f[drops], q[drops], 1 - q[drops], unknown, unknown)
    return ObservedCurve(starts[drops], ends[drops], steps, has_settled)


def _find_innermost_intervals(data: Observations) -> tuple[np.ndarray, ...]:
    """The only places where R can drop, and the slice of them that each row covers."""
    times, ranks = np.unique(np.concatenate([data.lower, data.upper]), return_inverse=True)
    left, right = 2 * ranks.reshape(2, -1)
    left += ~data.is_exact  # a unit seen working at t fails just after t
    marks = np.flatnonzero(np.bincount(np.concatenate([2 * left, 2 * right + 1])))
    turns = np.flatnonzero(np.diff(marks % 2) == 1)  # a left end, and next a right end
    starts, ends = marks[turns] // 2, marks[turns + 1] // 2
    passed = np.cumsum(np.bincount(ends + 1, minlength=2 * len(times) + 1))
    return times[starts // 2], times[ends // 2], passed[left], passed[right + 1]


def _maximise(
    first: np.ndarray, stop: np.ndarray, shares: np.ndarray, size: int
) -> tuple[np.ndarray, bool]:
    """Q at each end, from 0 to 1. Alone, EM is slow, so convex minorant steps alternate with it."""

    def gather(at: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return np.bincount(at, weights, size + 1)

    def loglik(q: np.ndarray) -> float:
        with np.errstate(divide="ignore", invalid="ignore"):
            return shares @ np.log(q[stop] - q[first])

    q = np.linspace(0, 1, size + 1)
    for _ in range(MOST_STEPS):
        previous = q
        pull = shares / (q[stop] - q[first])
        masses = np.diff(q) * np.cumsum(gather(first, pull) - gather(stop, pull))[:-1]
        q = np.concatenate([[0], np.cumsum(np.maximum(masses, 0))])
        q /= q[-1]

        chances = q[stop] - q[first]
        pull = shares / chances
        slope = (gather(stop, pull) - gather(first, pull))[1:-1]
        curvature = (gather(stop, pull / chances) + gather(first, pull / chances))[1:-1]
        target = isotonic_regression(q[1:-1] + slope / curvature, weights=curvature).x
        target = np.concatenate([[0], target.clip(0, 1), [1]])
        to_beat = loglik(q)
        trials = ((1 - part) * q + part * target for part in (1, 0.5, 0.25, 0.1))
        q = next((trial for trial in trials if loglik(trial) >= to_beat), q)
        if np.abs(q - previous).max() < TOLERANCE:
            return q, True
    return q, False
