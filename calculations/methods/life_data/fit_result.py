"""What a fit returns. A figure too large for a float is `None`."""

from typing import Literal

from pydantic import Field

from calculations.language import gettext_noop as N_
from calculations.methods.life_data.likelihood import Law
from calculations.schema import Note, Result

Figure = Literal["scale", "shape", "mu", "sigma", "rate", "b10", "mean"]

LAW_NAMES: dict[Law, str] = {
    "weibull": N_("Weibull"),
    "lognormal": N_("Lognormal"),
    "exponential": N_("Exponential"),
}


class Bounds(Result):
    figure: Figure = Field(title=N_("Figure"))
    estimate: float | None = Field(title=N_("Estimate"))
    lower: float | None = Field(title=N_("Lower"))
    upper: float | None = Field(title=N_("Upper"))
    standard_error: float | None = Field(title=N_("Standard error"))


class Point(Result):
    time: float = Field(title=N_("Time"))
    Q: float = Field(title="Q")
    R: float = Field(title="R")
    R_lower: float | None = Field(title=N_("R, lower"))
    R_upper: float | None = Field(title=N_("R, upper"))


class ObservedPoint(Point):
    plotting_position: float = Field(title=N_("Plotted at Q"))


class FittedLaw(Result):
    b10: float | None = Field(title=N_("B10 life"))
    """The time by which a tenth of the units fail."""
    mean: float | None = Field(title=N_("Mean life"))
    loglik: float = Field(title=N_("Log-likelihood"))
    aic: float = Field(title="AIC")
    bounds: list[Bounds] = Field(title=N_("Confidence bounds"))
    """The parameters, then B10 and the mean."""
    curve: list[Point] = Field(title=N_("Reliability"))


# Pydantic lists the last base's fields first, and a reader looks for the parameters first.
class _WeibullParameters(Result):
    scale: float = Field(title=N_("Scale"))
    shape: float = Field(title=N_("Shape"))
    correlation: float = Field(title=N_("Their correlation"))


class _LognormalParameters(Result):
    mu: float = Field(title="μ")
    sigma: float = Field(title="σ")
    correlation: float = Field(title=N_("Their correlation"))


class _ExponentialParameters(Result):
    rate: float = Field(title=N_("Failure rate"))


class WeibullFit(FittedLaw, _WeibullParameters):
    """R(t) = exp(−(t / scale)^shape)."""


class LognormalFit(FittedLaw, _LognormalParameters):
    """ln T is normal, with mean mu and standard deviation sigma."""


class ExponentialFit(FittedLaw, _ExponentialParameters):
    """R(t) = exp(−rate · t)."""


class Fits(Result):
    weibull: WeibullFit | None = Field(None, title=LAW_NAMES["weibull"])
    weibull_reason: str | None = Field(None, title=N_("Why no Weibull"))
    lognormal: LognormalFit | None = Field(None, title=LAW_NAMES["lognormal"])
    lognormal_reason: str | None = Field(None, title=N_("Why no lognormal"))
    exponential: ExponentialFit | None = Field(None, title=LAW_NAMES["exponential"])
    exponential_reason: str | None = Field(None, title=N_("Why no exponential"))


class Rank(Result):
    law: Law = Field(title=N_("Law"))
    aic: float = Field(title="AIC")
    aic_gap: float = Field(title=N_("Above the best"))
    weight: float = Field(title=N_("Akaike weight"))


class Fit(Result):
    best: Law | None = Field(title=N_("Best law by AIC"))
    time_unit: str = Field(title=N_("Unit of time"))
    units: int = Field(title=N_("Units"))
    failures: int = Field(title=N_("Failures"))
    running: int = Field(title=N_("Still running"))
    longest_time: float = Field(title=N_("Longest time observed"))
    confidence: float = Field(title=N_("Confidence of the bounds"))
    mtbf_lower: float | None = Field(title=N_("One-sided lower MTBF bound, if exponential"))
    estimator: Literal["Kaplan–Meier", "Turnbull"] = Field(title=N_("Observed curve by"))
    notes: list[Note] = Field(title=N_("Notes"))
    ranking: list[Rank] = Field(title=N_("Ranking"))
    fits: Fits = Field(title=N_("Fit"))
    observed: list[ObservedPoint] = Field(title=N_("Observed curve"))
    """R just after each drop, with no law assumed."""
