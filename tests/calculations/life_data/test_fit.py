import json
import math

import numpy as np
import pytest

from calculations.errors import InputError
from calculations.kinds.fit import KIND
from calculations.methods.life_data import Fit, FitInputs, fit
from calculations.tables.loading import load_inputs

pytestmark = pytest.mark.filterwarnings("error")


def fitted(**document):
    return fit(FitInputs.parse(document))


@pytest.mark.parametrize(
    "name", ["nist_8413", "shock_absorber", "bearing_cage", "heat_exchanger", "ic_lfp1370"]
)
def test_published_data_sets(reference, name):
    folder = reference / "life-data"
    inputs = load_inputs(KIND, (folder / f"{name}.csv").read_bytes(), name, {})
    result = fitted(**inputs).to_document()
    expected = json.loads((folder / "expected.json").read_text())[name]
    for law, figures in expected.items():
        found = result["fits"][law]
        assert found["loglik"] == pytest.approx(figures["loglik"], abs=1e-6)
        assert {key: found[key] for key in figures} == pytest.approx(figures, rel=1e-5)
    aics = {law: 2 * (len(each) - 1 - each["loglik"]) for law, each in expected.items()}
    assert [rank["law"] for rank in result["ranking"]] == sorted(aics, key=aics.get)
    assert result["best"] == min(aics, key=aics.get)


@pytest.mark.parametrize(
    ("times", "rate"),
    [
        (["50+", "80+", 100], 1 / 230),
        ([5, 5, 5], 1 / 5),
        ([7], 1 / 7),
        ([5, "5+"], 1 / 10),
        (["<10", "10+"], math.log(2) / 10),
    ],
)
def test_with_no_scatter_only_the_exponential_is_fitted(times, rate):
    result = fitted(times=times)
    assert (result.fits.weibull, result.fits.lognormal, result.best) == (None, None, "exponential")
    assert "no finite estimate" in result.fits.weibull_reason
    assert result.fits.exponential.rate == pytest.approx(rate)


def test_one_failure_is_enough_when_a_unit_outlives_it():
    assert fitted(times=[100, "101+"]).fits.weibull.shape > 100


def test_inspections_that_find_older_units_healthier_give_no_shape():
    result = fitted(times=["<10", "10+", "<20", "20+"], counts=[5, 5, 2, 8])
    assert "no older" in result.fits.weibull_reason
    assert result.best == "exponential"


def test_two_inspections_are_fitted_exactly():
    result = fitted(times=["<10", "10+", "<20", "20+"], counts=[2, 8, 5, 5], at=[10, 20])
    for law in (result.fits.weibull, result.fits.lognormal):
        assert [point.Q for point in law.curve] == pytest.approx([0.2, 0.5])


def test_units_only_ever_seen_failed_give_nothing():
    result = fitted(times=["<10", "<20"])
    assert (result.best, result.mtbf_lower) == (None, None)
    assert "seen working" in result.fits.exponential_reason


@pytest.mark.parametrize(
    "document", [{"times": ["100+"] * 10}, {"times": [">100"], "counts": [10]}]
)
def test_no_failure_gives_a_bound_and_no_estimate(document):
    result = fitted(**document)
    assert (result.best, result.ranking, result.fits.exponential) == (None, [], None)
    assert result.mtbf_lower == pytest.approx(333.81, abs=0.005)


def test_the_mtbf_bound_after_failures_is_the_chi_square_one():
    # 12.592 is the tabulated 95% point of χ² with 6 degrees of freedom.
    assert fitted(times=[10, 20, "70+"]).mtbf_lower == pytest.approx(200 / 12.592, rel=1e-4)


def test_three_failures_and_a_very_early_time():
    weibull = fitted(times=[10, 20, 30], at=[0, 1e-6]).fits.weibull
    assert (weibull.scale, weibull.shape) == pytest.approx((22.5859, 2.73857), rel=3e-6)
    assert [point.Q for point in weibull.curve] == pytest.approx([0, 7.26e-21], rel=1e-3, abs=0)


