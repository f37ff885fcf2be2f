import math
import random

import numpy as np
import pytest
from scipy import linalg

from tests.calculations.systems import models
from tests.calculations.systems.models import constant
from tests.simulation.system.trials import KIND, assert_share, near, simulate

REPAIR = {"exponential": {"rate": 2}}


def repaired(structure, horizon=10, **components):
    return {"horizon": horizon, "components": components, "structure": structure}


@pytest.mark.parametrize(
    ("build", "availability"), [(models.bridge, 0.99603689), (models.stages, 0.99999370)]
)
def test_mean_availability_of_the_worked_models(build, availability):
    model = build(repair={"exponential": {"mean": 50}}) | {"horizon": 10_000}
    found = simulate(model, 100_000, workers=2).availability
    assert found.mean == near(availability, found.low, found.high)
    assert found.high - found.low < 0.3 * (1 - availability)


def test_one_unit_against_its_closed_forms():
    result = simulate(repaired("a", a=constant(0.5, repair=REPAIR)))
    outages, mean = result.outages, 0.8 + 0.2 * -math.expm1(-25) / 25
    assert (result.availability.exact, result.availability.long_run) == pytest.approx((mean, 0.8))
    assert (outages.exact_mtbf, outages.exact_per_trial) == pytest.approx((2, 5 * mean))
    assert outages.mtbf == near(2, outages.mtbf_low, outages.mtbf_high)
    assert outages.mttr == near((1 - mean) * 2 / mean, outages.mttr_low, outages.mttr_high)
    assert outages.failures == round(outages.per_trial * result.trials)
    assert [chart.name for chart in KIND.charts(result) if chart.svg()] == [
        "availability",
        "reliability",
    ]


@pytest.mark.parametrize("seed", range(12))
def test_random_structures_against_the_exact_availability(seed):
    rng = random.Random(seed)
    components = {name: constant(rng.uniform(0.2, 1), repair=REPAIR) for name in "abcd"}
    components["e"] = models.random_component(rng)
    structure = {"parallel": [{"series": [*"ae"]}, models.random_static(rng, [*"abcde"])]}
    result = simulate(repaired(structure, 5, **components), 20_000)
    found, outages = result.availability, result.outages
    for point in found.curve[::5]:
        assert_share(point.availability, point.exact, result.trials)
    assert found.mean == near(found.exact, found.low, found.high)
    assert outages.per_trial == near(
        outages.exact_per_trial, outages.per_trial_low, outages.per_trial_high
    )


def test_repaired_standby_with_a_switch_against_its_markov_chain():
    # Up with a spare; up with the other in repair; stuck beside a good spare; both in repair.
    rate, fix, p = 1, 2, 0.8
    moves = np.array(
        [
            [0, rate * p, rate * (1 - p), 0],
            [fix, 0, 0, rate],
            [fix, 0, 0, 0],
            [0, fix + fix * p, fix * (1 - p), 0],
        ]
    )
    chain = moves - np.diag(moves.sum(axis=1))
    pair = {"standby": [{"copies": 2, "of": "a"}], "switch": p}
    result = simulate(repaired(pair, a=constant(rate, repair=REPAIR)))
    for point in result.availability.curve[::5]:
        expected = linalg.expm(chain * point.time)[0, :2].sum()
        assert_share(point.availability, expected, result.trials)
    assert (result.availability.exact, result.availability.long_run) == (None, None)


def test_a_cold_unit_does_not_age():
    """Each `clock` lasts for one unit of running time, and the second waits for the first."""
    steady = {"lognormal": {"mu": 0, "sigma": 0.001}}
    half = {"lognormal": {"mu": math.log(0.6), "sigma": 0.001}}
    components = {"clock": {"life": steady}, "flaky": {"life": half, "repair": half}}
    structure = {"standby": [{"series": ["clock", "flaky"]}, {"copies": 1, "of": "clock"}]}
    result = simulate(repaired(structure, **components), 1000)
    assert result.mttf == pytest.approx(2, abs=0.001)


def test_the_intervals_cover_the_truth_as_often_as_they_say():
    model = KIND.inputs.parse(repaired("a", a=constant(0.1, repair=REPAIR)))
    truth = 1 / 21 * (1 + math.expm1(-21) / 21)
    rng = np.random.default_rng(1)
    estimates = [KIND.estimate(model, KIND.simulate(model, 300, rng).summary) for _ in range(400)]
    assert 0.92 < np.mean([each.low < truth < each.high for each in estimates]) < 0.98


def test_no_outage_gives_bounds():
    result = simulate(repaired("a", a=constant(1e-12, repair=REPAIR)), 1000)
    outages = result.outages
    assert (outages.failures, outages.mtbf, outages.unavailability) == (0, None, None)
    assert outages.mtbf_low == pytest.approx(10_000 / 3.688879)
    assert 0.99 < result.availability.low < 1


def test_each_figure_of_outages_has_a_row_with_its_interval_and_exact_value():
    result = simulate(repaired("a", a=constant(0.5, repair=REPAIR)), 1000)
    rows = {row[0]: row[1:] for row in KIND.sheets(result)[0].rows}
    found = result.outages
    assert rows["MTBF"] == [found.mtbf, found.mtbf_low, found.mtbf_high, pytest.approx(2)]
    assert rows["Availability in the long run"][-1] == pytest.approx(0.8)
