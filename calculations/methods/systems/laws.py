"""The laws of a life or a repair, as a model states them."""

from typing import Annotated, Any, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.schema import Inputs

MOST_PERIODS = 5000
MOST_DRAWS = 5000
STORED_LAWS = ("forecast", "fit", "update")

# Far wider than any real figure, and narrow enough that no lifetime overflows.
Positive = Annotated[float, Field(gt=0, ge=1e-30, le=1e30)]
Amount = Annotated[float, Field(ge=0, le=1e30)]


class Sparse(Inputs):
    """Written without the choices that were not taken, so it is stored as it was given."""

    @model_serializer(mode="wrap")
    def _without_nulls(self, write: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {name: value for name, value in write(self).items() if value is not None}

    def the_one_of(self, *names: str) -> str:
        given = [name for name in names if getattr(self, name) is not None]
        if len(given) != 1:
            raise InputError(_("needs exactly one of {names}").format(names=", ".join(names)))
        return given[0]


class ExponentialLaw(Sparse):
    rate: Positive | None = None
    mean: Positive | None = None
    draws: list[Positive] | None = Field(None, min_length=1, max_length=MOST_DRAWS)
    """Equally likely rates, of which a simulation draws one for each trial."""

    @model_validator(mode="after")
    def _is_stated_once(self) -> Self:
        self.the_one_of("rate", "mean")
        return self

    @property
    def point_rate(self) -> float:
        return self.rate or 1 / (self.mean or 1)


class WeibullLaw(Inputs):
    scale: Positive
    shape: float = Field(ge=0.05, le=1000)


class LognormalLaw(Inputs):
    """The mean and the standard deviation of the natural logarithm of the time."""

    mu: float = Field(ge=-69, le=69)
    sigma: float = Field(ge=0.001, le=8)


class Law(Sparse):
    """Exactly one of these."""

    exponential: ExponentialLaw | None = None
    weibull: WeibullLaw | None = None
    lognormal: LognormalLaw | None = None
    counts: list[Amount] | None = Field(None, min_length=1, max_length=MOST_PERIODS)
    """Failures in each unit of time, of a batch that was tested until all had failed."""
    firmware: dict[str, Any] | None = None
    """The inputs of the simulation kind `firmware`. Only a simulation takes it."""

    @model_validator(mode="before")
    @classmethod
    def _is_resolved(cls, given: Any) -> Any:
        for name in STORED_LAWS:
            if isinstance(given, dict) and name in given:
                cause = _(
                    "a law from a stored result needs the server; "
                    "save the model there, or state the law itself"
                )
                raise InputError(cause, name)
        return given

    @model_validator(mode="after")
    def _is_one_law(self) -> Self:
        self.the_one_of(*type(self).model_fields)
        if self.counts and not any(self.counts):
            raise InputError(_("needs at least one failure"), "counts")
        return self

    @property
    def draws(self) -> list[float] | None:
        return self.exponential.draws if self.exponential else None
