import numpy as np
import pytest

from tests.simulation.system.trials import KIND, assert_share, near, simulate

RATES = np.linspace(0.1, 2, 200)


def uncertain(rates, **options):
    return {"life": {"exponential": {"rate": 1, "draws": list(rates)}}, **options}


def model(structure, **components):
    return {"times": [1], "components": components, "structure": structure}


@pytest.mark.parametrize("options", [{}, {"replace_every": 0.4}])
def test_all_copies_share_the_rate_of_their_trial(options):
    result = simulate(
        model({"parallel": [{"copies": 3, "of": "a"}]}, a=uncertain(RATES, **options))
    )
    each = 1 - (1 - np.exp(-RATES)) ** 3
    assert result.exact_reliability == [pytest.approx(each.mean())]
    assert_share(result.reliability[0], each.mean(), result.trials)
    assert result.exact_mttf == pytest.approx(np.mean(11 / 6 / RATES))
    assert result.mttf == near(result.exact_mttf, result.mttf_low, result.mttf_high)
    assert [*result.band_low, *result.band_high] == pytest.approx(np.sort(each)[[9, 189]])
    assert len(result.band) == len(result.curve)
    assert KIND.charts(result)[0].svg()


def test_lists_of_one_length_go_together_and_others_are_independent():
    components = {"a": uncertain([0.1, 3]), "b": uncertain([3, 0.1]), "c": uncertain([0.1, 0.2, 2])}
    result = simulate(model({"series": [*"abc"]}, **components))
    expected = np.exp(-3.1) * np.exp([-0.1, -0.2, -2]).mean()
    assert result.exact_reliability == [pytest.approx(expected)]
    assert_share(result.reliability[0], expected, result.trials)


def test_standby_copies_have_their_mixture():
    result = simulate(model({"standby": [{"copies": 2, "of": "a"}]}, a=uncertain(RATES)))
    assert result.exact_reliability == [pytest.approx(np.mean(np.exp(-RATES) * (1 + RATES)))]


def test_a_sample_of_too_many_scenarios_is_not_called_exact():
    result = simulate(model({"series": [*"ab"]}, a=uncertain(RATES), b=uncertain(RATES[1:])))
    each = np.exp(-np.add.outer(RATES, RATES[1:]))
    assert result.exact_reliability == []
    assert_share(result.reliability[0], each.mean(), result.trials)
    band = [*result.band_low, *result.band_high]
    assert band == pytest.approx(np.quantile(each, [0.05, 0.95]), rel=0.05)


def test_with_repair_the_band_comes_from_the_trials():
    unit = uncertain(RATES, repair={"exponential": {"rate": 2}})
    result = simulate(model("a", a=unit) | {"horizon": 2}, 200_000)
    band = [*result.band_low, *result.band_high]
    assert band == pytest.approx(np.exp(-RATES[[189, 9]]), abs=0.015)
    found = result.availability
    assert found.long_run == pytest.approx(np.mean(2 / (2 + RATES)))
    assert found.mean == near(found.exact, found.low, found.high)
