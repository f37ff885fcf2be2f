import statistics

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from calculations.errors import InputError
from calculations.methods.consensus import Rule, describe, judge_ratings, judge_spread
from calculations.methods.outliers import far_from_the_rest


@given(st.lists(st.floats(0.001, 1000), min_size=2, max_size=30))
def test_statistics_match_the_standard_library(values):
    found = describe(values)
    quartiles = statistics.quantiles(values, method="inclusive")
    assert [found.q1, found.median, found.q3] == approx(quartiles)
    assert found.cv == approx(statistics.stdev(values) / statistics.mean(values), abs=1e-9)
    assert found.geometric_mean == approx(statistics.geometric_mean(values))


@pytest.mark.parametrize(
    ("values", "rule", "consensus"),
    [
        ([0.8, 1, 1.2], {"name": "cv"}, True),
        ([0.79, 1, 1.21], {"name": "cv"}, False),
        ([0, 0, 0], {"name": "cv"}, True),
        ([-1, 0, 1], {"name": "cv"}, False),
        ([-10, -11, -12], {"name": "cv"}, True),
        ([1e-6, 1e-6, 2e-6, 3e-6, 1], {"name": "ratio"}, True),
        ([1e-6, 1e-6, 2e-6, 4e-6, 1], {"name": "ratio"}, False),
        ([1e-12, 2e-12, 9e-12], {"name": "iqr", "threshold": 1e-12}, False),
    ],
)
def test_spread_rules(values, rule, consensus):
    assert judge_spread(describe(values), Rule(**rule)).consensus is consensus


@pytest.mark.parametrize(
    ("ratings", "index", "outcome"),
    [
        ([1, 1, 2, 2, 5, 8, 8, 9, 9], 2.553, "disagreement"),
        ([3, 7, 7, 7, 8, 8, 8, 9, 9], 0.164, "appropriate"),
        ([2, 2, 2], 0, "inappropriate"),
        ([5, 5, 5], 0, "uncertain"),
    ],
)
def test_rand_ucla(ratings, index, outcome):
    verdict = judge_ratings(ratings, Rule(name="rand"), scale=(1, 9))
    assert (verdict.measure, verdict.outcome) == (approx(index, abs=5e-4), outcome)


@pytest.mark.parametrize(
    ("top", "middle", "bottom", "outcome"),
    [(14, 4, 2, "in"), (14, 3, 3, "no_consensus"), (13, 7, 0, "no_consensus"), (2, 4, 14, "out")],
)
def test_comet_at_its_edges(top, middle, bottom, outcome):
    ratings = [7] * top + [5] * middle + [3] * bottom
    assert judge_ratings(ratings, Rule(name="comet"), scale=(1, 9)).outcome == outcome


@pytest.mark.parametrize(
    ("ratings", "band", "abstentions", "outcome"),
    [
        ([5, 6, 7, 1], None, 0, "in"),
        ([5, 6, 7, 1], None, 1, "no_consensus"),
        ([1, 2, 3, 7], None, 0, "out"),
        ([4, 4, 4, 7], None, 0, "middle"),
        ([5, 6, 7, 1], (6, 7), 0, "no_consensus"),
    ],
)
def test_bands_on_a_seven_point_scale(ratings, band, abstentions, outcome):
    rule = Rule(name="band", band=band)
    assert judge_ratings(ratings, rule, scale=(1, 7), abstentions=abstentions).outcome == outcome


@pytest.mark.parametrize(
    "rule",
    [
        {"name": "band", "threshold": 75},
        {"name": "rand", "threshold": 1},
        {"name": "cv", "band": [1, 2]},
    ],
)
def test_a_rule_that_makes_no_sense_is_refused(rule):
    with pytest.raises(InputError, match=r"^(threshold|band): "):
        Rule.parse(rule)


@pytest.mark.parametrize(
    ("values", "log_scale", "flagged"),
    [
        ([30, 80, 75, 55, 0.3, 40], False, [0.3]),
        ([30, 30, 0.3], False, [0.3]),
        ([30, 31, 29, 0], False, [0]),
        ([1.2, 1.2, 1.21, 1.5], False, []),
        ([0, 0, 0, 1], False, []),
        ([1e-6, 2e-6, 3e-6, 8e-6], True, []),
        ([1e-6, 2e-6, 3e-6, 2e-3], True, [2e-3]),
        ([1, 1000], False, []),
    ],
)
def test_slips_are_flagged(values, log_scale, flagged):
    flags = far_from_the_rest(values, log_scale=log_scale)
    assert [value for value, flag in zip(values, flags, strict=True) if flag] == flagged
