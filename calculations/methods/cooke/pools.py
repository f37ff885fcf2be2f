"""One weighting, carried from the experts' scores to a scored pool."""

from dataclasses import dataclass

import numpy as np

from calculations.methods.cooke.inputs import Weighting
from calculations.methods.cooke.scoring import Scorer

# The search for a cut-off holds every expert's CDF at every knot of every seed.
LARGEST_TABLE = 10_000_000


def table_size(scorer: Scorer) -> int:
    seeds, experts, quantiles = scorer.seeds.quantiles.shape
    return seeds * experts * (experts * quantiles + 2)


@dataclass(frozen=True)
class Pool:
    """NaN stands for what is undefined."""

    cutoff: float | None
    weights: np.ndarray
    """By expert, summing to 1."""
    shares: np.ndarray
    """By item and expert."""
    quantiles: np.ndarray
    medians: np.ndarray
    calibration: float
    information: float


@dataclass(frozen=True)
class Pooling:
    weighting: Weighting
    cutoff: float = 0
    given: np.ndarray | None = None

    @property
    def needs_seeds(self) -> bool:
        return self.weighting not in ("equal", "given")

    @property
    def is_per_item(self) -> bool:
        return self.weighting.startswith("item")

    @property
    def is_optimised(self) -> bool:
        return self.weighting.endswith("optimised")

    def pool(self, scorer: Scorer, seeds: np.ndarray) -> Pool:
        assessments, experts = scorer.assessments, scorer.score_experts(seeds)
        cutoff = None
        if self.needs_seeds:
            cutoff = self.cutoff
            if self.is_optimised:
                cutoff = scorer.best_cutoff(experts, seeds, per_item=self.is_per_item)
            weights = scorer.weights(experts, per_item=self.is_per_item, cutoff=cutoff)
        else:
            each = self.given if self.weighting == "given" else 1.0
            weights = assessments.answered.any(axis=0, keepdims=True) * np.asarray(each)

        pooled = assessments.pool(weights, [*assessments.probabilities, 0.5])
        on_seeds = pooled[scorer.seed_items[seeds], None, :-1]
        scores = scorer.score_pools(on_seeds, seeds, experts.seeds_counted)
        shares = assessments.shares(weights)
        kept = np.delete(shares, np.delete(scorer.seed_items, seeds), axis=0)
        overall = np.nansum(kept, axis=0) if self.is_per_item else weights[0]
        return Pool(
            cutoff=cutoff,
            weights=overall / (overall.sum() or np.nan),
            shares=shares,
            quantiles=pooled[:, :-1],
            medians=pooled[:, -1],
            calibration=scores.calibration[0],
            information=scores.information[0],
        )
