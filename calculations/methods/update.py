"""Correct a forecast failure rate with failures seen in the field."""

import math
from typing import Self

import numpy as np
from pydantic import Field, model_validator
from scipy.optimize import minimize_scalar
from scipy.special import betainc, gammaincinv

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.cooke.inputs import USUAL_PROBABILITIES, check_quantiles
from calculations.methods.quantities import Amount, Positive
from calculations.schema import Inputs, Note, Result

SURPRISE = 0.05
NOTABLE_MISFIT = 0.2
SHAPES = (0.02, 1e12)  # below, the 5% point underflows


class GammaPrior(Inputs):
    shape: float = Field(ge=SHAPES[0], le=SHAPES[1])
    rate: Amount
    """In the unit of the exposure."""


class QuantilePrior(Inputs):
    """The panel's 5%, 50% and 95% points of the failure rate."""

    q05: Positive
    q50: Positive
    q95: Positive

    @model_validator(mode="after")
    def _rise(self) -> Self:
        check_quantiles([self.q05, self.q50, self.q95], log_scale=True)
        return self


class RatePrior(Inputs):
    gamma: GammaPrior | None = None
    quantiles: QuantilePrior | None = None

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.gamma is None) == (self.quantiles is None):
            raise InputError(_("give either gamma or quantiles"))
        return self


class UpdateInputs(Inputs):
    prior: RatePrior | None = None
    """Null lets the data speak alone, through Jeffreys' prior."""
    failures: int = Field(ge=0, le=10**12, title=N_("Failures"))
    exposure: Positive = Field(title=N_("Operating time"))
    """Summed over all units. Rates are per its unit, and the MTBF is in it."""
    confidence: float = Field(0.9, ge=0.5, le=0.9999, title=N_("Confidence of the MTBF bounds"))


class RateDistribution(Result):
    """A gamma distribution."""

    mean: float = Field(title=N_("Mean"))
    q05: float = Field(title="5%")
    q50: float = Field(title="50%")
    q95: float = Field(title="95%")
    shape: float = Field(title=N_("Shape"))
    rate: float = Field(title=N_("Rate parameter"))

    @classmethod
    def gamma(cls, shape: float, rate: float) -> Self:
        q05, q50, q95 = gammaincinv(shape, USUAL_PROBABILITIES) / rate
        return cls(mean=shape / rate, q05=q05, q50=q50, q95=q95, shape=shape, rate=rate)


class MtbfRange(Result):
    estimate: float | None = Field(title=N_("Estimate"))
    lower: float = Field(title=N_("Lower bound"))
    upper: float | None = Field(title=N_("Upper bound"))
    reason: str | None = Field(None, title=N_("Why undefined"))


class FittedQuantile(Result):
    probability: float = Field(title=N_("Probability"))
    given: float = Field(title=N_("The panel's"))
    fitted: float = Field(title=N_("Fitted"))


class RateUpdate(Result):
    failures: int = Field(title=N_("Failures"))
    exposure: float = Field(title=N_("Operating time"))
    expected_failures: float | None = Field(title=N_("Failures that the prior expected"))
    surprise: float | None = Field(title=N_("Chance of data so far from the prior"))
    """Twice the smaller tail of the number of failures that the prior predicts."""
    contradicts: bool = Field(title=N_("The field contradicts the prior"))
    prior: RateDistribution | None = Field(title=N_("Prior"))
    """Null without a proper prior; so are `expected_failures` and `surprise`."""
    jeffreys: RateDistribution = Field(title=N_("Data alone"))
    posterior: RateDistribution = Field(title=N_("Updated"))
    confidence: float = Field(title=N_("Confidence of the MTBF bounds"))
    mtbf: MtbfRange = Field(title=N_("Updated MTBF"))
    """1 / the updated mean rate, and its credible bounds."""
    mtbf_bounds: MtbfRange = Field(title=N_("MTBF from the data alone"))
    """T / r, and the χ² bounds of a test that stops at a set time."""
    prior_fit: list[FittedQuantile] = Field(title=N_("Fit of the prior"))
    notes: list[Note] = Field(title=N_("Notes"))


