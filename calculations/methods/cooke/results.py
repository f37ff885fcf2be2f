"""What the classical model gives back."""

from typing import Any, Self, get_args

from pydantic import Field, model_validator

from calculations.language import gettext_noop as N_
from calculations.methods.cooke.inputs import Scale, Weighting
from calculations.schema import Note, Result

WEIGHTINGS: dict[Weighting, str] = {
    "equal": N_("Equal"),
    "given": N_("Facilitator's"),
    "global": N_("Global"),
    "global_optimised": N_("Global, optimised"),
    "item": N_("By item"),
    "item_optimised": N_("By item, optimised"),
}


class ExpertScore(Result):
    calibration: float | None = Field(title=N_("Calibration"))
    information: float | None = Field(title=N_("Information"))
    seeds_answered: int = Field(title=N_("Seeds answered"))
    bins: list[int] = Field(title=N_("True values in each bin"))
    """From below the lowest quantile to above the highest."""
    reason: str | None = Field(title=N_("Why undefined"))


class CookePool(Result):
    calibration: float | None = Field(None, title=N_("Calibration"))
    information: float | None = Field(None, title=N_("Information"))
    cutoff: float | None = Field(None, title=N_("Cut-off"))
    weights: dict[str, float] = Field({}, title=N_("Weight"))
    """By expert, summing to 1. Item weights differ between items, and this is their mean."""
    item_weights: dict[str, dict[str, float]] = Field({}, title=N_("Weights by item"))
    """For item weights only: by item, then by expert."""
    quantiles: dict[str, list[float] | None] = Field({}, title=N_("Quantiles"))
    """By item. Null where nobody with a weight answered it."""
    reason: str | None = Field(None, title=N_("Why undefined"))


class AssessedItem(Result):
    key: str = Field(title=N_("Item"))
    text: str = Field(title=N_("Question"))
    unit: str = Field(title=N_("Unit"))
    scale: Scale = Field(title=N_("Scale"))
    realization: float | None = Field(title=N_("True value"))
    answers: dict[str, list[float]] = Field(title=N_("Answers"))
    """The complete ones, by expert."""


class RobustnessCase(Result):
    """The tested pool, redone from the start without an expert or some seeds."""

    without: list[str] = Field(title=N_("Left out"))
    calibration: float | None = Field(title=N_("Calibration"))
    information: float | None = Field(title=N_("Information"))
    heaviest_expert: str | None = Field(title=N_("Heaviest expert"))
    heaviest_weight: float | None = Field(title=N_("Their weight"))
    shift: float | None = Field(title=N_("Largest shift of a target"))
    """The move of its pooled median, as a share of the pool's lowest-to-highest quantile range."""


class Robustness(Result):
    pool: Weighting = Field(title=N_("Pool tested for robustness"))
    experts: list[RobustnessCase] = Field(title=N_("Without an expert"))
    seeds: list[RobustnessCase] = Field(title=N_("Without seeds"))


class Cooke(Result):
    probabilities: list[float] = Field(title=N_("Probabilities"))
    seeds: int = Field(title=N_("Seeds"))
    seeds_counted: int = Field(title=N_("Fewest seeds answered, N"))
    expert_order: list[str] = Field(title=N_("Expert"))
    experts: dict[str, ExpertScore] = Field(title=N_("Experts"))
    pools: dict[Weighting, CookePool] = Field(title=N_("Pools"))
    items: list[AssessedItem] = Field(title=N_("Items"))
    robustness: Robustness = Field(title=N_("Robustness"))
    notes: list[Note] = Field(title=N_("Notes"))

    @model_validator(mode="after")
    def _restore_order(self) -> Self:
        """JSON objects have no order, and PostgreSQL does not keep the one they came in."""
        keys = [item.key for item in self.items]
        _arrange(self.pools, get_args(Weighting))
        by_expert: list[dict[str, Any]] = [self.experts, *(item.answers for item in self.items)]
        for pool in self.pools.values():
            _arrange(pool.quantiles, keys)
            _arrange(pool.item_weights, keys)
            by_expert += [pool.weights, *pool.item_weights.values()]
        for entries in by_expert:
            _arrange(entries, self.expert_order)
        return self


def _arrange(entries: dict[Any, Any], order: Any) -> None:
    for key in order:
        if key in entries:
            entries[key] = entries.pop(key)
