"""Share a device's allowed failure flow among its modules."""

from typing import Self

from pydantic import Field, model_validator

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.averages import Average, average_of, check_weights
from calculations.methods.forecast_inputs import MOST_EXPERTS
from calculations.methods.quantities import Amount, Positive
from calculations.schema import Inputs, Note, Result


class ModuleWeightsInputs(Inputs):
    counts: list[list[Amount | None]] = Field(min_length=1, max_length=MOST_EXPERTS)
    """The failures expected: a row per expert, a column per module. Null is no answer."""
    modules: list[str] | None = None
    a0: Positive | None = Field(None, title=N_("Allowed failure flow A0, per hour"))
    average: Average = Field("mean", title=N_("Average used"))
    expert_weights: list[Amount] | None = None

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        width = len(self.modules or self.counts[0])
        for expert, row in enumerate(self.counts):
            if len(row) != width or not row:
                cause = _("needs one count for each module, {count} in all")
                raise InputError(cause.format(count=max(width, 1)), f"counts.{expert}")
        check_weights(self.average, self.expert_weights, len(self.counts), "expert_weights")
        return self


class ModuleWeights(Result):
    modules: list[str] = Field(title=N_("Module"))
    counts: list[float | None] = Field(title=N_("Expected failures"))
    weights: list[float] | None = Field(title=N_("Weight"))
    shares: list[float] | None = Field(title=N_("Share"))
    rates: list[float] | None = Field(title=N_("Allowed rate, per hour"))
    average: Average = Field(title=N_("Average used"))
    reason: str | None = Field(title=N_("Why undefined"))
    notes: list[Note] = Field(title=N_("Notes"))


def module_weights(inputs: ModuleWeightsInputs) -> ModuleWeights:
    """w = N · m / Σ m for N modules with average counts m. A module may fail at A0 · w / N.

    >>> module_weights(ModuleWeightsInputs(counts=[[3, 1], [3, 1]])).weights
    [1.5, 0.5]
    """
    counts = [_average_count(column, inputs) for column in zip(*inputs.counts, strict=True)]
    known = [count for count in counts if count is not None]
    shares = reason = None
    if len(known) < len(counts):
        reason = N_("Some module has no count from any expert.")
    elif not sum(known):
        reason = N_("No failures are expected in any module.")
    else:
        shares = [count / sum(known) for count in known]
    gaps = sum(row.count(None) for row in inputs.counts)
    template = N_("Counts not given: {count}. Each module is averaged over those who answered.")
    return ModuleWeights(
        modules=inputs.modules or [str(number + 1) for number in range(len(counts))],
        counts=counts,
        weights=shares and [len(shares) * share for share in shares],
        shares=shares,
        rates=[inputs.a0 * share for share in shares] if shares and inputs.a0 else None,
        average=inputs.average,
        reason=reason,
        notes=[Note.of(template, count=gaps)] if gaps else [],
    )


def _average_count(column: tuple[float | None, ...], inputs: ModuleWeightsInputs) -> float | None:
    weights = inputs.expert_weights or [1.0] * len(column)
    given = [pair for pair in zip(column, weights, strict=True) if pair[0] is not None and pair[1]]
    if not given:
        return None
    counts, weights = map(list, zip(*given, strict=True))
    return average_of(counts, inputs.average, weights)
