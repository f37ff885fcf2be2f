"""Seeded random samples with every kind of censoring, against SciPy's laws and estimators."""

import numpy as np
import pytest
from scipy import differentiate, stats

from calculations.methods.life_data import FitInputs, fit
from calculations.methods.life_data.figures import restore

pytestmark = pytest.mark.filterwarnings("error", "ignore:The confidence interval is undefined")

# Each law in the terms in which its bounds are symmetric.
LAWS = {
    "weibull": lambda p: (stats.weibull_min, {"scale": np.exp(p[0]), "c": np.exp(p[1])}),
    "lognormal": lambda p: (stats.lognorm, {"scale": np.exp(p[0]), "s": np.exp(p[1])}),
    "exponential": lambda p: (stats.expon, {"scale": np.exp(-p[0])}),
}


def sample(seed, kinds=4, size=40):
    rng = np.random.default_rng(seed)
    lives = 100 * rng.weibull(rng.uniform(0.5, 4), size)
    kind = rng.integers(kinds, size=size)  # exact, running, interval, found failed
    lower = np.select([kind == 0, kind == 3], [lives, 0], lives * rng.uniform(0.5, 1, size))
    upper = np.select([kind == 0, kind == 1], [lives, np.inf], lives * rng.uniform(1, 2, size))
    return lower, upper, rng.integers(1, 4, size)


def fitted(lower, upper, counts, **settings):
    upper = np.where(np.isinf(upper), None, upper)
    return fit(FitInputs(lower=list(lower), upper=list(upper), counts=counts.tolist(), **settings))


def parameters(law, field="estimate"):
    values = [(each.figure, getattr(each, field)) for each in law.bounds[:-2]]
    return np.array([value if name == "mu" else np.log(value) for name, value in values])


def scipy_loglik(name, point, lower, upper, counts):
    law, shape = LAWS[name](np.asarray(point)[..., None])
    exact = lower == upper
    chances = law.sf(lower[~exact], **shape) - law.sf(upper[~exact], **shape)
    return law.logpdf(lower[exact], **shape) @ counts[exact] + np.log(chances) @ counts[~exact]


@pytest.mark.parametrize("seed", range(4))
def test_scipy_finds_the_same_weibull(seed):
    lower, upper, counts = sample(seed)
    data = stats.CensoredData(interval=np.repeat(np.c_[lower, upper], counts, axis=0))
    shape, _, scale = stats.weibull_min.fit(data, 1.5, scale=100, floc=0)
    weibull = fitted(lower, upper, counts).fits.weibull
    assert (weibull.scale, weibull.shape) == pytest.approx((scale, shape), rel=1e-4)


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("seed", range(8))
def test_the_maximum_and_its_bounds_match_numerical_derivatives(name, seed):
    data = sample(seed)
    found = getattr(fitted(*data, confidence=0.9, at=[50]).fits, name)
    point, factor = parameters(found), stats.norm.ppf(0.95)
    steps = {"initial_step": 1e-3, "order": 4, "maxiter": 1}

    def loglik(p):
        return scipy_loglik(name, p, *data)

    assert found.loglik == pytest.approx(loglik(point), abs=1e-9)
    assert differentiate.jacobian(loglik, point, **steps).df == pytest.approx(0, abs=1e-6)
    covariance = np.linalg.inv(-differentiate.hessian(loglik, point, **steps).ddf)
    margins = factor * np.sqrt(covariance.diagonal())
    assert parameters(found, "lower") == pytest.approx(point - margins, abs=1e-5)
    assert parameters(found, "upper") == pytest.approx(point + margins, abs=1e-5)

    def straighten(reliability):
        return stats.norm.isf(reliability) if name == "lognormal" else np.log(-np.log(reliability))

    def figures(p):
        law, shape = LAWS[name](p)
        b10, mean = law.ppf(0.1, **shape), law.mean(**shape)
        return np.array([np.log(b10), np.log(mean), straighten(law.sf(50, **shape))])

    slopes = differentiate.jacobian(figures, point, **steps).df
    margins = factor * np.sqrt((slopes @ covariance @ slopes.T).diagonal())
    (b10, mean), at_50 = found.bounds[-2:], found.curve[0]
    lowest = [np.log(b10.lower), np.log(mean.lower), straighten(at_50.R_upper)]
    highest = [np.log(b10.upper), np.log(mean.upper), straighten(at_50.R_lower)]
    assert lowest == pytest.approx(figures(point) - margins, abs=1e-5)
    assert highest == pytest.approx(figures(point) + margins, abs=1e-5)
    redrawn = restore(found).band(np.array([50]), 0.9).ravel()
    assert redrawn[1:] == pytest.approx([highest[2], lowest[2]])


