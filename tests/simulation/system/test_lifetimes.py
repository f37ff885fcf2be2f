import json
import math
import random
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

from calculations.errors import InputError
from calculations.methods.systems.example import MODEL
from calculations.methods.systems.lives import evaluate
from calculations.methods.systems.solver import Solution
from simulation.engines.system import histories, lifetimes, sampling
from simulation.engines.system.running import run_trials
from tests.calculations.systems import models
from tests.calculations.systems.models import constant
from tests.simulation.system.trials import KIND, assert_share, near, simulate


@pytest.mark.parametrize("seed", range(10, 30))
def test_both_kernels_agree_with_the_exact_solver_on_random_models(seed):
    model = KIND.inputs.parse(models.random_model(random.Random(seed)) | {"horizon": 9})
    exact = evaluate(Solution(model).system, np.array(model.times)).R
    for by_events in (False, True):
        lives = run_trials(
            model, 30_000, np.random.default_rng(seed), by_events=by_events
        ).lifetimes
        for time, reliability in zip(model.times, exact, strict=True):
            assert_share(np.mean(lives > time), reliability, len(lives))


@pytest.mark.parametrize(
    ("life", "burn_in", "law"),
    [
        ({"exponential": {"mean": 3}}, 2, stats.expon(scale=3)),
        ({"weibull": {"scale": 5, "shape": 0.05}}, 0, stats.weibull_min(0.05, scale=5)),
        ({"weibull": {"scale": 5, "shape": 3}}, 9, stats.weibull_min(3, scale=5)),
        ({"lognormal": {"mu": 0, "sigma": 2}}, 0, stats.lognorm(2)),
        ({"lognormal": {"mu": 0, "sigma": 2}}, 1000, stats.lognorm(2)),
        ({"counts": [4, 1, 0, 2, 3]}, 0.5, stats.rv_histogram(([4, 1, 0, 2, 3], range(6)))),
    ],
)
def test_lives_follow_their_laws(life, burn_in, law):
    unit = {"life": life, "burn_in": burn_in}
    model = KIND.inputs.parse({"components": {"a": unit}, "structure": "a"})
    lives = run_trials(model, 100_000, np.random.default_rng(1)).lifetimes
    assert stats.kstest(law.sf(lives + burn_in) / law.sf(burn_in), "uniform").pvalue > 1e-3


@pytest.mark.parametrize("burn_in", [0, 0.5])
def test_weibull_lives_are_those_that_numpy_makes_of_the_same_bits(burn_in):
    unit = {"life": {"weibull": {"scale": 1e3, "shape": 0.25}}, "burn_in": burn_in}
    model = KIND.inputs.parse({"components": {"a": unit}, "structure": "a"})
    lives = run_trials(model, 256_000, np.random.default_rng(1)).lifetimes[::256]

    lane = np.random.SFC64()
    state = sampling.new_generators(np.random.default_rng(1))[::256].copy()
    lane.state = lane.state | {"state": {"state": state}}
    shares = ((lane.random_raw(1000) >> 12) + 0.5) / 2**52
    expected = 1e3 * ((burn_in / 1e3) ** 0.25 - np.log(shares)) ** 4
    assert lives + burn_in == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("model", "mttf"), [(models.bridge(), 995.2426), (models.stages(), 1542.4644)]
)
def test_mean_time_to_failure(model, mttf):
    result = simulate(model, 500_000)
    assert result.mttf == near(mttf, result.mttf_low, result.mttf_high)
    assert result.exact_mttf == pytest.approx(mttf, abs=5e-5)
    for point in result.curve:
        assert_share(point.reliability, point.exact, result.trials)


@pytest.mark.parametrize(
    ("model", "reliability"),
    [(MODEL, 0.8962043), (models.sensors_replaced_one_by_one(), 0.8802993)],
)
def test_the_plc_and_its_sensors(model, reliability):
    result = simulate(model, 200_000)
    assert_share(result.reliability[1], reliability, result.trials)
    assert result.exact_reliability[1] == pytest.approx(reliability, abs=5e-8)


def test_the_figures_are_those_of_the_saved_lifetimes():
    saved = {}
    result = simulate(MODEL, 700_000, on_lifetimes=saved.__setitem__)
    lives = np.concatenate(list(saved.values()))
    interval = stats.t.interval(0.95, len(lives) - 1, lives.mean(), stats.sem(lives))
    assert (result.mttf_low, result.mttf_high) == pytest.approx(interval, rel=1e-12)
    assert [at.reliability for at in result.curve] == [
        np.mean(lives > at.time) for at in result.curve
    ]