def update(inputs: UpdateInputs) -> RateUpdate:
    """A gamma(a, b) prior with r failures in time T gives gamma(a + r, b + T).

    >>> prior = {"gamma": {"shape": 1.53, "rate": 10.63}}
    >>> round(update(UpdateInputs(prior=prior, failures=1, exposure=4.89)).posterior.mean, 6)
    0.163015
    """
    failures, exposure = inputs.failures, inputs.exposure
    given = inputs.prior.quantiles if inputs.prior else None
    shape, rate = 0.5, 0.0
    if given:
        shape, rate = fit_gamma([given.q05, given.q50, given.q95])
    elif inputs.prior and inputs.prior.gamma:
        shape, rate = inputs.prior.gamma.shape, inputs.prior.gamma.rate
    prior = RateDistribution.gamma(shape, rate) if rate > 1e-100 else None
    posterior = RateDistribution.gamma(shape + failures, rate + exposure)
    fit = [
        FittedQuantile(probability=p, given=value, fitted=getattr(prior, name))
        for p, (name, value) in zip(USUAL_PROBABILITIES, given or [], strict=False)
    ]
    surprise = _surprise(prior, failures, exposure) if prior else None
    contradicts = surprise is not None and surprise < SURPRISE
    tail = (1 - inputs.confidence) / 2
    notes = [_contradiction(failures, prior.mean * exposure)] if prior and contradicts else []
    return RateUpdate(
        failures=failures,
        exposure=exposure,
        expected_failures=prior.mean * exposure if prior else None,
        surprise=surprise,
        contradicts=contradicts,
        prior=prior,
        jeffreys=RateDistribution.gamma(0.5 + failures, exposure),
        posterior=posterior,
        confidence=inputs.confidence,
        mtbf=MtbfRange(
            estimate=1 / posterior.mean,
            lower=posterior.rate / gammaincinv(posterior.shape, 1 - tail),
            upper=posterior.rate / gammaincinv(posterior.shape, tail),
        ),
        mtbf_bounds=MtbfRange(
            estimate=exposure / failures if failures else None,
            lower=exposure / gammaincinv(failures + 1, 1 - tail),  # χ²(p; 2k) / 2
            upper=exposure / gammaincinv(failures, tail) if failures else None,
            reason=None if failures else N_("With no failure, the data give only a lower bound."),
        ),
        prior_fit=fit,
        notes=notes + _misfit(fit),
    )


def fit_gamma(quantiles: list[float]) -> tuple[float, float]:
    """The shape and rate whose quantiles are nearest, by least squares on the log axis."""

    def log_rates(log_shape: float) -> np.ndarray:
        return np.log(gammaincinv(math.exp(log_shape), USUAL_PROBABILITIES)) - np.log(quantiles)

    best = minimize_scalar(
        lambda log_shape: log_rates(log_shape).var(),
        bounds=np.log(SHAPES),
        method="bounded",
        options={"xatol": 1e-10},
    )
    return math.exp(best.x), math.exp(log_rates(best.x).mean())


def _surprise(prior: RateDistribution, failures: int, exposure: float) -> float:
    """Under a gamma prior the number of failures is negative binomial."""
    total = prior.rate + exposure
    at_most = betainc(prior.shape, failures + 1, prior.rate / total)
    at_least = betainc(failures, prior.shape, exposure / total) if failures else 1
    return float(min(1, 2 * at_most, 2 * at_least))


def _contradiction(failures: int, expected: float) -> Note:
    worse = N_(
        "The field contradicts the panel, which was too hopeful. Failures seen: {failures}; "
        "expected: about {expected}. Trust the data alone more than the updated rate."
    )
    better = N_(
        "The field contradicts the panel, which was too gloomy. Failures seen: {failures}; "
        "expected: about {expected}. Check that every failure is reported, and if so, trust "
        "the data alone more than the updated rate."
    )
    template = worse if failures > expected else better
    return Note.of(template, failures=failures, expected=float(f"{expected:.2g}"))


def _misfit(fit: list[FittedQuantile]) -> list[Note]:
    worst = max((abs(each.fitted / each.given - 1) for each in fit), default=0)
    template = N_(
        "A gamma distribution fits the panel's quantiles only roughly: one is off by {percent}%."
    )
    return [Note.of(template, percent=round(100 * worst))] if worst > NOTABLE_MISFIT else []
