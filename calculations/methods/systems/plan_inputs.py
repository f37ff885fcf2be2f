"""The question that the planner answers: a mission, a target, prices and the allowed choices."""

import math
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    Field,
    TypeAdapter,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.systems.laws import Amount, Law, Positive, Sparse
from calculations.methods.systems.model import Source, TimeUnit, by_name, check_burn_in
from calculations.schema import Inputs

MOST_STAGES = 50
MOST_VALUES = 200
MOST_OPTIONS = 20_000
MOST_COPIES = 1000


class Span(Inputs):
    """From one value to another, both included."""

    start: Amount = Field(alias="from")
    to: Amount
    step: Positive = 1

    @model_validator(mode="after")
    def _is_short(self) -> Self:
        if self.to < self.start:
            raise InputError(_("must go from a lower to a higher value"))
        if (self.to - self.start) / self.step >= MOST_VALUES:
            raise InputError(_("has more than {most} values").format(most=MOST_VALUES))
        return self


_LISTED = Annotated[list[Amount], Field(max_length=MOST_VALUES)]
_LIST, _SINGLE = TypeAdapter[list[float]](_LISTED), TypeAdapter[float](Amount)


def _by_its_shape(given: Any, _validate: ValidatorFunctionWrapHandler) -> Any:
    if isinstance(given, dict):
        return Span.model_validate(given)
    return (_LIST if isinstance(given, list) else _SINGLE).validate_python(given)


Allowed = Annotated[_LISTED | Span | Amount, WrapValidator(_by_its_shape)]


def values_of(allowed: list[float] | Span | float) -> list[float]:
    if isinstance(allowed, Span):
        steps = math.floor((allowed.to - allowed.start) / allowed.step + 1e-9)
        return [float(f"{allowed.start + at * allowed.step:.12g}") for at in range(steps + 1)]
    return sorted(set(allowed)) if isinstance(allowed, list) else [allowed]


class Stage(Sparse):
    """A component, of which some copies run side by side. A choice is a value, list or span."""

    life: Law
    price: Amount
    burn_in_cost: Amount = 0
    """For each unit that enters burn-in, per unit of time."""
    replacement_cost: Amount = 0
    """For each scheduled replacement, beside the new units."""
    at_least: int = Field(1, ge=1, le=MOST_COPIES)
    """So many of the copies must work."""
    copies: Allowed = 1
    burn_in: Allowed = 0
    replace_every: Allowed = []
    """All the copies are replaced together. Never to replace them is always a choice."""
    source: Source | None = None

    @model_validator(mode="after")
    def _has_choices(self) -> Self:
        if self.life.firmware is not None:
            raise InputError(_("only a simulation takes a firmware device"), "life.firmware")
        copies, burn_ins = values_of(self.copies), values_of(self.burn_in)
        periods = values_of(self.replace_every)
        if not copies or any(n % 1 or not self.at_least <= n <= MOST_COPIES for n in copies):
            cause = _("must be whole numbers from {least} to {most}")
            raise InputError(cause.format(least=self.at_least, most=MOST_COPIES), "copies")
        if not burn_ins:
            raise InputError(_("needs at least one value"), "burn_in")
        check_burn_in(self.life, burn_ins[-1], "burn_in")
        if periods and periods[0] < 1e-30:
            raise InputError(_("must be above {gt}").format(gt=0), "replace_every")
        if len(copies) * len(burn_ins) * (len(periods) + 1) > MOST_OPTIONS:
            cause = _("its choices combine in more ways than the limit of {limit}")
            raise InputError(cause.format(limit=MOST_OPTIONS))
        return self


class PlanInputs(Inputs):
    description: str = Field("", max_length=500, title=N_("Remark"))
    """A remark, such as where the prices came from. The result repeats it."""
    time_unit: TimeUnit = Field("hour", title=N_("Unit of time"))
    mission: Positive = Field(title=N_("Mission time"))
    target: float = Field(gt=0, le=1, title=N_("Target reliability"))
    """The least R at the end of the mission."""
    components: Annotated[
        dict[str, Stage], Field(min_length=1, max_length=MOST_STAGES), AfterValidator(by_name)
    ]
    """The system needs every one of them."""
