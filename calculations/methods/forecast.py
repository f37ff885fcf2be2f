"""The expert method: a device in service, scaled by how much better the new one should be."""

import math

import numpy as np
from pydantic import Field

from calculations.language import gettext_noop as N_
from calculations.methods.averages import Average, average_of
from calculations.methods.forecast_inputs import ForecastInputs
from calculations.methods.quantities import rescale_shares
from calculations.methods.resampling import (
    ExpertInfluence,
    PanelInterval,
    Resampler,
    interval_notes,
)
from calculations.schema import Note, Result, Seed

NOTABLE_GAP = 0.1


class Missing(Result):
    indicator: str = Field(title=N_("Indicator"))
    reason: str = Field(title=N_("Why undefined"))


class Forecast(Result):
    km: float | None = Field(title=N_("Mechanical gain Km"))
    alpha_k: float | None = Field(title=N_("Construction coefficient αk"))
    alpha_e: float | None = Field(title=N_("Element coefficient αe"))
    ke: float | None = Field(title=N_("Element gain Ke"))
    a0: float | None = Field(title=N_("Allowed failure flow A0, per hour"))
    a0_upper: float | None = Field(title=N_("A0 from the upper limit, per hour"))
    mtbf: float | None = Field(title=N_("Required time between failures E(T0), hours"))
    lambda_p: float | None = Field(title=N_("Rate of the known element λp, per hour"))
    alpha_i: float | None = Field(title=N_("Coefficient of the new element αi"))
    lambda_d: float | None = Field(title=N_("Allowed rate of the new element λd, per hour"))
    mission_time: float | None = Field(title=N_("Mission time, hours"))
    reliability: float | None = Field(title=N_("Reliability over the mission"))
    average: Average = Field(title=N_("Average used"))
    a0_interval: PanelInterval | None = Field(title=N_("Interval of A0"))
    """Null without the indicator, or when it rests on single answers. So are the other two."""
    mtbf_interval: PanelInterval | None = Field(title=N_("Interval of E(T0)"))
    lambda_d_interval: PanelInterval | None = Field(title=N_("Interval of λd"))
    confidence: float = Field(title=N_("Coverage of the intervals"))
    seed: Seed = Field(title=N_("Seed"))
    alpha_e_per_expert: list[float] = Field(title=N_("αe of each expert"))
    ke_per_expert: list[float] = Field(title=N_("Ke of each expert"))
    influence: list[ExpertInfluence] = Field(title=N_("Without each expert"))
    interval_notes: list[Note] = Field(title=N_("About the intervals"))
    missing: list[Missing] = Field(title=N_("Missing indicators"))
    notes: list[Note] = Field(title=N_("Notes"))


def forecast(inputs: ForecastInputs, resampler: Resampler | None = None) -> Forecast:
    """A0 = Ā · αe · αk and E(T0) = E*(T) · Km · Ke.

    Km averages the mechanical gains and αk = 1 / Km. Over the element groups, each electronics
    expert gives Σ share / gain and Σ share · gain; their averages are αe and Ke. Figures that
    share a `resampler` are computed on the same resampled panels.

    >>> forecast(ForecastInputs(mechanics=[1.2, 1.5, 1.3])).alpha_k
    0.75
    """
    coefficients, gains = _per_expert(inputs)
    km = alpha_k = alpha_e = ke = None
    if inputs.mechanics:
        km = average_of(inputs.mechanics, inputs.average, inputs.mechanics_weights)
        alpha_k = 1 / km
    if inputs.electronics:
        alpha_e = average_of(coefficients, inputs.average, inputs.electronics_weights)
        ke = average_of(gains, inputs.average, inputs.electronics_weights)

    reference = inputs.reference
    a0 = _product(reference.failure_rate, alpha_e, alpha_k)
    expected_failures = _product(a0, inputs.mission_time)
    resampler = resampler or inputs.resampler()
    varied = vary_forecast(inputs, resampler)
    changes = {name: resampler.changes(varied.get(name)) for name in ("a0", "mtbf", "lambda_d")}
    return Forecast(
        km=km,
        alpha_k=alpha_k,
        alpha_e=alpha_e,
        ke=ke,
        a0=a0,
        a0_upper=_product(reference.failure_rate_upper, alpha_e, alpha_k),
        mtbf=_product(reference.mtbf, km, ke),
        lambda_p=reference.element_rate,
        alpha_i=alpha_e,
        lambda_d=_product(reference.element_rate, alpha_e),
        mission_time=inputs.mission_time,
        reliability=None if expected_failures is None else math.exp(-expected_failures),
        average=inputs.average,
        a0_interval=resampler.interval(varied.get("a0")),
        mtbf_interval=resampler.interval(varied.get("mtbf")),
        lambda_d_interval=resampler.interval(varied.get("lambda_d")),
        confidence=resampler.settings.confidence,
        seed=resampler.settings.seed,
        alpha_e_per_expert=coefficients,
        ke_per_expert=gains,
        influence=[
            ExpertInfluence(expert=expert, **{name: changes[name][expert] for name in changes})
            for expert in resampler.places
            if changes.keys() & varied.keys()
        ],
        interval_notes=interval_notes(
            getattr(inputs, f"{role}_weights") or [1] * len(getattr(inputs, role))
            for role in ("mechanics", "electronics")
            if changes.keys() & varied.keys()
        ),
        missing=_missing(inputs),
        notes=_two_means_differ(_product(alpha_e, ke)),
    )


