import json
import math
from pathlib import Path

import pytest
from scipy import integrate, special, stats

from calculations.kinds import KINDS
from calculations.methods.systems.example import MODEL, PLC, QUESTION, SENSOR
from tests.calculations.systems import models
from tests.calculations.systems.models import alike, constant

KIND = KINDS["system"]
EXAMPLES = Path(__file__).parents[3] / "examples"


def calculate(document):
    return KIND.calculate(KIND.inputs.parse(document))


def close(expected, share):
    return pytest.approx(expected, rel=share, abs=0)


SHORTCUT = {
    "times": [24],
    "components": {
        "plc": {"life": {"counts": PLC[1:]}},
        "sensor": {"life": {"counts": SENSOR[2:15] * 3}},
    },
    "structure": {"series": ["plc", {"parallel": [{"copies": 2, "of": "sensor"}]}]},
}


@pytest.mark.parametrize(
    ("model", "reliability"),
    [
        (MODEL, 0.8962043),
        (models.sensors_replaced_one_by_one(), 0.8802993),
        (SHORTCUT, 0.7265039),
        (alike("01234", 0.9, {"network": models.BRIDGE}), 0.97848),
        (alike("a", 0.9, {"at_least": 3, "of": [{"copies": 4, "of": "a"}]}), 0.9477),
        (alike("abc", 0.9, {"parallel": [{"series": [*"ab"]}, {"series": [*"ac"]}]}), 0.891),
    ],
)
def test_reliability(model, reliability):
    assert calculate(model).reliability[-1] == pytest.approx(reliability, abs=5e-8)


@pytest.mark.parametrize(("switch", "reliability"), [(None, 0.735759), (0.9, 0.698971)])
@pytest.mark.parametrize("spare", [constant(1), {"life": {"weibull": {"scale": 1, "shape": 1}}}])
def test_cold_standby_in_closed_form_and_by_convolution(spare, switch, reliability):
    structure = {"standby": ["a", "b"], "switch": switch}
    components = {"a": constant(1), "b": spare}
    result = calculate({"times": [1e-9, 1], "components": components, "structure": structure})
    assert result.reliability[1] == pytest.approx(reliability, abs=5e-7)
    assert result.unreliability[0] == close(1e-10 if switch else 5e-19, 1e-7)
    assert result.mttf == close(1 + (switch or 1), 1e-9)


@pytest.mark.parametrize(
    ("model", "mttf"), [(models.bridge(), 995.2426), (models.stages(), 1542.4644)]
)
def test_mean_time_to_failure(model, mttf):
    assert calculate(model).mttf == pytest.approx(mttf, abs=5e-5)


def test_small_unreliabilities_keep_their_digits():
    pair = {"parallel": [{"copies": 2, "of": "a"}]}
    result = calculate({"times": [1], "components": {"a": constant(1e-9)}, "structure": pair})
    assert result.unreliability == [close(1e-18, 1e-8)]

    rate = -math.log1p(-1e-6)
    unlike = {"life": {"weibull": {"scale": 1 / rate, "shape": 1}}}
    for third in (constant(rate), unlike):
        components = {"a": constant(rate), "b": constant(rate), "c": third}
        vote = {"at_least": 2, "of": [*"abc"]}
        result = calculate({"times": [1], "components": components, "structure": vote})
        assert result.unreliability == [close(2.999998e-12, 1e-12)]
        assert result.parts[0].birnbaum == close(2e-6 * (1 - 1e-6), 1e-12)


