import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.errors import InputError
from calculations.kinds import KINDS
from tests.calculations.systems import models
from tests.calculations.systems.models import constant

KIND = KINDS["system"]


def model(structure="a", a=None, **settings):
    components = {"a": a or constant(1), "b": constant(2)}
    return {"components": components, "structure": structure, **settings}


def nested(depth, inner="a"):
    for _ in range(depth):
        inner = {"series": [inner]}
    return inner


def problems(document):
    with pytest.raises(InputError) as raised:
        KIND.calculate(KIND.inputs.parse(document))
    return raised.value.problems


def life(**law):
    return model(a={"life": law})


MANY = {"copies": 5000, "of": {"series": [{"copies": 5000, "of": "a"}]}}


@pytest.mark.parametrize(
    ("document", "place", "cause"),
    [
        (life(counts=[3, -1]), "components.a.life.counts.1", "at least 0"),
        (life(counts=[0, 0]), "components.a.life.counts", "one failure"),
        (life(counts=[1, True]), "components.a.life.counts.1", "a number"),
        (life(exponential={"rate": 1, "mean": 1}), "components.a.life.exponential", "exactly one"),
        (life(), "components.a.life", "exactly one"),
        (life(forecast={"study": 1}), "components.a.life.forecast", "needs the server"),
        (life(fit={"id": 1}), "components.a.life.fit", "needs the server"),
        (life(update={"id": 1}), "components.a.life.update", "needs the server"),
        (life(firmware={}), "components.a.life.firmware", "simulate"),
        (model(times=[1, -2]), "times.1", "at least 0"),
        (model(time_unit="moon"), "time_unit", "one of"),
        (
            model(a={"life": {"counts": [1, 2, 0]}, "burn_in": 2}),
            "components.a.burn_in",
            "survives",
        ),
        (model(a=constant(1, repair={"counts": [1]})), "components.a.repair", "simulate"),
        (model(a=constant(1, source={"round": [1]})), "components.a.source.round", "text"),
        (model({"series": ["a", "c"]}), "structure.series.1", "“c” is not among"),
        (model({"series": ["a", {"parallel": [3]}]}), "structure.series.1.parallel.0", "a block"),
        (model({"series": []}), "structure.series", "too few"),
        (model({"series": ["a"], "parallel": ["b"]}), "structure", "exactly one"),
        (model({"series": ["a"], "switch": 1}), "structure.switch", "standby"),
        (model({"at_least": 3, "of": [*"ab"]}), "structure.at_least", "more than the 2"),
        (model({"at_least": 1, "of": ["a", {"x": 1}]}), "structure.of.1.x", "not a known"),
        (model({"at_least": 1}), "structure.of", "a list"),
        (model({"copies": 2, "of": "a"}), "structure", "in a list"),
        (model({"series": [{"copies": 9, "of": "c"}]}), "structure.series.0.of", "not among"),
        (model({"network": [["in", "a"], ["b", "out"]]}), "structure.network", "no path"),
        (
            model({"network": [["in", "a"], ["a", "out"], ["a"]]}),
            "structure.network.2",
            "pair",
        ),
        (
            model({"network": [["in", "a"], ["a", "out"], ["a", "c"]]}),
            "structure.network.2.1",
            "“c”",
        ),
        (model({"network": [["in", "out"]]}), "structure.network.0", "no component"),
        (model({"standby": ["a", "a"]}), "structure", "“a” serving both in a standby"),
        (
            model({"series": ["a", {"parallel": [*"ab"], "replace_every": 1}]}),
            "structure.series.1",
            "“a” serving both in a replaced block",
        ),
        (model({"standby": ["b", {"copies": 50, "of": "a"}]}), "structure", "simulate"),
        (model(nested(5000)), "structure" + ".series.0" * 32, "limit of 32"),
        (model({"series": [MANY]}), "structure.series.0.of.series.0.of", "limit of 5000"),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(document, place, cause):
    ((found_place, found_cause),) = problems(document)
    assert found_place == place
    assert cause in found_cause


def test_a_diagram_that_explodes_is_refused_at_its_block():
    left, right = ([f"{side}{number}" for number in range(40)] for side in "ab")
    pairs = [{"series": list(pair)} for pair in zip(left, right, strict=True)]
    structure = {"series": ["x", {"parallel": [{"series": left}, *pairs]}]}
    ((place, cause),) = problems(models.alike([*left, *right, "x"], 0.9, structure))
    assert place == "structure.series.1"
    assert "decision diagram" in cause


def test_the_deepest_model_is_solved_and_stored():
    inputs = KIND.inputs.parse(model(nested(32)))
    assert KIND.calculate(inputs).mttf == pytest.approx(1)
    assert inputs.model_dump(mode="json")["structure"] == nested(32)


def test_likely_slips_are_noted():
    document = model({"network": [["in", "a"], ["a", "out"], ["b", "a"]]})
    assert [note.text for note in KIND.calculate(KIND.inputs.parse(document)).notes] == [
        "These components are not in the structure: b.",
        "In structure.network, these lie on no path from in to out: b.",
    ]


def test_stored_inputs_give_the_same_result_in_any_order_of_keys():
    document = models.stages(8, source={"study": "Pumps", "round": 2, "gain": 1.5})
    inputs = KIND.inputs.parse(document)
    stored = json.dumps(inputs.model_dump(mode="json", by_alias=True))
    again = KIND.inputs.parse(json.loads(stored, object_pairs_hook=lambda pairs: dict(pairs[::-1])))
    result = KIND.calculate(inputs).to_document()
    assert again == inputs
    assert json.dumps(KIND.calculate(again).to_document()) == json.dumps(result)
    assert result["sources"]["7"] == {"study": "Pumps", "round": 2, "gain": 1.5}


WORDS = ["series", "parallel", "at_least", "of", "standby", "switch", "network", "copies"]
ANYTHING = st.recursive(
    st.sampled_from(["a", "b", "in", "out", "", None, True, 0, 1, 2, -1, 0.5, 1e300]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from([*WORDS, "replace_every"]), inner, max_size=2)
    ),
    max_leaves=8,
)


@settings(max_examples=150)
@given(ANYTHING)
def test_any_structure_is_solved_or_refused(structure):
    try:
        inputs = KIND.inputs.parse(model(structure, times=[1]))
    except InputError as error:
        found = error.problems
    else:
        result = KIND.calculate(inputs)
        assert result.reliability[0] + result.unreliability[0] == pytest.approx(1)
        return
    assert all(place.startswith("structure") for place, _cause in found)
