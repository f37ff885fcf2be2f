"""Fit the three laws to censored life data, and rank them."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, field_validator, model_validator
from scipy import special

from calculations.errors import InputError, Problem
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.life_data.figures import describe, finite_or_none
from calculations.methods.life_data.fit_result import Fit, Fits, ObservedPoint, Rank
from calculations.methods.life_data.likelihood import FAMILIES, Law, Likelihood, NoEstimate
from calculations.methods.life_data.observations import (
    LONGEST,
    Confidence,
    Count,
    Observations,
    TimeUnit,
    find_faults,
    read_marked_time,
)
from calculations.methods.life_data.turnbull import ObservedCurve, estimate_curve
from calculations.schema import Inputs, Note
from calculations.tables.numbers import parse_typed_number

MOST_ROWS = 500_000
MOST_POINTS = 200
FEW_FAILURES = 10
CLEAR_AIC_GAP = 2

FEW = N_("With so few failures ({failures}), the bounds are rough, and tend to be too narrow.")
CLOSE = N_("The two best laws differ by only {gap} in AIC, so the data do not tell them apart.")
BEYOND = N_("The best law's B10 life lies beyond the longest time observed: it is extrapolated.")
THINNED = N_("The observed curve shows {shown} of its {steps} steps. The fits use every row.")
NO_BAND = N_("Intervals overlap, so the observed curve has no confidence band.")
UNSETTLED = N_("The observed curve had not fully converged. The fits do not depend on it.")


class FitInputs(Inputs):
    """Give either `times`, or `lower` and `upper`."""

    times: list[float | str] | None = Field(None, min_length=1, max_length=MOST_ROWS)
    """Times to failure. "50+" was still running at 50, and "<50" had failed by then."""
    lower: list[float | None] | None = Field(None, min_length=1, max_length=MOST_ROWS)
    """When each unit was last seen working. Null is 0."""
    upper: list[float | None] | None = None
    """When it was first seen failed: equal to lower for an exact time, null if still running."""
    counts: list[Count] | None = None
    """The units in each row. By default, one."""
    time_unit: TimeUnit = Field("hour", title=N_("Unit of time"))
    confidence: Confidence = Field(0.95, title=N_("Confidence of the bounds"))
    at: list[Annotated[float, Field(ge=0, le=LONGEST)]] = Field([], max_length=MOST_POINTS)
    """The times at which to give each law's R. By default, about ten that span the data."""

    @field_validator("times", mode="before")
    @classmethod
    def _are_numbers_or_text(cls, times: Any) -> Any:
        """Left to Pydantic, a bad entry is reported once for each type that it could have had."""
        for row, time in enumerate(times if isinstance(times, list) else []):
            is_number = isinstance(time, int | float | np.number) and -1e308 < time < 1e308
            if not (is_number or isinstance(time, str)):
                raise InputError(_("must be a number, or text such as “50+”"), str(row))
        return times

    @model_validator(mode="after")
    def _are_observations(self) -> Self:
        if (self.times is None) == (self.lower is None and self.upper is None):
            raise InputError(_("give either times, or lower and upper"), "times")
        if self.times is None and (self.lower is None or self.upper is None):
            raise InputError(_("is required"), "lower" if self.lower is None else "upper")
        rows = len(self.times or self.lower or [])
        for name in ("upper", "counts"):
            if getattr(self, name) is not None and len(getattr(self, name)) != rows:
                cause = _("needs one entry for each row, {count} in all")
                raise InputError(cause.format(count=rows), name)
        self.to_observations()
        return self

    def to_observations(self) -> Observations:
        if self.times is None:
            lower, upper = np.array(self.lower, float), np.array(self.upper, float)
            if (empty := np.isnan(lower) & np.isnan(upper)).any():
                raise InputError(
                    _("lower and upper cannot both be null"), f"lower.{empty.argmax()}"
                )
            lower[np.isnan(lower)], upper[np.isnan(upper)] = 0, np.inf
        else:
            lower, upper = np.array([_read_time(*entry) for entry in enumerate(self.times)]).T
            if faults := list(find_faults(lower, upper)):
                raise InputError.of(Problem(f"times.{each.row}", each.cause) for each in faults)
        return Observations.of(lower, upper, self.counts)


