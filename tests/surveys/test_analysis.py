import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pytest import approx
from scipy import stats

from calculations import __version__
from surveys.analysis.rounds import analyse_round
from surveys.panel import change_panelist, erase_panelist
from surveys.questionnaire import change_item
from surveys.studies import change_study
from tests.surveys.factories import (
    EVERY_ANSWER,
    EVERY_TYPE,
    column,
    make_study,
    numbers,
    play_round,
)


def rows(keys, table):
    return [dict(zip(keys, row, strict=True)) for row in table]


def test_a_sections_w_is_friedmans(facilitator):
    table = np.random.default_rng(3).integers(1, 9, (6, 4)).tolist()
    result = play_round(make_study(facilitator, numbers(*"abcd"), panel=6), rows("abcd", table))
    found = result.sections[0].concordance
    assert found.chi2 == approx(stats.friedmanchisquare(*np.transpose(table)).statistic)
    assert [rater.rater for rater in found.per_rater] == [f"P00{n}" for n in range(1, 7)]
    assert (result.version, result.seed) == (__version__, found.seed)


def test_w_is_never_taken_across_units(facilitator):
    items = numbers("a", "b", unit="kg") + numbers("c", "d", unit="m")
    result = play_round(make_study(facilitator, items), rows("abcd", [[1, 2, 3, 4]] * 3))
    assert result.sections[0].concordance.w is None
    assert "mixes scales" in result.sections[0].concordance.reason


def test_every_type_gets_its_verdict(facilitator):
    result = play_round(make_study(facilitator, EVERY_TYPE, panel=4), [EVERY_ANSWER] * 4)
    assert {key: item.verdict.outcome for key, item in result.items.items()} == {
        **dict.fromkeys(["load", "rate", "order", "pick", "split"], "agreed"),
        "need": "in",
        "ideas": "not_judged",
    }
    assert [option.mean for option in result.items["order"].options] == [2, 1, 3]
    assert result.items["split"].options[0].mean == approx(0.335 / 0.995)
    assert result.recommendation.decision == "stop_agreed"


def test_a_ranking_needs_w_to_be_significant_too(facilitator):
    item = {"key": "a", "text": "Order?", "type": "ranking", "options": ["x", "y"]}
    verdict = (
        play_round(make_study(facilitator, [item]), column("a", *[[1, 2]] * 3)).items["a"].verdict
    )
    assert (verdict.measure, verdict.consensus) == (1, False)  # by chance, one time in four


@pytest.mark.parametrize(("counted", "outcome"), [(True, "no_consensus"), (False, "in")])
def test_dont_know_in_the_denominator_is_a_setting(facilitator, counted, outcome):
    study = make_study(
        facilitator, numbers("a", type="rating"), panel=6, rules={"count_dont_know": counted}
    )
    item = play_round(study, column("a", 7, 8, 9, "?", "?", None)).items["a"]
    assert (item.n, item.dont_know, item.verdict.outcome) == (3, 2, outcome)


def test_a_slip_is_flagged_and_still_counts(facilitator):
    item = play_round(make_study(facilitator, panel=4), column("a", 30, 0.3, 32, 28)).items["a"]
    assert [(flag.panelist, flag.value) for flag in item.flagged] == [("P002", 0.3)]
    assert item.statistics.mean == approx(22.575)


def test_groups_stand_side_by_side_unless_too_small(facilitator):
    study = make_study(facilitator, panel=["lab"] * 3 + ["field"] * 3 + ["sales"] * 2)
    section = play_round(study, rows("ab", [[1, 2]] * 3 + [[9, 3]] * 3 + [[5, 5]] * 2)).sections[0]
    assert [(g.group, g.items[0].statistics.median, g.concordance.w) for g in section.groups] == [
        ("field", 9, 1),
        ("lab", 1, 1),
    ]
    assert section.small_groups == ["sales"]


def test_stability_counts_only_those_who_answered_twice(facilitator):
    study = make_study(facilitator, numbers("a"), panel=6)
    play_round(study, column("a", 10, 20, 30, 40, 1000, None))
    stability = play_round(study, column("a", 10, 24, 30, 40, None, 5)).items["a"].stability
    assert (stability.n, stability.changed, stability.stable) == (4, 0.25, False)
    assert (stability.median_shift, stability.iqr_shift) == (2, -3)


