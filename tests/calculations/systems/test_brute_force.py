"""The exact solver against a sum over every state of the units."""

import itertools
import math
import random

import pytest
from scipy import stats

from calculations.methods.systems.analysis import analyse
from calculations.methods.systems.model import SystemModel
from tests.calculations.systems import models


def works(block, up):
    if isinstance(block, str):
        return block in up
    if "network" in block:
        reached = {"in"}
        for _ in block["network"]:
            reached |= {b for a, b in block["network"] if a in reached and b in {*up, "out"}}
        return "out" in reached
    members = block.get("series") or block.get("parallel") or block["of"]
    needed = len(members) if "series" in block else block.get("at_least", 1)
    return sum(works(member, up) for member in members) >= needed


def chance(states, reliabilities):
    return math.fsum(
        math.prod(r if name in up else 1 - r for name, r in reliabilities.items()) for up in states
    )


@pytest.mark.parametrize("seed", range(60))
def test_random_structures_with_shared_units(seed):
    rng = random.Random(seed)
    names = list("abcdefg"[: rng.randint(2, 7)])
    rates = {name: rng.choice([0.2, rng.uniform(0.01, 2)]) for name in names}
    structure = models.random_static(rng, names)
    components = {name: models.constant(rate) for name, rate in rates.items()}
    result = analyse(
        SystemModel.parse({"times": [1], "components": components, "structure": structure})
    )

    states = [up for size in range(8) for up in itertools.combinations(names, size)]
    working = [up for up in states if works(structure, up)]
    units = {name: math.exp(-rate) for name, rate in rates.items()}
    failed = chance(set(states) - set(working), units)
    birnbaum = {
        name: chance(working, units | {name: 1}) - chance(working, units | {name: 0})
        for name in names
    }
    assert result.reliability == [pytest.approx(chance(working, units), rel=1e-12, abs=0)]
    assert result.unreliability == [pytest.approx(failed, rel=1e-11, abs=0)]
    for part in result.parts:
        assert part.birnbaum == pytest.approx(birnbaum[part.name], abs=1e-12)
        criticality = birnbaum[part.name] * (1 - units[part.name]) / failed
        assert part.criticality == pytest.approx(criticality, abs=1e-9)
    density = sum(birnbaum[name] * rates[name] * units[name] for name in names)
    assert next(point.f for point in result.curve if point.time == 1) == pytest.approx(density)

    # The mean time spent in each state, from all working downwards.
    entered, mttf = {tuple(names): 1.0}, 0
    for up in reversed(working):
        stay = entered.get(up, 0) / sum(rates[name] for name in up)
        mttf += stay
        for name in up:
            after = tuple(other for other in up if other != name)
            entered[after] = entered.get(after, 0) + stay * rates[name]
    assert result.mttf == pytest.approx(mttf, rel=1e-9)


def reliability(model):
    return analyse(SystemModel.parse(model)).reliability[0]


def test_each_copy_has_its_own_units_and_shares_them_within_itself():
    shared = {"parallel": [{"series": ["a", "b"]}, {"series": ["a", "c"]}]}
    model = models.alike("abc", 0.9, {"series": ["a", {"copies": 3, "of": shared}]})
    assert reliability(model) == pytest.approx(0.9 * 0.891**3)


def test_a_thousand_units_that_share_a_supply_need_no_recursion():
    names = [str(number) for number in range(1200)]
    structure = {"parallel": [{"series": names}, {"series": [*names[1:], "spare"]}]}
    expected = 0.999**1199 * (1 - 0.001**2)
    assert reliability(models.alike([*names, "spare"], 0.999, structure)) == pytest.approx(expected)


def test_a_large_vote_of_copies():
    vote = {"at_least": 2500, "of": [{"copies": 5000, "of": "a"}]}
    assert reliability(models.alike("a", 0.5, vote)) == pytest.approx(
        stats.binom.sf(2499, 5000, 0.5)
    )


def test_a_chain_of_sixty_bridges_as_one_network():
    edges, ends = [], ["in"]
    for number in range(60):
        for tail, head in models.BRIDGE:
            if head != "out":
                tails = ends if tail == "in" else [f"{number}.{tail}"]
                edges += [[each, f"{number}.{head}"] for each in tails]
        ends = [f"{number}.3", f"{number}.4"]
    edges += [[end, "out"] for end in ends]
    names = {name for edge in edges for name in edge} - {"in", "out"}
    assert reliability(models.alike(names, 0.9, {"network": edges})) == pytest.approx(0.97848**60)