def fit(inputs: FitInputs) -> Fit:
    """Maximum likelihood for the Weibull, lognormal and exponential laws.

    >>> round(fit(FitInputs(times=[10, 20, 30])).fits.weibull.shape, 5)
    2.73857
    """
    data = inputs.to_observations()
    longest = float(data.last_seen.max())
    times = np.array(inputs.at) if inputs.at else _round_times(longest)
    found: dict[str, Any] = {}
    for law in FAMILIES:
        try:
            found[law] = describe(Likelihood(data).maximise(law), times, inputs.confidence)
        except NoEstimate as reason:
            found[f"{law}_reason"] = str(reason)
    fits = Fits(**found)
    ranking = _rank({law: found[law].aic for law in FAMILIES if law in found})
    curve = estimate_curve(data, inputs.confidence)
    observed, failures = _thin(curve), data.count(~data.is_running)

    def list_notes() -> Iterator[Note]:
        if ranking and failures < FEW_FAILURES:
            yield Note.of(FEW, failures=failures)
        if len(ranking) > 1 and ranking[1].aic_gap < CLEAR_AIC_GAP:
            yield Note.of(CLOSE, gap=round(ranking[1].aic_gap, 2))
        if ranking and (found[ranking[0].law].b10 or math.inf) > longest:
            yield Note.of(BEYOND)
        if len(observed) < len(curve.ends):
            yield Note.of(THINNED, shown=len(observed), steps=len(curve.ends))
        if np.isnan(curve.steps.lower).any():
            yield Note.of(NO_BAND)
        if not curve.has_settled:
            yield Note.of(UNSETTLED)

    return Fit(
        best=ranking[0].law if ranking else None,
        time_unit=inputs.time_unit,
        units=int(data.counts.sum()),
        failures=failures,
        running=data.count(data.is_running),
        longest_time=longest,
        confidence=inputs.confidence,
        mtbf_lower=_bound_mtbf(data, fits, inputs.confidence),
        estimator="Turnbull" if data.is_interval.any() else "Kaplan–Meier",
        notes=list(list_notes()),
        ranking=ranking,
        fits=fits,
        observed=observed,
    )


def _read_time(row: int, time: float | str) -> tuple[float, float]:
    try:
        return read_marked_time(time, parse_typed_number) if isinstance(time, str) else (time, time)
    except InputError as error:
        raise InputError(str(error), f"times.{row}") from None


def _round_times(longest: float) -> np.ndarray:
    """Steps of 1, 2 or 5 times a power of ten, up to the longest time or just past it."""
    power = math.floor(math.log10(longest or 1)) - 1
    step = next(step for step in (1, 2, 5, 10) if 12 * step * 10.0**power >= longest)
    count = math.ceil(longest / (step * 10.0**power) - 1e-9)
    return np.array([float(f"{step * number}e{power}") for number in range(1, count + 1)])


def _rank(aics: dict[Law, float]) -> list[Rank]:
    lowest = min(aics.values(), default=0)
    support = {law: math.exp((lowest - aic) / 2) for law, aic in aics.items()}
    return [
        Rank(law=law, aic=aic, aic_gap=aic - lowest, weight=support[law] / sum(support.values()))
        for law, aic in sorted(aics.items(), key=lambda pair: pair[1])
    ]


def _bound_mtbf(data: Observations, fits: Fits, confidence: float) -> float | None:
    """2T / χ²(2r + 2), which needs no failure. With intervals, T is unknown and the fit serves."""
    if not data.is_interval.any():
        failures = data.count(data.is_exact)
        return float(data.counts @ data.lower / special.gammaincinv(failures + 1, confidence))
    if fits.exponential is None:
        return None
    rate, error = fits.exponential.rate, fits.exponential.bounds[0].standard_error or math.inf
    return math.exp(-special.ndtri(confidence) * error / rate) / rate


def _thin(curve: ObservedCurve) -> list[ObservedPoint]:
    """Keep points that are even in Q, and as many that are even on probability paper."""
    steps = curve.steps
    middles = steps.Q - steps.f / 2
    kept = np.arange(len(middles))
    if len(kept) > MOST_POINTS:
        scales = middles, special.logit(middles)
        marks = [np.searchsorted(s, np.linspace(s[0], s[-1], MOST_POINTS // 2)) for s in scales]
        kept = np.unique(marks)
    # An exact failure is plotted halfway up its step. An inspection shows Q itself.
    positions = np.where(curve.starts == curve.ends, middles, steps.Q)
    return [
        ObservedPoint(
            time=curve.ends[at],
            Q=steps.Q[at],
            R=steps.R[at],
            R_lower=finite_or_none(steps.lower[at]),
            R_upper=finite_or_none(steps.upper[at]),
            plotting_position=positions[at],
        )
        for at in kept
    ]