def test_a_changed_unit_ends_the_comparison(facilitator):
    study = make_study(facilitator, numbers("a", unit="kg"))
    play_round(study, column("a", 1, 2, 3))
    change_item(study.items.get(), by=facilitator, unit="g")
    assert play_round(study, column("a", 1000, 2000, 3000)).items["a"].stability is None


def test_attrition_shows_that_the_leavers_thought_differently(facilitator):
    study = make_study(facilitator, numbers("a"), panel=["lab"] * 5 + ["field"] * 4)
    play_round(study, column("a", 1, 2, 3, 4, 5, 11, 12, 13, 14))
    result = play_round(study, column("a", 1, 2, 3, 4, 5))
    assert [
        (t.group, t.invited, t.answered, t.left) for t in result.attrition.turnout if t.round == 2
    ] == [
        (None, 9, 5, 4),
        ("field", 4, 0, 4),
        ("lab", 5, 5, 0),
    ]
    (leavers,) = result.attrition.leavers
    assert (leavers.left_mean, leavers.stayed_mean, leavers.p) == (12.5, 3, approx(2 / 126))
    assert "Those who left had answered differently on: a." in map(
        str, result.recommendation.reasons
    )


@pytest.mark.parametrize(
    ("rounds", "decision", "items"),
    [
        ([(10, 11, None)], "too_few_answers", ["a"]),
        ([()], "too_few_answers", ["a"]),
        ([(10, 11, 12)], "stop_agreed", []),
        ([(10, 20, 40)], "another_round", ["a"]),
        ([(10, 20, 40), (10, 20, 40)], "stop_stable", ["a"]),
        ([(10, 20, 40), (10, 20, 35)], "another_round", ["a"]),
        ([(10, 20, 40), (10, 20, 35), (10, 20, 30)], "stop_last_round", ["a"]),
    ],
)
def test_one_recommendation_with_reasons(facilitator, rounds, decision, items):
    study = make_study(facilitator, numbers("a"))
    advice = [play_round(study, column("a", *values)) for values in rounds][-1].recommendation
    assert (advice.decision, advice.items) == (decision, items)
    assert advice.reasons


def test_nothing_done_later_changes_a_closed_round(facilitator):
    study = make_study(
        facilitator, device={"modules": ["x", "y"]}, panel=4, rules={"average": "weighted"}
    )
    stored = play_round(study, [{"km": 1 + n / 10, "module_1": n, "module_2": 2} for n in range(4)])
    change_item(study.items.get(key="km"), by=facilitator, text="Other words", state="dropped")
    change_study(
        study, by=facilitator, rules={"fewest_answers": 9}, device={"reference": {"mtbf": 5}}
    )
    change_panelist(study.panelists.first(), by=facilitator, weight=9, group="mechanics")
    erase_panelist(study.panelists.last(), by=facilitator)
    play_round(study, column("module_1", 7, 7, 7))
    assert analyse_round(study.rounds.first(), stored.seed) == stored


def test_queries_do_not_grow_with_the_panel(facilitator):
    counts = []
    for size in (3, 12):
        study = make_study(facilitator, EVERY_TYPE, panel=size)
        for _ in range(2):
            play_round(study, [EVERY_ANSWER] * size)
        with CaptureQueriesContext(connection) as queries:
            analyse_round(study.rounds.last(), 0)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_an_item_that_was_only_left_out_keeps_the_study_going(facilitator):
    study = make_study(facilitator)
    play_round(study, rows("ab", [[5, 1], [5, 5], [5, 9]]))
    advice = play_round(study, column("a", 5, 5, 5), items=["a"]).recommendation
    assert (advice.decision, advice.items) == ("another_round", ["b"])


@pytest.mark.parametrize(
    ("labels", "compared"), [(["poor", "good"], True), (["good", "bad"], False)]
)
def test_a_scale_that_was_turned_round_is_not_compared(facilitator, labels, compared):
    study = make_study(facilitator, numbers("a", type="rating", options=["bad", "good"]))
    play_round(study, column("a", 1, 2, 3))
    change_item(study.items.get(), by=facilitator, options=labels)
    assert (play_round(study, column("a", 1, 2, 3)).items["a"].stability is not None) is compared
