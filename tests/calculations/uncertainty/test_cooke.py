import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from calculations.errors import InputError
from calculations.kinds.cooke import KIND
from calculations.methods.cooke import Cooke, CookeInputs, cooke
from calculations.tables.loading import load_inputs
from calculations.tables.sheets import result_sheets

EXAMPLE = Path(__file__).parents[3] / "examples/cooke.csv"
LEVELS = [0, 0.05, 0.5, 0.95, 1]
MASSES = np.diff(LEVELS)
HEADER = "expert,item,scale,q05,q50,q95,realization\n"


def example(**changes):
    return load_inputs(KIND, EXAMPLE.read_bytes(), "cooke.csv", changes)


def solve(document):
    return cooke(CookeInputs.parse(document))


def from_rows(rows, header=HEADER):
    return solve(load_inputs(KIND, (header + rows).encode(), "t.csv", {}))


class Naive:
    """The model as it is written down, for linear items, with a root finder for the pools."""

    def __init__(self, answers, truths):
        self.answers, self.truths = answers, truths
        self.ranges = {}
        for item, truth in truths.items():
            values = [x for own in answers.values() for x in own.get(item, [])]
            values += [] if truth is None else [truth]
            margin = 0.1 * (max(values) - min(values))
            self.ranges[item] = min(values) - margin, max(values) + margin
        self.n = min(filter(None, (len(self.seeds(own)) for own in answers.values())))

    def seeds(self, own):
        return [item for item in own if self.truths[item] is not None]

    def edges(self, item, quantiles):
        return [self.ranges[item][0], *quantiles, self.ranges[item][1]]

    def information(self, item, quantiles):
        return stats.entropy(MASSES, np.diff(self.edges(item, quantiles)))

    def score(self, own):
        seeds = self.seeds(own)
        bins = [sum(self.truths[item] > x + 1e-9 for x in own[item]) for item in seeds]
        divergence = stats.entropy(np.bincount(bins, minlength=4), MASSES)
        calibration = float(f"{stats.chi2.sf(2 * self.n * divergence, 3):.10e}")
        return calibration, np.mean([self.information(item, own[item]) for item in seeds])

    def invert(self, item, weights, p):
        def excess(x):
            cdfs = [np.interp(x, self.edges(item, self.answers[e][item]), LEVELS) for e in weights]
            return np.dot(cdfs, list(weights.values())) / sum(weights.values()) - p

        return optimize.brentq(excess, *self.ranges[item], xtol=1e-13)

    def best_pool(self, per_item):
        scores = {e: self.score(own) for e, own in self.answers.items() if self.seeds(own)}
        pools = []
        for cutoff in sorted({calibration for calibration, _ in scores.values()}):
            pool = {}
            for item in self.truths:
                weights = {
                    e: c * (self.information(item, self.answers[e][item]) if per_item else i)
                    for e, (c, i) in scores.items()
                    if c >= cutoff and item in self.answers[e]
                }
                if weights:
                    pool[item] = [self.invert(item, weights, p) for p in LEVELS[1:-1]]
            pools.append(pool)
        return max(pools, key=lambda pool: float(f"{math.prod(self.score(pool)):.10e}"))


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.booleans())
def test_optimised_pools_match_a_naive_version_with_gaps_and_ties(seed, per_item):
    rng = np.random.default_rng(seed)
    truths = {f"i{n}": float(rng.integers(12)) for n in range(4)} | {"target": None}
    answers = {
        expert: {
            item: sorted(rng.choice(12, 3, replace=False).tolist())
            for item in truths
            if expert == "A" or rng.random() < 0.75
        }
        for expert in "ABCD"
    }
    found = solve(
        {
            "items": [{"key": key, "realization": truth} for key, truth in truths.items()],
            "answers": [
                {"expert": expert, "item": item, "quantiles": quantiles}
                for expert, own in answers.items()
                for item, quantiles in own.items()
            ],
        }
    )
    naive = Naive(answers, truths)
    expected = naive.best_pool(per_item)
    pool = found.pools["item_optimised" if per_item else "global_optimised"]
    assert (pool.calibration, pool.information) == approx(naive.score(expected))
    assert pool.quantiles == {i: approx(expected[i]) if i in expected else None for i in truths}
    assert sum(pool.weights.values()) == approx(1)


