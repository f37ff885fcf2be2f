"""Models for the tests of the exact solver and of the simulation."""

import copy
import itertools
import math

from calculations.methods.systems.example import MODEL

BRIDGE = [["in", "0"], ["in", "1"], ["0", "2"], ["1", "2"], ["0", "3"], ["2", "3"]]
BRIDGE += [["1", "4"], ["2", "4"], ["3", "out"], ["4", "out"]]


def constant(rate, **options):
    return {"life": {"exponential": {"rate": rate}}, **options}


def alike(names, reliability, structure):
    """Each unit has this reliability at time 1."""
    components = {name: constant(-math.log(reliability)) for name in names}
    return {"times": [1], "components": components, "structure": structure}


def weibull_units(count, **options):
    laws = [{"scale": 1000 + 100 * i, "shape": 1.2 + 0.2 * (i % 5)} for i in range(count)]
    return {str(i): {"life": {"weibull": law}, **options} for i, law in enumerate(laws)}


def bridge(**options):
    return {"components": weibull_units(5, **options), "structure": {"network": BRIDGE}}


def stages(units=20, **options):
    fours = [{"parallel": [str(first + i) for i in range(4)]} for first in range(0, units, 4)]
    return {"components": weibull_units(units, **options), "structure": {"series": fours}}


def sensors_replaced_one_by_one():
    model = copy.deepcopy(MODEL)
    model["components"]["sensor"]["replace_every"] = 13
    del model["structure"]["series"][1]["replace_every"]
    return model


def random_network(rng, names):
    """With cycles and dead ends, and one path for certain."""
    names = rng.sample(names, rng.randint(1, len(names)))
    path = ["in", *names[: rng.randint(1, len(names))], "out"]
    pairs = itertools.product(["in", *names], [*names, "out"])
    extra = [pair for pair in pairs if rng.random() < 0.3 and pair != ("in", "out")]
    return {"network": [list(edge) for edge in [*itertools.pairwise(path), *extra]]}


def random_static(rng, names, depth=3):
    """Names are drawn again and again, so units are shared."""
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(names)
    form = rng.choice(["series", "parallel", "at_least", "network"])
    if form == "network":
        return random_network(rng, names)
    members = [random_static(rng, names, depth - 1) for _ in range(rng.randint(2, 4))]
    if form == "at_least":
        return {"at_least": rng.randint(1, len(members)), "of": members}
    return {form: members}


def random_component(rng):
    life = rng.choice(
        [
            {"exponential": {"mean": rng.uniform(3, 10)}},
            {"weibull": {"scale": rng.uniform(3, 10), "shape": rng.uniform(0.6, 3)}},
            {"lognormal": {"mu": rng.uniform(0, 2), "sigma": rng.uniform(0.3, 1)}},
            {"counts": [rng.choice([0, 1, 3, 9]) for _ in range(rng.randint(3, 9))] + [2]},
        ]
    )
    return {"life": life, "burn_in": rng.choice([None, None, 0.5, 2])}


def random_model(rng):
    """Every kind of law and block, with sharing only where the exact solver allows it."""
    components = {}

    def module(depth):
        names = [f"c{len(components) + at}" for at in range(rng.randint(1, 3))]
        components.update({name: random_component(rng) for name in names})
        if rng.random() < 0.15:
            components[names[0]]["replace_every"] = rng.choice([2, 3.5])
        if depth == 0:
            return random_static(rng, names, rng.randint(0, 2))
        members = [random_static(rng, names, 1), module(depth - 1)]
        if rng.random() < 0.3:
            members[0] = {"copies": 2, "of": members[0]}
        block = rng.choice(
            [
                {"series": members},
                {"parallel": members},
                {"at_least": 2, "of": members},
                {"standby": members, "switch": rng.choice([1, 0.7])},
            ]
        )
        return block | ({"replace_every": rng.choice([3, 4.5])} if rng.random() < 0.25 else {})

    structure = module(rng.randint(1, 2))
    return {"times": [0.7, 2, 5, 9], "components": components, "structure": structure}
