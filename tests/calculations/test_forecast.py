import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from calculations.errors import InputError
from calculations.kinds import KINDS
from calculations.tables.loading import load_inputs


def calculate(kind, **inputs):
    return KINDS[kind].calculate(KINDS[kind].inputs.parse(inputs))


def expert(*pairs):
    return [{"share": share, "gain": gain} for share, gain in pairs]


FIRST = expert((0.5, 10), (0.3, 3), (0.15, 4), (0.05, 2))
SECOND = expert((0.45, 9), (0.25, 4), (0.2, 5), (0.1, 3))


def test_construction():
    found = calculate("forecast", mechanics=[1.2, 1.5, 1.3])
    assert (found.km, found.alpha_k) == approx((1.333333, 0.75))


def test_one_electronics_expert():
    found = calculate("forecast", electronics=[FIRST])
    assert (found.alpha_e, found.ke) == approx((0.2125, 6.6))


def test_two_experts():
    reference = {"failure_rate": 1.1e-5, "failure_rate_upper": 2.2e-5, "mtbf": 900}
    found = calculate(
        "forecast",
        mechanics=[1.2],
        electronics=[FIRST, SECOND],
        reference=reference | {"element_rate": 1e-6},
        mission_time=1e5,
    )
    assert (found.alpha_e, found.ke, found.mtbf) == approx((0.1991667, 6.475, 6993))
    assert (found.a0, found.a0_upper) == approx((1.825694e-6, 3.651389e-6))
    assert found.lambda_d == approx(1.991667e-7)
    assert found.reliability == approx(math.exp(-0.1825694))
    assert found.missing == []
    assert found.notes[0].text.startswith("Ke is 29% above 1/αe")


def test_digital_voltmeter():
    found = calculate(
        "forecast",
        mechanics=[1.3, 1.0, 1.2],
        electronics=[expert((1, 1 / 0.46))],
        reference={"failure_rate": 1.1e-5},
    )
    assert (found.alpha_k, found.a0) == approx((0.857143, 4.337143e-6))
    assert found.notes == []


def test_the_voltmeters_one_known_expert():
    found = calculate("forecast", electronics=[expert((0.6, 2), (0.2, 4), (0.15, 1), (0.05, 1))])
    assert found.alpha_e_per_expert == approx([0.55])


def test_working_time():
    found = calculate(
        "forecast",
        mechanics=[1.1, 1.2, 1.2, 1.3],
        electronics=[expert((1, 3.673))],
        reference={"mtbf": 900},
    )
    assert found.mtbf == approx(3966.84)


def test_integrated_circuit():
    parts = [(1000, 0.3e-8), (500, 0.1e-8), (16, 0.1e-8), (1, 1e-8)]
    found = calculate("element-rate", parts=[{"count": n, "rate": r} for n, r in parts], gains=[6])
    assert (found.lambda_p, found.alpha_i, found.lambda_d) == approx((3.526e-6, 1 / 6, 5.876667e-7))


def test_modules():
    found = calculate("module-weights", counts=[[4, 1, 3, 0], [6, 2, 2, 2], [5, 0, 4, 1]], a0=1e-5)
    assert found.weights == approx([2, 0.4, 1.2, 0.4])
    assert found.shares == approx([0.5, 0.1, 0.3, 0.1])
    assert found.rates == approx([5e-6, 1e-6, 3e-6, 1e-6])


@pytest.mark.parametrize("counts", [[[0, 0]], [[1, None]]])
def test_module_weights_that_are_undefined_say_why(counts):
    found = calculate("module-weights", counts=counts)
    assert found.weights is None
    assert "module" in found.reason


def test_a_gap_in_the_counts_is_not_a_zero():
    found = calculate("module-weights", counts=[[3, 1], [3, None]])
    assert (found.weights, found.notes[0].values) == ([1.5, 0.5], {"count": 1})


@pytest.mark.parametrize(
    ("options", "km"),
    [({"average": "median"}, 1.2), ({"average": "weighted", "mechanics_weights": [1, 0, 3]}, 1.75)],
)
def test_other_averages_are_named(options, km):
    found = calculate("forecast", mechanics=[1, 1.2, 2], **options)
    assert (found.km, found.average) == (approx(km), options["average"])


def test_a_silent_role_names_what_is_missing():
    found = calculate("forecast", electronics=[FIRST], reference={"failure_rate": 1e-5})
    reasons = {each.indicator: each.reason for each in found.missing}
    assert reasons["a0"] == reasons["km"] == "No mechanical expert answered."
    assert set(reasons) == {name for name, value in found if value is None} - {
        "mission_time",
        *(f"{name}_interval" for name in ("a0", "mtbf", "lambda_d")),
    }


def test_shares_off_by_rounding_are_rescaled():
    assert calculate("forecast", electronics=[expert((0.5, 2), (0.511, 2))]).ke == approx(2)


def test_a_range_can_be_widened():
    assert calculate("forecast", mechanics=[0.5], km_range=[0.1, 3]).alpha_k == 2


@pytest.mark.parametrize(
    ("kind", "inputs", "message"),
    [
        ("forecast", {"mechanics": [1, 2.5]}, "mechanics.1: 2.5 is above the highest allowed, 2"),
        ("forecast", {"mechanics": [math.nan]}, "mechanics.0: must be a finite number"),
        ("forecast", {"mechanics": [True]}, "mechanics.0: must be a number"),
        ("forecast", {"electronics": [expert((0.9, 2))]}, "electronics.0: the shares sum to 0.9,"),
        ("forecast", {"km_range": [0, 2]}, "km_range.0: must be"),
        ("forecast", {"mechanic": [1]}, "mechanic: is not a known name"),
        ("forecast", {"mechanics": [1], "average": "weighted"}, "mechanics_weights: needs one"),
        ("element-rate", {"gains": [2]}, "parts: give either"),
        ("element-rate", {"rate": 1e-6, "gains": [11]}, "gains.0: 11 is above"),
        ("module-weights", {"counts": [[1, 2], [1]]}, "counts.1: needs one count"),
        ("module-weights", {"counts": [[1, -2]]}, "counts.0.1: must be at least 0"),
    ],
)
def test_bad_input_is_named(kind, inputs, message):
    with pytest.raises(InputError) as refusal:
        calculate(kind, **inputs)
    assert str(refusal.value).startswith(message)


@given(st.lists(st.tuples(st.floats(0.01, 1), st.floats(1, 10)), min_size=1, max_size=6))
def test_the_arithmetic_mean_is_never_below_the_harmonic(groups):
    total = sum(share for share, _ in groups)
    found = calculate("forecast", electronics=[expert(*((s / total, k) for s, k in groups))])
    assert 1 - 1e-12 <= 1 / found.alpha_e <= found.ke * (1 + 1e-12) <= 10 + 1e-9


def test_a_table_of_counts_without_labels_is_not_guessed_at():
    kind, table = KINDS["module-weights"], b"supply,display\n3,1\n6,2\n"
    with pytest.raises(InputError, match="Set label_column"):
        load_inputs(kind, table, "m.csv", {})
    inputs = load_inputs(kind, table, "m.csv", {"label_column": "none"})
    assert calculate("module-weights", **inputs).weights == [1.5, 0.5]