@pytest.mark.parametrize("factor", [1e-9, 1e12])
@pytest.mark.parametrize("seed", range(3))
def test_the_unit_of_time_changes_nothing(seed, factor):
    lower, upper, counts = sample(seed)
    plain, scaled = fitted(lower, upper, counts), fitted(lower * factor, upper * factor, counts)
    assert scaled.fits.weibull.shape == pytest.approx(plain.fits.weibull.shape, rel=1e-10)
    for rank, scaled_rank in zip(plain.ranking, scaled.ranking, strict=True):
        assert (scaled_rank.law, scaled_rank.weight) == (rank.law, pytest.approx(rank.weight))
        b10, scaled_b10 = (getattr(each.fits, rank.law).bounds[-2] for each in (plain, scaled))
        assert scaled_b10.lower / factor == pytest.approx(b10.lower, rel=1e-10)


@pytest.mark.parametrize("width", [1e-4, 1e-6, 1e-13])
def test_narrow_intervals_fit_like_exact_times(width):
    lower, upper, counts = sample(0, kinds=2)
    exact, narrow = fitted(lower, upper, counts), fitted(lower, upper * (1 + width), counts)
    for name in LAWS:
        bounds = [parameters(getattr(each.fits, name), "lower") for each in (exact, narrow)]
        assert bounds[0] == pytest.approx(bounds[1], abs=width + 1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_kaplan_meier_with_ties(seed):
    lower, upper, counts = sample(seed, kinds=2)
    lower, upper = np.append(np.ceil(lower / 10), 1e4), np.append(np.ceil(upper / 10), np.inf)
    counts = np.append(counts, 1)
    times, reliability, low, high = zip(
        *((p.time, p.R, p.R_lower, p.R_upper) for p in fitted(lower, upper, counts).observed),
        strict=True,
    )
    data = stats.CensoredData(interval=np.repeat(np.c_[lower, upper], counts, axis=0))
    assert set(times) == set(lower[lower == upper])
    curve = stats.ecdf(data).sf
    assert reliability == pytest.approx(curve.evaluate(times))
    band = curve.confidence_interval(method="log-log")
    assert low == pytest.approx(band.low.evaluate(times))
    assert high == pytest.approx(band.high.evaluate(times))


@pytest.mark.parametrize("seed", range(10))
def test_no_shift_of_probability_improves_on_turnbulls_curve(seed):
    """The Kuhn–Tucker conditions, which prove a maximum as the likelihood is concave."""
    lower, upper, counts = sample(seed)
    result = fitted(lower, upper, counts)
    assert (result.estimator, result.observed[0].R_lower) == ("Turnbull", None)
    times = np.array([*(point.time for point in result.observed), np.inf])
    masses = np.diff([0, *(point.Q for point in result.observed), 1])

    def covers(moments):
        return ((lower < moments[:, None]) & (moments[:, None] <= upper)) | (
            upper == moments[:, None]
        )

    gains = covers(upper) @ (counts / (masses @ covers(times))) / counts.sum()
    assert gains.max() == pytest.approx(1, abs=1e-6)


def test_inspections_give_the_product_of_the_shares_that_survive():
    lower, upper = np.array([0, 1, 1, 2]), np.array([1, np.inf, 2, np.inf])
    observed = fitted(lower, upper, np.array([10, 40, 5, 45])).observed
    assert [(point.time, point.R) for point in observed] == [(1, 0.9), (2, pytest.approx(0.81))]
    assert observed[1].R_lower < 0.81 < observed[1].R_upper
