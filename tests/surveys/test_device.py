import pytest
from pytest import approx

from calculations.errors import InputError, StateError
from surveys.analysis.rounds import result_of
from surveys.demo import load_demo
from surveys.panel import change_panelist
from surveys.questionnaire import change_item
from surveys.studies import change_study, copy_study
from tests.surveys.factories import make_study, play_round

FACTS = {
    "reference": {"failure_rate": 1.1e-5, "mtbf": 900},
    "modules": ["supply", "divider", "converter", "display"],
    "new_elements": [{"name": "chip", "parts": [{"count": 1000, "rate": 3.526e-9}]}],
}


def keyed(prefix, values):
    return {f"{prefix}_{n}": value for n, value in enumerate(values, 1)}


MECHANIC = {"km": 1.2, **keyed("module", [4, 1, 3, 0])}
FIRST = {
    "shares": [0.5, 0.3, 0.15, 0.05],
    **keyed("gain", [10, 3, 4, 2]),
    **keyed("module", [6, 2, 2, 2]),
}
SECOND = {
    "shares": [0.45, 0.25, 0.2, 0.1],
    **keyed("gain", [9, 4, 5, 3]),
    **keyed("module", [5, 0, 4, 1]),
}


@pytest.fixture
def study(facilitator):
    return make_study(facilitator, device=FACTS, panel=["mechanics", "electronics", ""])


def test_the_facts_generate_a_questionnaire_for_each_role(study):
    assert [(s.groups, [item.key for item in s.items.all()]) for s in study.sections.all()] == [
        (["mechanics", "both"], ["km"]),
        (["electronics", "both"], ["shares", "gain_1", "gain_2", "gain_3", "gain_4"]),
        (["electronics", "both"], ["element_1"]),
        ([], ["module_1", "module_2", "module_3", "module_4"]),
    ]
    assert study.panelists.last().group == "both"


def test_a_round_yields_the_worked_values(study):
    found = play_round(
        study, [MECHANIC, FIRST | {"element_1": 5}, SECOND | {"element_1": 7}]
    ).forecast
    assert (found.km, found.alpha_e, found.ke, found.mtbf) == approx((1.2, 0.1991667, 6.475, 6993))
    assert (found.a0, found.elements[0].lambda_d) == approx((1.825694e-6, 5.876667e-7))
    assert found.module_weights.weights == approx([2, 0.4, 1.2, 0.4])
    assert found.module_weights.rates[0] == approx(1.825694e-6 / 2)
    assert found.gains_concordance.w == 1
    # Rank sums 12, 5, 8, 5, so S = 33; one triple tie, so T = 24.
    assert found.modules_concordance.w == approx(12 * 33 / (9 * 60 - 3 * 24))


def test_an_element_that_nobody_judged_takes_the_groups_coefficient(study):
    (element,) = play_round(study, [MECHANIC, FIRST, SECOND]).forecast.elements
    assert (element.alpha_i, element.from_groups) == (approx(0.1991667), True)


def test_a_silent_role_is_explained(study):
    found = play_round(study, [MECHANIC]).forecast
    missing = {each.indicator: each.reason for each in found.missing}
    assert (found.km, found.a0, found.elements) == (1.2, None, [])
    assert (
        missing["a0"]
        == missing["lambda_d: chip"]
        == "No electronics expert gave a complete answer."
    )


def test_an_incomplete_expert_is_left_out_by_name(study):
    found = play_round(study, [MECHANIC, FIRST, SECOND | {"gain_2": "?"}]).forecast
    assert (found.alpha_e, found.electronics_experts) == (approx(0.2125), ["P002"])
    assert "P003" in found.notes[-1].text


def test_the_answers_to_a_settled_item_stand(study):
    play_round(study, [MECHANIC, FIRST, SECOND])
    again = [
        {key: value for key, value in each.items() if key != "shares"} for each in (FIRST, SECOND)
    ]
    found = play_round(study, [{}, *again], settle=["km", "shares"]).forecast
    assert found.a0 == approx(1.825694e-6)


def test_the_answers_to_a_dropped_item_do_not(study):
    play_round(study, [MECHANIC, FIRST, SECOND])
    assert play_round(study, [{}, FIRST, SECOND], drop=["km"]).forecast.km is None


def test_competence_weights(study, facilitator):
    change_study(study, by=facilitator, rules={"average": "weighted"})
    change_panelist(study.panelists.last(), by=facilitator, weight=3)
    found = play_round(study, [MECHANIC, FIRST, SECOND | {"km": 1.6}]).forecast
    assert (found.km, found.ke, found.average) == (
        approx(1.5),
        approx((6.6 + 3 * 6.35) / 4),
        "weighted",
    )


def test_changed_facts_keep_rewordings(study, facilitator):
    change_item(study.items.get(key="km"), by=facilitator, text="My words")
    facts = {
        "km_range": [0.5, 3],
        "modules": ["pump"],
        "new_elements": [],
        "element_groups": ["all"],
    }
    change_study(study, by=facilitator, device=facts)
    assert [item.key for item in study.items.all()] == ["km", "gain_1", "module_1"]
    assert study.items.values_list("text", "minimum", "maximum").first() == ("My words", 0.5, 3)
    assert study.sections.count() == 3
    found = play_round(study, [{"km": 0.5}, {"gain_1": 4}]).forecast
    assert found.a0 == approx(1.1e-5 * 2 / 4)


def test_what_the_formulas_rely_on_cannot_be_edited(study, facilitator):
    with pytest.raises(StateError):
        change_item(study.items.get(key="km"), by=facilitator, minimum=-1)
    with pytest.raises(InputError, match=r"device\.gain_range\.0"):
        change_study(study, by=facilitator, device={"gain_range": [0, 10]})
    play_round(study, [MECHANIC])
    with pytest.raises(StateError):
        change_study(study, by=facilitator, device={"modules": ["other"]})


def test_a_copy_has_the_design_and_no_people(study, facilitator):
    copy = copy_study(study, owner=facilitator, title="Again")
    assert [item.wording() for item in copy.items.all()] == [i.wording() for i in study.items.all()]
    assert (copy.device, copy.panelists.count()) == (study.device, 0)


def test_the_demo_converges_over_three_rounds(facilitator, work_off):
    study = load_demo(facilitator)
    work_off()
    results = [result_of(round) for round in study.rounds.all()]
    assert "made-up" in study.title
    assert [r.recommendation.decision for r in results] == ["another_round"] * 2 + ["stop_agreed"]
    assert results[-1].forecast.alpha_k == approx(0.857143)
