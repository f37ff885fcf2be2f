"""The allowed failure rate of an element that replaces known parts."""

import math
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.averages import Average, average_of, check_weights
from calculations.methods.forecast_inputs import MOST_EXPERTS, ExpertName
from calculations.methods.quantities import Amount, Positive, check_range
from calculations.methods.resampling import (
    PanelInterval,
    Resampler,
    ResamplingInputs,
    interval_notes,
    name_experts,
)
from calculations.schema import Inputs, Note, Result


class Part(Inputs):
    name: str = Field("", max_length=200)
    count: Amount
    rate: Amount
    """Of one part, per hour."""


class KnownElement(Inputs):
    """An element's rate λp: given as `rate`, or summed over `parts`."""

    rate: Positive | None = Field(None, title=N_("Rate of the known element λp, per hour"))
    parts: list[Part] = Field([], max_length=10_000)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.rate is None) == (not self.parts):
            raise InputError(_("give either the parts or the element's rate"), "parts")
        return self

    @property
    def lambda_p(self) -> float:
        return self.rate or math.fsum(part.count * part.rate for part in self.parts)


class ElementRateInputs(ResamplingInputs, KnownElement):
    gains: list[Positive] = Field(min_length=1, max_length=MOST_EXPERTS)
    """Each expert's gain for the new element."""
    gain_range: tuple[Positive, Positive] = (1, 10)
    average: Average = Field("mean", title=N_("Average used"))
    expert_weights: list[Amount] | None = None
    experts: list[ExpertName] | None = None

    @property
    def names(self) -> list[str]:
        return name_experts(self.experts, len(self.gains), "E", "experts")

    @model_validator(mode="after")
    def _gains_are_allowed(self) -> Self:
        for expert, gain in enumerate(self.gains):
            check_range(gain, *self.gain_range, place=f"gains.{expert}")
        check_weights(self.average, self.expert_weights, len(self.gains), "expert_weights")
        Resampler(self.names, self)
        return self


class GainInfluence(Result):
    expert: str = Field(title=N_("Expert"))
    lambda_d: float | None = Field(title=N_("Relative change in λd"))
    """When the expert is left out. Null if nobody else gave a gain."""


class ElementRate(Result):
    lambda_p: float = Field(title=N_("Rate of the known element λp, per hour"))
    gain: float = Field(title=N_("Gain k"))
    alpha_i: float = Field(title=N_("Coefficient of the new element αi"))
    lambda_d: float = Field(title=N_("Allowed rate of the new element λd, per hour"))
    average: Average = Field(title=N_("Average used"))
    lambda_d_interval: PanelInterval | None = Field(title=N_("Interval of λd"))
    """Null when it rests on a single answer."""
    confidence: float = Field(title=N_("Coverage of the intervals"))
    influence: list[GainInfluence] = Field(title=N_("Without each expert"))
    interval_notes: list[Note] = Field(title=N_("About the intervals"))


def element_rate(inputs: ElementRateInputs, resampler: Resampler | None = None) -> ElementRate:
    """λd = λp / k, where k is the experts' average gain.

    >>> element_rate(ElementRateInputs(rate=3e-6, gains=[5, 7])).lambda_d
    5e-07
    """
    gain = average_of(inputs.gains, inputs.average, inputs.expert_weights)
    resampler = resampler or Resampler(inputs.names, inputs)
    varied = vary_element_rate(inputs, resampler)
    return ElementRate(
        lambda_p=inputs.lambda_p,
        gain=gain,
        alpha_i=1 / gain,
        lambda_d=inputs.lambda_p / gain,
        average=inputs.average,
        lambda_d_interval=resampler.interval(varied),
        confidence=resampler.settings.confidence,
        influence=gain_influence(varied, resampler),
        interval_notes=interval_notes([inputs.expert_weights or [1] * len(inputs.gains)]),
    )


def vary_element_rate(inputs: ElementRateInputs, resampler: Resampler) -> np.ndarray:
    gains = resampler.variants(inputs.names, inputs.gains, inputs.average, inputs.expert_weights)
    return inputs.lambda_p / gains


def gain_influence(varied: np.ndarray, resampler: Resampler) -> list[GainInfluence]:
    changes = resampler.changes(varied)
    return [GainInfluence(expert=expert, lambda_d=change) for expert, change in changes.items()]