def test_a_supply_shared_by_standby_members_runs_from_the_start():
    members = [{"series": ["supply", "a"]}, {"series": ["supply", "b"]}]
    components = {"supply": {"life": {"weibull": {"scale": 2, "shape": 3}}}}
    components |= {"a": constant(1), "b": constant(1)}
    result = simulate({"times": [1.5], "components": components, "structure": {"standby": members}})
    assert_share(result.reliability[0], math.exp(-(0.75**3) - 1.5) * 2.5, result.trials)
    assert result.exact_reliability == []


def test_a_unit_shared_with_a_replaced_block_is_renewed_for_both():
    components = {"a": {"life": {"weibull": {"scale": 2, "shape": 3}}}, "b": constant(1)}
    structure = {"series": ["a", {"parallel": ["a", "b"], "replace_every": 1}]}
    result = simulate({"times": [4], "components": components, "structure": structure})
    assert_share(result.reliability[0], math.exp(-4 / 8), result.trials)


def test_no_failure_gives_a_bound():
    result = simulate({"times": [1], "components": {"a": constant(1e-12)}, "structure": "a"}, 1000)
    assert result.unreliability == [None]
    assert result.unreliability_high == [pytest.approx(1.96**2 / 1003.84, rel=1e-4)]
    assert result.exact_unreliability == [pytest.approx(1e-12, rel=1e-9, abs=0)]


def test_a_system_that_never_fails_still_ends_its_trials():
    unit = {"life": {"counts": [0, 0, 1]}, "replace_every": 2}
    result = simulate({"components": {"a": unit}, "structure": "a"}, 100)
    assert (result.censored, result.mttf, result.mttf_high) == (100, None, None)
    assert 0.95 * result.horizon < result.mttf_low < result.horizon


@pytest.mark.parametrize(
    ("unit", "settings", "place"),
    [
        (constant(1, repair={"counts": [1]}), {}, "horizon"),
        (constant(1, repair={"counts": [1]}), {"horizon": 1e9}, "horizon"),
        (constant(1, replace_every=1e-9), {"times": [1]}, "times"),
        (constant(1), {"horizon": 1, "times": [2]}, "times.0"),
        ({"life": {"firmware": {"tconst": 0}}}, {}, "components.a.life.firmware.tconst"),
        ({"life": {"firmware": {}}, "burn_in": 1}, {}, "components.a.burn_in"),
    ],
)
def test_what_cannot_be_simulated_is_refused_at_its_place(unit, settings, place):
    with pytest.raises(InputError) as raised:
        KIND.inputs.parse({"components": {"a": unit}, "structure": "a", **settings})
    assert [problem.place for problem in raised.value.problems] == [place]


def test_a_seed_gives_one_result_whatever_the_workers_and_the_order_of_keys():
    document = models.stages(8, repair={"counts": [1, 2]}) | {"horizon": 3000}
    stored = json.dumps(KIND.inputs.parse(document).model_dump(mode="json", by_alias=True))
    shuffled = json.loads(stored, object_pairs_hook=lambda pairs: dict(pairs[::-1]))
    assert simulate(shuffled, workers=3) == simulate(document) != simulate(document, seed=2)


def test_one_compilation_serves_every_model():
    for document in (MODEL, models.bridge(), models.stages(8, replace_every=900), models.stages()):
        simulate(document, 10)
    assert len(lifetimes._run.signatures) == len(histories._run.signatures) == 1


def test_all_but_the_trials_works_without_numba():
    device = {"life": {"firmware": {}}, "source": {"bench": 3}}
    document = {"time_unit": "second", "components": {"a": device}, "structure": "a"}
    summary = KIND.simulate(KIND.inputs.parse(document), 100, np.random.default_rng(1)).summary
    script = f"""
import sys
from collections import Counter
from simulation.kinds.system import KIND
inputs = KIND.inputs.parse({document})
KIND.estimate(inputs, {summary!r})
result = KIND.conclude(inputs, {summary!r}, 1)
print(len(KIND.charts(result)), result.sources, "numba" in sys.modules)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed == "1 {'a': {'bench': 3}} False\n"