@pytest.mark.parametrize("name", ["equal", "global_optimised", "item_optimised"])
def test_robustness_equals_starting_again_without_them(name):
    document = example(leave_out_seeds=2, robustness_pool=name)
    robustness = solve(document).robustness
    assert (len(robustness.experts), len(robustness.seeds)) == (5, 10 + 45)
    for case in [*robustness.experts, *robustness.seeds[::9]]:
        rest = {
            "items": [item for item in document["items"] if item["key"] not in case.without],
            "answers": [
                a for a in document["answers"] if not {a["expert"], a["item"]} & {*case.without}
            ],
        }
        pool = solve(rest | {"leave_out_seeds": 0, "leave_out_experts": False}).pools[name]
        assert (case.calibration, case.information) == approx((pool.calibration, pool.information))
        assert case.heaviest_weight == approx(max(pool.weights.values()))


def test_robustness_past_the_limit_is_refused():
    items = [{"key": str(n), "realization": n} for n in range(30)]
    answers = [{"expert": "A", "item": str(n), "quantiles": [1, 2, 3]} for n in range(30)]
    with pytest.raises(InputError, match=r"leave_out_seeds: .* 31,930 pools; the limit .* 10,000"):
        solve({"items": items, "answers": answers, "leave_out_seeds": 4})


def test_a_very_large_panel_keeps_the_pools_that_need_no_search():
    answers = [{"expert": str(n), "item": "x", "quantiles": [0, 1, 2 + n]} for n in range(2000)]
    found = solve({"items": [{"key": "x", "realization": 1.5}], "answers": answers})
    assert found.pools["global"].quantiles["x"][1] == approx(1)
    assert found.pools["global_optimised"].reason == "The panel is too large to try every cut-off."
    assert "too large for a full robustness table" in found.notes[-1].text


def test_without_seeds_equal_weights_are_still_given():
    found = from_rows("A,x,log,1,10,100,\nB,x,log,100,1000,10000,\n")
    assert found.pools["equal"].quantiles["x"][1] == approx(100)
    assert found.pools["global"].weights == {} and "true value" in found.pools["global"].reason
    assert found.experts["A"].calibration is None


def test_an_expert_without_seeds_is_named_and_counts_only_in_equal_weights():
    found = from_rows("A,s,uni,1,2,3,2.5\nA,x,uni,1,2,3,\nB,x,uni,3,4,5,\nB,s,uni,1,,,2.5\n")
    assert found.pools["global"].weights == {"A": 1, "B": 0}
    assert found.pools["equal"].quantiles["x"][1] == approx(3)
    notes = " ".join(note.text for note in found.notes)
    assert "No seed was answered by B" in notes and "B (s)" in notes and "only 1" in notes


def test_the_facilitators_weights_and_a_cutoff_that_nobody_passes():
    weights = {f"made-up {letter}": float(letter == "B") for letter in "ABCDE"}
    found = solve(example(weights=weights, cutoff=1))
    own = found.items[-1].answers["made-up B"]
    assert found.pools["given"].quantiles[found.items[-1].key] == approx(own)
    assert found.pools["global"].reason == "No expert is left with any weight."


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,x,uni,1,3,3,2", "row 2, expert “A”, item “x”: the quantiles must rise"),
        ("A,x,log,0,1,2,2", "row 2, expert “A”, item “x”: 0 must be above 0 on a log scale"),
        ("A,x,log,1,2,3,0", "item “x”: the true value 0 must be above 0"),
        ("A,x,uni,1,2,3,2\nA,x,uni,1,2,4,2", "row 3, expert “A”, item “x”: is given twice"),
        ("A,x,uni,1,2,3,2\nB,x,uni,1,2,4,3", "item “x”: realization is 3.0 here, but 2.0"),
        ("A,x,cubic,1,2,3,2", "neither uni nor log"),
        ("A,x,uni,1,,3,2", "no answer has all its quantiles"),
    ],
)
def test_bad_tables_are_named_by_expert_and_item(rows, message):
    with pytest.raises(InputError, match=message):
        from_rows(rows)


def test_labels_that_look_alike_are_one_expert():
    found = from_rows("Zo\u00eb B,x,uni,1,2,3,2\nZoe\u0308\u00a0B,y,uni,1,2,3,2")
    assert found.expert_order == ["Zoë B"]


def test_a_misspelt_column_is_not_passed_over():
    with pytest.raises(InputError, match="“relization” is not known"):
        from_rows("A,x,uni,1,2,3,2", HEADER.replace("realization", "relization"))


def test_a_stored_result_shows_the_same_whatever_order_its_keys_come_back_in():
    found = solve(example())
    text = json.dumps(found.to_document())
    stored = Cooke.model_validate(json.loads(text, object_pairs_hook=lambda p: dict(p[::-1])))
    for sheets in (KIND.sheets, result_sheets):
        assert sheets(stored) == sheets(found)
    charts = KIND.charts(stored)
    assert [chart.name for chart in charts[:3]] == ["item-11", "item-12", "item-1"]
    assert "true value, 34" in charts[2].svg(narrow=True)
