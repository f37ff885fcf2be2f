import numpy as np
import pytest
from pytest import approx
from scipy import stats

from calculations.errors import InputError
from calculations.methods.element_rate import ElementRateInputs, element_rate
from calculations.methods.forecast import forecast
from calculations.methods.forecast_inputs import ForecastInputs

KM = [1.1, 1.9, 1.3, 1.5, 1.2, 1.6]
GAINS = [2, 7, 3, 4.5, 2.5, 6]
REFERENCE = {"failure_rate": 1e-5, "mtbf": 900, "element_rate": 3e-6}


def run(km=KM, gains=GAINS, **more):
    groups = [[{"share": 1, "gain": gain}] for gain in gains]
    inputs = {"mechanics": km, "electronics": groups, "reference": REFERENCE}
    return forecast(ForecastInputs.parse(inputs | more))


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("average", ["mean", "median"])
def test_intervals_match_scipys_bootstrap(paired, average):
    names = {f"{role}_experts": list("abcdef") for role in ("mechanics", "electronics") if paired}
    found = run(resamples=40_000, average=average, **names).mtbf_interval
    middle = getattr(np, average)
    expected = stats.bootstrap(
        (KM, GAINS),
        lambda km, gains, axis: 900 * middle(km, axis) * middle(gains, axis),
        paired=paired,
        confidence_level=0.9,
        method="percentile",
        n_resamples=40_000,
        rng=1,
    ).confidence_interval
    assert (found.low, found.high) == approx(tuple(expected), rel=0.02)


def test_the_seed_decides_the_interval():
    assert run(seed=1).a0_interval == run(seed=1).a0_interval != run(seed=2).a0_interval


def test_influence_is_the_forecast_without_that_expert():
    weights = [3, 1, 0, 2, 1, 1]
    common = {"average": "weighted", "mechanics_weights": [1] * 6}
    whole = run(electronics_weights=weights, **common)
    rest = run(gains=GAINS[1:], electronics_weights=weights[1:], **common)
    influence = {each.expert: each for each in whole.influence}
    for name in ("a0", "mtbf", "lambda_d"):
        assert getattr(influence["E1"], name) == approx(
            getattr(rest, name) / getattr(whole, name) - 1
        )
    assert (influence["E3"].a0, influence["M1"].lambda_d) == (0, 0)


def test_single_answers_give_no_interval_and_few_give_a_warning():
    found = run(km=[1.2, 1.4], gains=[3])
    assert found.lambda_d_interval is None and found.a0_interval.low < found.a0_interval.high
    assert found.influence[-1].a0 is None
    assert "too narrow" in found.interval_notes[-1].text
    assert ["disagreement only" in note.text for note in run().interval_notes] == [True]


def test_an_elements_interval_spans_what_two_experts_can_give():
    found = element_rate(ElementRateInputs(rate=12, gains=[2, 6], experts=["Ann", "Bo"]))
    assert dict(found.lambda_d_interval) == {"low": 2, "median": 3, "high": 6}
    assert [(each.expert, each.lambda_d) for each in found.influence] == [
        ("Ann", approx(-1 / 3)),
        ("Bo", 1),
    ]


def test_names_must_fit_the_answers():
    with pytest.raises(InputError, match="mechanics_experts: needs a different name"):
        run(mechanics_experts=list("aabcde"))
