import itertools
import json
import math
import random

import pytest

from calculations.errors import InputError
from calculations.kinds import KINDS
from calculations.methods.systems import at_least, component, copies
from calculations.methods.systems.example import QUESTION
from calculations.methods.systems.laws import Law
from tests.calculations.systems.models import random_component

KIND = KINDS["plan"]
MISSION = 3


def plan(document):
    return KIND.calculate(KIND.inputs.parse(document))


def every_option(stage):
    """Costs by counting the purchases, and reliabilities from the system solver."""
    life = Law.parse(stage["life"])
    choices = (stage["copies"], stage["burn_in"], [None, *stage["replace_every"]])
    for number, burn_in, period in itertools.product(*choices):
        units = copies(component("unit", life, burn_in=burn_in), number)
        visits = sum(k * period < MISSION for k in range(1, 9)) if period else 0
        started = number * (1 + visits) / component("unit", life).reliability(burn_in)
        cost = started * (stage["price"] + stage["burn_in_cost"] * burn_in)
        block = at_least(stage["at_least"], *units, replace_every=period)
        yield cost + visits * stage["replacement_cost"], block.reliability(MISSION)


@pytest.mark.parametrize("seed", range(12))
def test_against_every_combination(seed):
    rng = random.Random(seed)
    stages = {
        name: {
            "life": random_component(rng)["life"],
            "price": rng.randint(5, 50),
            "burn_in_cost": rng.randint(0, 3),
            "replacement_cost": rng.randint(0, 9),
            "at_least": rng.randint(1, 2),
            "copies": [2, 3],
            "burn_in": [0, 0.6],
            "replace_every": rng.sample([1, 1.3, 2, 3, 7], 2),
        }
        for name in "abc"
    }
    plans = [
        (sum(cost for cost, _ in picks), math.prod(reliability for _, reliability in picks))
        for picks in itertools.product(*map(every_option, stages.values()))
    ]
    target = 0.8 * max(reliability for _, reliability in plans)
    result = plan({"mission": MISSION, "target": target, "components": stages})

    assert result.meets_target
    assert result.best.cost == pytest.approx(min(cost for cost, r in plans if r >= target))
    assert result.best.cost == pytest.approx(sum(choice.cost for choice in result.best.choices))
    front, record = [], 0
    for cost, reliability in sorted(plans, key=lambda pair: (round(pair[0], 8), -pair[1])):
        if reliability > record * (1 + 1e-11):
            front.append(pytest.approx((cost, reliability)))
            record = reliability
    assert [(each.cost, each.reliability) for each in result.front] == front


def test_the_plc_and_sensor_question():
    best = plan(QUESTION).best
    choices = [(each.copies, each.burn_in, each.replace_every) for each in best.choices]
    assert choices == [(2, 0, None), (3, 2, 12)]
    assert best.cost == pytest.approx(2 * 400 + 6 * 213 / 167 * (40 + 2 * 4) + 60)
    assert best.reliability == pytest.approx((1 - 0.21625**2) * (1 - (19 / 167) ** 3) ** 2)


def test_a_target_out_of_reach_says_how_close_the_best_comes():
    stage = {"life": {"exponential": {"rate": math.log(2)}}, "price": 1, "copies": [1, 2, 3]}
    result = plan({"mission": 1, "target": 0.9, "components": {"a": stage}})
    assert (result.meets_target, result.best.cost) == (False, 3)
    assert result.shortfall == pytest.approx(0.025)
    assert "R = 0.875" in result.notes[0].text
    assert plan({"mission": 1, "target": 0.875, "components": {"a": stage}}).meets_target


def test_a_mission_that_nothing_survives():
    stage = {"life": {"counts": [1]}, "price": 1, "copies": [1, 2]}
    result = plan({"mission": 5, "target": 0.9, "components": {"a": stage}})
    assert (result.best.cost, result.best.reliability) == (1, 0)


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"burn_in": {"from": 0, "to": 18}}, "burn_in"),
        ({"burn_in": {"from": 0, "to": 1, "step": 1e-9}}, "burn_in"),
        ({"burn_in": [1, -1]}, "burn_in.1"),
        ({"copies": [1.5]}, "copies"),
        ({"at_least": 2}, "copies"),
        ({"replace_every": {"from": 0, "to": 3}}, "replace_every"),
        ({"replace_every": {"to": 3}}, "replace_every.from"),
        ({"price": -1}, "price"),
    ],
)
def test_bad_choices_are_refused_at_their_place(change, place):
    with pytest.raises(InputError) as raised:
        plan(QUESTION | {"components": {"sensor": QUESTION["components"]["sensor"] | change}})
    assert [problem.place for problem in raised.value.problems] == [f"components.sensor.{place}"]


def test_the_inputs_survive_storage():
    inputs = KIND.inputs.parse(QUESTION)
    stored = json.dumps(inputs.model_dump(mode="json", by_alias=True))
    assert KIND.inputs.parse(json.loads(stored)) == inputs