@pytest.mark.parametrize(
    ("life", "law"),
    [
        ({"weibull": {"scale": 5, "shape": 0.5}}, stats.weibull_min(0.5, scale=5)),
        ({"weibull": {"scale": 5, "shape": 4}}, stats.weibull_min(4, scale=5)),
        ({"lognormal": {"mu": 1, "sigma": 0.7}}, stats.lognorm(0.7, scale=math.e)),
        ({"counts": [4, 1, 0, 2, 3]}, stats.rv_histogram(([4, 1, 0, 2, 3], range(6)))),
    ],
)
def test_the_five_curves_after_a_burn_in_agree_with_scipy(life, law):
    unit = {"life": life, "burn_in": 1.25}
    result = calculate({"times": [1.5], "components": {"a": unit}, "structure": "a"})
    for point in result.curve[1::4]:
        age, shipped = 1.25 + point.time, law.sf(1.25)
        reliability, density = law.sf(age) / shipped, law.pdf(age) / shipped
        assert (point.R, point.Q, point.f) == pytest.approx((reliability, 1 - reliability, density))
        assert point.hazard == pytest.approx(density / reliability)
        assert point.cumulative_hazard == pytest.approx(-math.log(reliability))
    assert result.median == pytest.approx(law.isf(law.sf(1.25) / 2) - 1.25)


@pytest.mark.parametrize(
    ("life", "mean"),
    [
        ({"weibull": {"scale": 1e-20, "shape": 0.05}}, 1e-20 * special.gamma(21)),
        ({"weibull": {"scale": 1e25, "shape": 1000}}, 1e25 * special.gamma(1.001)),
        ({"lognormal": {"mu": 3, "sigma": 8}}, math.exp(35)),
        ({"lognormal": {"mu": -3, "sigma": 0.001}}, math.exp(-3 + 5e-7)),
    ],
)
def test_the_mean_of_the_most_extreme_laws(life, mean):
    assert calculate({"components": {"a": {"life": life}}, "structure": "a"}).mttf == close(
        mean, 1e-7
    )


def test_standby_of_unlike_laws_agrees_with_quadrature():
    components = {
        "a": {"life": {"weibull": {"scale": 2, "shape": 0.5}}},
        "b": {"life": {"lognormal": {"mu": 0, "sigma": 0.4}}},
        "c": {"life": {"counts": [1, 0, 3]}},
    }
    first, second = stats.weibull_min(0.5, scale=2), stats.lognorm(0.4)
    pair = calculate({"times": [3], "components": components, "structure": {"standby": [*"ab"]}})
    failed = integrate.quad(lambda u: second.pdf(u) * first.cdf(3 - u), 0, 3)[0]
    density = integrate.quad(lambda u: second.pdf(u) * first.pdf(3 - u), 0, 3)[0]
    assert pair.unreliability == [close(failed, 1e-8)]
    assert next(point.f for point in pair.curve if point.time == 3) == close(density, 1e-6)

    three = calculate({"components": components, "structure": {"standby": [*"cab"], "switch": 0.8}})
    assert three.mttf == close(2 + 0.8 * first.mean() + 0.64 * second.mean(), 1e-8)


def test_a_million_replacements_have_their_mean():
    unit = {"life": {"weibull": {"scale": 1000, "shape": 2}}, "replace_every": 1}
    alone = calculate({"components": {"a": unit}, "structure": "a"})
    assert alone.mttf == close((1 - 1e-6 / 3) / -math.expm1(-1e-6), 1e-10)
    components = {"a": unit, "b": constant(1e-6)}
    both = calculate({"components": components, "structure": {"series": [*"ab"]}})
    assert both.mttf == close(5e5, 1e-6)


def test_a_unit_that_is_always_replaced_in_time_has_no_mean():
    unit = {"life": {"counts": [0, 0, 1]}, "replace_every": 2}
    result = calculate({"times": [100], "components": {"a": unit}, "structure": "a"})
    assert (result.reliability, result.mttf, result.median) == ([1], None, None)
    assert "never fail" in result.mttf_reason


def test_a_replaced_block_is_one_part_with_its_units_inside():
    plc, block, sensor = calculate(MODEL).parts
    plc_works = sum(PLC[25:]) / sum(PLC[1:])
    assert (plc.name, block.kind, sensor.copies) == ("plc", "replaced block", 2)
    assert block.birnbaum == pytest.approx(plc_works)
    assert plc.criticality == pytest.approx((0.8962043 / plc_works - 0.8962043) / 0.1037957)


def test_the_example_files_are_the_declared_examples():
    assert json.loads((EXAMPLES / "system.json").read_text()) == MODEL
    assert json.loads((EXAMPLES / "plan.json").read_text()) == QUESTION
