"""Kendall W with 9,999 permutations, beside SciPy's vectorised permutation test."""

import timeit

import numpy as np
from scipy import stats

from calculations.methods.concordance import kendall_w

RATERS, ITEMS, DRAWS = 50, 30, 9999


def squared_rank_sums(*ranks: np.ndarray, axis: int) -> np.ndarray:
    return np.square(sum(ranks)).sum(axis=axis)


def with_scipy(ratings: np.ndarray) -> float:
    """At its best: ranked once, with a statistic that only orders the draws as W does."""
    return stats.permutation_test(
        stats.rankdata(ratings, axis=1),
        squared_rank_sums,
        permutation_type="pairings",
        vectorized=True,
        n_resamples=DRAWS,
        alternative="greater",
        rng=0,
    ).pvalue


def main() -> None:
    ratings = np.random.default_rng(0).integers(1, 10, (RATERS, ITEMS))
    contenders = {
        "scipy.stats.permutation_test": lambda: with_scipy(ratings),
        "Relphi, W": lambda: kendall_w(ratings, draws=DRAWS, per_rater=False).p,
        "Relphi, W and a test for each rater": lambda: kendall_w(ratings, draws=DRAWS).p,
    }
    seconds = {
        name: min(timeit.repeat(run, number=1, repeat=3)) for name, run in contenders.items()
    }
    peer = seconds["scipy.stats.permutation_test"]
    for name, run in contenders.items():
        print(f"{name:36} {seconds[name]:6.3f} s  {peer / seconds[name]:5.1f}×  p = {run():.4f}")


if __name__ == "__main__":
    main()
