"""What the expert method starts from: a device in service, and the experts' gains."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calculations.errors import InputError, Problem
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.averages import Average, check_weights
from calculations.methods.quantities import Amount, Positive, check_range, rescale_shares
from calculations.methods.resampling import (
    Resampler,
    ResamplingInputs,
    name_experts,
)
from calculations.schema import Inputs

MOST_EXPERTS = 5000

ExpertName = Annotated[str, Field(min_length=1, max_length=200)]


class GainRanges(Inputs):
    """The lowest and highest gain that an expert may give."""

    km_range: tuple[Positive, Positive] = (1, 2)
    gain_range: tuple[Positive, Positive] = (1, 10)

    @model_validator(mode="after")
    def _ranges_rise(self) -> Self:
        for name in ("km_range", "gain_range"):
            low, high = getattr(self, name)
            if low >= high:
                raise InputError(_("must go from a lower to a higher value"), name)
        return self


class Reference(Inputs):
    """What is known of the similar device in service. Each value yields its own indicator."""

    failure_rate: Positive | None = None
    """Ā, per hour."""
    failure_rate_upper: Positive | None = None
    """Ag, per hour."""
    mtbf: Positive | None = None
    """E*(T), in hours."""
    element_rate: Positive | None = None
    """λp, per hour."""

    @model_validator(mode="after")
    def _upper_is_higher(self) -> Self:
        if self.failure_rate_upper is not None:
            check_range(self.failure_rate_upper, self.failure_rate, None, "failure_rate_upper")
        return self


class GroupAnswer(Inputs):
    share: float = Field(ge=0, le=1)
    gain: Positive


class ForecastInputs(ResamplingInputs, GainRanges):
    mechanics: list[Positive] = Field([], max_length=MOST_EXPERTS)
    """Each mechanical expert's gain, Km_j."""
    electronics: list[list[GroupAnswer]] = Field([], max_length=MOST_EXPERTS)
    """For each electronics expert, the share and gain of each element group."""
    reference: Reference = Reference()
    mission_time: Positive | None = Field(None, title=N_("Mission time, hours"))
    average: Average = Field("mean", title=N_("Average used"))
    mechanics_weights: list[Amount] | None = None
    electronics_weights: list[Amount] | None = None
    mechanics_experts: list[ExpertName] | None = None
    electronics_experts: list[ExpertName] | None = None
    """A name that is in both lists is one person, who is resampled and left out as one."""

    def experts(self, role: str) -> list[str]:
        place = f"{role}_experts"
        return name_experts(getattr(self, place), len(getattr(self, role)), role[0].upper(), place)

    def resampler(self) -> Resampler:
        return Resampler(self.experts("mechanics") + self.experts("electronics"), self)

    @model_validator(mode="after")
    def _answers_are_allowed(self) -> Self:
        problems: list[Problem] = []
        gains = [(f"mechanics.{j}", km, self.km_range) for j, km in enumerate(self.mechanics)]
        for j, groups in enumerate(self.electronics):
            gains += [
                (f"electronics.{j}.{g}.gain", group.gain, self.gain_range)
                for g, group in enumerate(groups)
            ]
            try:
                rescale_shares([group.share for group in groups])
            except InputError as error:
                problems += error.within(f"electronics.{j}").problems
        for place, gain, (low, high) in gains:
            try:
                check_range(gain, low, high, place)
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError.of(problems)
        for role in ("mechanics", "electronics"):
            name = f"{role}_weights"
            check_weights(self.average, getattr(self, name), len(getattr(self, role)), name)
        self.resampler()
        return self
