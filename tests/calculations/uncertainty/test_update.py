import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from calculations.errors import InputError
from calculations.kinds.update import KIND

PRIOR = {"gamma": {"shape": 1.53, "rate": 10.63}}


def update(**inputs):
    return KIND.calculate(KIND.inputs.parse(inputs))


def figures(law):
    return law.mean, law.q05, law.q95


def test_the_worked_example_of_nureg_cr_6823():
    found = update(prior=PRIOR, failures=1, exposure=4.89)
    assert figures(found.posterior) == approx((0.163015, 0.037805, 0.359642), abs=1e-6)
    assert (found.posterior.shape, found.posterior.rate) == approx((2.53, 15.52))
    assert figures(found.jeffreys) == approx((0.306748, 0.035976, 0.799052), abs=1e-6)
    assert (found.mtbf.lower, found.mtbf.upper) == approx((1 / 0.359642, 1 / 0.037805), rel=1e-4)
    assert not found.contradicts and found.notes == []


@pytest.mark.parametrize("prior", [None, {"gamma": {"shape": 0.5, "rate": 0}}])
def test_the_mtbf_bounds_of_the_nist_handbook(prior):
    found = update(prior=prior, failures=2, exposure=800)
    bounds = found.mtbf_bounds
    assert (bounds.lower, bounds.upper) == approx((127.069, 2251.229), abs=1e-3)
    assert found.posterior == found.jeffreys and found.prior is None
    assert "<svg" in KIND.charts(found)[0].svg() and len(KIND.sheets(found)[0].rows) == 2


def test_no_failure_gives_only_a_lower_bound():
    bounds = update(failures=0, exposure=1000).mtbf_bounds
    assert (bounds.lower, bounds.upper) == (approx(2000 / stats.chi2.ppf(0.95, 2)), None)


@given(st.floats(0.2, 1e5), st.floats(1e-3, 1e9))
def test_the_fit_recovers_a_gamma_from_its_quantiles(shape, rate):
    values = stats.gamma.ppf([0.05, 0.5, 0.95], shape, scale=1 / rate).tolist()
    quantiles = dict(zip(("q05", "q50", "q95"), values, strict=True))
    found = update(prior={"quantiles": quantiles}, failures=0, exposure=1 / (1 + shape) * rate)
    assert (found.prior.shape, found.prior.rate) == approx((shape, rate), rel=1e-4)
    assert [each.fitted for each in found.prior_fit] == approx(values, rel=1e-4)


def test_a_poor_fit_is_said():
    found = update(prior={"quantiles": {"q05": 1, "q50": 1.1, "q95": 50}}, failures=3, exposure=1)
    assert "only roughly" in found.notes[-1].text


@pytest.mark.parametrize(("failures", "exposure", "word"), [(9, 5, "hopeful"), (0, 500, "gloomy")])
def test_a_surprise_in_either_direction_is_a_warning(failures, exposure, word):
    found = update(prior=PRIOR, failures=failures, exposure=exposure)
    predicted = stats.nbinom(1.53, 10.63 / (10.63 + exposure))
    assert found.surprise == approx(2 * min(predicted.cdf(failures), predicted.sf(failures - 1)))
    assert found.contradicts and word in found.notes[0].text


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"failures": 1.5}, "failures: must be a whole number"),
        ({"exposure": 0}, "exposure: must be"),
        ({"prior": {}}, "prior: give either"),
        ({"prior": {"quantiles": {"q05": 2, "q50": 1, "q95": 3}}}, "prior.quantiles: .* must rise"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        update(**{"prior": PRIOR, "failures": 1, "exposure": 1} | change)