def vary_forecast(inputs: ForecastInputs, resampler: Resampler) -> dict[str, np.ndarray]:
    """The variants (see `Resampler`) of αe, A0, E(T0) and λd, as far as they are defined."""

    def vary(role: str, values: list[float]) -> np.ndarray:
        weights = getattr(inputs, f"{role}_weights")
        return resampler.variants(inputs.experts(role), values, inputs.average, weights)

    if not inputs.electronics:
        return {}
    reference, (coefficients, gains) = inputs.reference, _per_expert(inputs)
    varied = {"alpha_e": vary("electronics", coefficients)}
    if reference.element_rate:
        varied["lambda_d"] = reference.element_rate * varied["alpha_e"]
    if inputs.mechanics:
        km = vary("mechanics", inputs.mechanics)
        if reference.failure_rate:
            varied["a0"] = reference.failure_rate * varied["alpha_e"] / km
        if reference.mtbf:
            varied["mtbf"] = reference.mtbf * km * vary("electronics", gains)
    return varied


def _per_expert(inputs: ForecastInputs) -> tuple[list[float], list[float]]:
    coefficients, gains = [], []
    for groups in inputs.electronics:
        pairs = list(zip(rescale_shares([each.share for each in groups]), groups, strict=True))
        coefficients.append(math.fsum(share / group.gain for share, group in pairs))
        gains.append(math.fsum(share * group.gain for share, group in pairs))
    return coefficients, gains


def _product(*factors: float | None) -> float | None:
    known = [factor for factor in factors if factor is not None]
    return math.prod(known) if len(known) == len(factors) else None


def _missing(inputs: ForecastInputs) -> list[Missing]:
    reference = inputs.reference
    both = "a0 a0_upper mtbf reliability"
    no_reference = N_("Its reference value was not given.")
    needs = [
        (inputs.mechanics, f"km alpha_k {both}", N_("No mechanical expert answered.")),
        (
            inputs.electronics,
            f"alpha_e ke alpha_i lambda_d {both}",
            N_("No electronics expert gave a complete answer."),
        ),
        (reference.failure_rate, "a0 reliability", no_reference),
        (reference.failure_rate_upper, "a0_upper", no_reference),
        (reference.mtbf, "mtbf", no_reference),
        (reference.element_rate, "lambda_p lambda_d", no_reference),
        (inputs.mission_time, "reliability", N_("No mission time was given.")),
    ]
    reasons: dict[str, str] = {}
    for given, indicators, reason in needs:
        for indicator in [] if given else indicators.split():
            reasons.setdefault(indicator, reason)
    return [Missing(indicator=name, reason=reason) for name, reason in reasons.items()]


def _two_means_differ(ratio: float | None) -> list[Note]:
    if ratio is None or ratio <= 1 + NOTABLE_GAP:
        return []
    template = N_(
        "Ke is {percent}% above 1/αe, so E(T0) is that much more hopeful than A0. Both come from "
        "the same gains: Ke is their arithmetic mean, and 1/αe their harmonic mean."
    )
    return [Note.of(template, percent=round(100 * (ratio - 1)))]