def test_every_band_stays_between_0_and_1():
    result = fitted(times=[10, 20, "30+", "40+"], at=[0, 1e-9, 5, 20, 40, 1e9])
    curves = [getattr(result.fits, rank.law).curve for rank in result.ranking]
    assert len(curves) == 3
    for point in sum(curves, result.observed):
        assert 0 <= point.R_lower <= point.R <= point.R_upper <= 1


def test_a_billion_units_are_not_expanded():
    result = fitted(lower=[0, 1], upper=[1, None], counts=[10**6, 999 * 10**6], at=[1])
    assert result.observed[0].R == result.fits.exponential.curve[0].R == pytest.approx(0.999)


def test_times_that_differ_only_in_their_last_digits():
    lognormal = fitted(times=[1e12, 1e12 + 100, 1e12 + 200]).fits.lognormal
    assert lognormal.sigma == pytest.approx(np.std([0, 1e-10, 2e-10]), rel=1e-4, abs=0)


def test_a_large_result_is_thinned_and_says_so():
    times = np.random.default_rng(0).weibull(2, 100_000)
    result = fitted(times=times.tolist(), time_unit="year")
    assert (result.best, result.time_unit) == ("weibull", "year")
    assert (result.observed[0].time, result.observed[-1].time) == (times.min(), times.max())
    assert f"{len(result.observed)} of its 100000 steps" in result.notes[0].text
    assert len(json.dumps(result.to_document())) < 50_000


@pytest.mark.parametrize("times", [[1e-50, 1e50], [1e-50, 1e-49, "1e50+"], ["0+"], ["0+", 1, 2]])
def test_extreme_results_can_be_stored(times):
    result = fitted(times=times)
    assert Fit.model_validate(result.to_document()) == result


@pytest.mark.parametrize(
    ("document", "place", "cause"),
    [
        ({"times": [-5, 10, 20]}, "times.0", "negative"),
        ({"times": [10, 0]}, "times.1", "time 0"),
        ({"times": [10, "-3+"]}, "times.1", "negative"),
        ({"times": [10, "soon"]}, "times.1", "not a finite number"),
        ({"times": [10, None]}, "times.1", "must be a number"),
        ({"times": [10, True]}, "times.1", "must be a number"),
        ({"times": [10, math.nan]}, "times.1", "must be a number"),
        ({"times": [10, 1e300]}, "times.1", "1e50"),
        ({"times": [1, 2], "counts": [1]}, "counts", "each row"),
        ({"times": [1], "counts": [0]}, "counts", "add up"),
        ({"times": [1], "counts": [-1]}, "counts.0", "at least"),
        ({"lower": [5], "upper": [4]}, "upper.0", "ends before"),
        ({"lower": [5, None], "upper": [5, None]}, "lower.1", "both"),
        ({"lower": [5]}, "upper", "required"),
        ({"times": [1], "lower": [1], "upper": [1]}, "times", "either"),
        ({}, "times", "either"),
    ],
)
def test_bad_input_is_named(document, place, cause):
    with pytest.raises(InputError) as refusal:
        fitted(**document)
    (problem,) = refusal.value.problems
    assert problem.place == place and cause in problem.cause


def test_a_likelihood_within_rounding_of_1_still_has_its_maximum():
    rate = fitted(times=["<1e6", "1e-9+"], counts=[3000, 40]).fits.exponential.rate
    assert rate == pytest.approx(math.log1p(3000 * 1e6 / (40 * 1e-9)) / 1e6)


def test_a_very_wide_interval_beside_a_tight_cluster():
    def shape(end):
        lower, upper = [1 - 8e-7, 1 + 1e-7, 1 - 7e-7, 0], [end, 1 + 1e-7, 1 - 7e-7, 1 + 2e-7]
        return fitted(lower=lower, upper=upper).fits.weibull.shape

    assert shape(400) == pytest.approx(shape(None), rel=1e-5)
