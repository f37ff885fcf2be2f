"""From an estimate to the figures that engineers quote, and back again for the charts."""

import math
from typing import Any

import numpy as np

from calculations.methods.life_data.fit_result import (
    Bounds,
    ExponentialFit,
    Figure,
    FittedLaw,
    LognormalFit,
    Point,
    WeibullFit,
)
from calculations.methods.life_data.likelihood import Estimate, normal_factor


def describe(estimate: Estimate, times: np.ndarray, confidence: float) -> FittedLaw:
    """Positive figures get bounds that are symmetric in their logarithm, and so stay positive."""
    location, spread, family = estimate.location, estimate.spread, estimate.family
    sides = normal_factor(confidence) * np.array([0, -1, 1])

    def bound(figure: Figure, centre: float, error: np.ndarray) -> Bounds:
        values = np.append(centre + sides * error, error)
        if figure != "mu":
            with np.errstate(over="ignore", divide="ignore"):
                values = np.exp([*values[:3], centre + np.log(error)])
        value, lower, upper, deviation = map(finite_or_none, values)
        return Bounds(
            figure=figure, estimate=value, lower=lower, upper=upper, standard_error=deviation
        )

    location_error, spread_error = estimate.error(1, 0), estimate.error(0, 1)
    model: type[FittedLaw]
    if estimate.law == "weibull":
        model = WeibullFit
        bounds = [
            bound("scale", location, location_error),
            bound("shape", -math.log(spread), spread_error),
        ]
    elif estimate.law == "lognormal":
        model = LognormalFit
        bounds = [
            bound("mu", location, location_error),
            bound("sigma", math.log(spread), spread_error),
        ]
    else:
        model, bounds = ExponentialFit, [bound("rate", -location, location_error)]

    figures: dict[str, Any] = {"loglik": estimate.loglik}
    figures["aic"] = 2 * (len(bounds) - estimate.loglik)
    if model is not ExponentialFit:
        correlation = estimate.covariance[0, 1] / (location_error * spread_error)
        figures["correlation"] = -correlation if model is WeibullFit else correlation
    to_b10 = spread * float(family.quantile(0.1))
    to_mean, slope = family.log_mean(spread)
    bounds += [
        bound("b10", location + to_b10, estimate.error(1, to_b10)),
        bound("mean", location + to_mean, estimate.error(1, slope * spread)),
    ]
    figures |= {each.figure: each.estimate for each in bounds}
    return model(**figures, bounds=bounds, curve=_tabulate(estimate, times, confidence))


def restore(fitted: FittedLaw) -> Estimate:
    """The estimate behind a stored fit, from which its band can be drawn at any time."""
    first, second = (each.standard_error or 0 for each in fitted.bounds[:2])
    if isinstance(fitted, WeibullFit):
        covariance = _covariance(first / fitted.scale, second / fitted.shape, -fitted.correlation)
        location, spread = math.log(fitted.scale), 1 / fitted.shape
        return Estimate("weibull", location, spread, fitted.loglik, covariance)
    if isinstance(fitted, LognormalFit):
        covariance = _covariance(first, second / fitted.sigma, fitted.correlation)
        return Estimate("lognormal", fitted.mu, fitted.sigma, fitted.loglik, covariance)
    assert isinstance(fitted, ExponentialFit)
    covariance = _covariance(first / fitted.rate, 0, 0)
    return Estimate("exponential", -math.log(fitted.rate), 1, fitted.loglik, covariance)


def finite_or_none(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _tabulate(estimate: Estimate, times: np.ndarray, confidence: float) -> list[Point]:
    with np.errstate(divide="ignore", invalid="ignore"):
        z = np.where(times > 0, estimate.band(times, confidence), -np.inf)
    columns = times, estimate.family.unreliability(z[0]), *estimate.family.reliability(z)
    return [
        Point(time=time, Q=q, R=r, R_lower=lower, R_upper=upper)
        for time, q, r, lower, upper in zip(*columns, strict=True)
    ]


def _covariance(first: float, second: float, correlation: float) -> np.ndarray:
    return np.outer([first, second], [first, second]) * [[1, correlation], [correlation, 1]]
