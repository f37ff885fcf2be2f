import itertools

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pytest import approx
from scipy import stats

from calculations.errors import InputError
from calculations.kinds import KINDS
from calculations.methods.concordance import kendall_w
from calculations.methods.permutation import holm
from calculations.tables.loading import load_inputs

shapes = st.tuples(st.integers(2, 7), st.integers(3, 7))
complete_tables = arrays(float, shapes, elements=st.integers(1, 5), fill=st.nothing())
tables_with_gaps = arrays(
    float, shapes, elements=st.sampled_from([1, 2, 3, 4, 5, np.nan]), fill=st.nothing()
)


def from_file(path, **settings):
    kind = KINDS["concordance"]
    inputs = load_inputs(kind, path.read_bytes(), path.name, settings)
    return kind.calculate(kind.inputs.parse(inputs))


def naive_w_with_gaps(table):
    total = weight = 0
    for one, other in itertools.combinations(table, 2):
        both = ~np.isnan(one) & ~np.isnan(other)
        weight += max(both.sum() - 1, 0)
        if len(set(one[both])) > 1 and len(set(other[both])) > 1:
            total += (both.sum() - 1) * stats.spearmanr(one[both], other[both]).statistic
    k = (~np.isnan(table)).sum() / table.shape[1]
    return (1 + total / weight * (k - 1)) / k


def test_legendres_mites_match_the_published_figures(reference):
    found = from_file(reference / "concordance/mite.csv", raters="columns")
    assert (found.raters, found.items, found.raters_in) == (4, 10, "columns")
    assert [found.w, found.f, found.p_f, found.chi2] == approx(
        [0.44160305, 2.37252221, 0.04403791, 15.89770992], abs=1e-8
    )
    assert found.p_chi2 == approx(0.0690486, abs=1e-7)
    assert found.p_permutation == approx(0.045, abs=0.007)
    assert {rater.rater: rater.w for rater in found.per_rater} == approx(
        {"TVEL": 0.4949258, "ONOV": 0.5474127, "SUCT": 0.5927802, "Trhypch1": 0.1239061}, abs=1e-7
    )


@pytest.mark.parametrize(
    ("file", "raters", "w", "method"),
    [
        ("concordance/wine.csv", "columns", 0.083333, "complete"),
        ("concordance/wine.csv", "rows", 0.316946, "complete"),
        ("concordance/anxiety.csv", "columns", 0.53965688, "complete"),
        ("concordance/gaps.csv", "columns", 0.36, "gaps"),
        ("delphi/replicats_round1.csv", "rows", 0.41987952, "complete"),
        ("delphi/replicats_round2.csv", "rows", 0.60840081, "complete"),
    ],
)
def test_reference_tables(reference, file, raters, w, method):
    found = from_file(reference / file, raters=raters)
    assert (found.w, found.method, found.raters_in) == (approx(w, abs=5e-7), method, raters)


@given(complete_tables)
def test_chi_square_is_friedmans_statistic(table):
    assume(np.ptp(table, axis=1).any())
    found, friedman = kendall_w(table, draws=0), stats.friedmanchisquare(*table.T)
    assert found.chi2 == approx(friedman.statistic, abs=1e-9)
    assert found.p_chi2 == approx(friedman.pvalue)
    assert found.w == approx(friedman.statistic / (len(table) * (table.shape[1] - 1)), abs=1e-9)


@given(tables_with_gaps)
def test_gaps_match_a_loop_over_scipys_spearman(table):
    rated = ~np.isnan(table)
    assume(not rated.all() and rated.any(axis=0).all() and rated.any(axis=1).all())
    found = kendall_w(table, draws=0, per_rater=False)
    assume(found.w is not None)
    assert found.w == approx(max(naive_w_with_gaps(table), 0), abs=1e-12)


@given(complete_tables)
def test_each_rater_matches_scipys_spearman(table):
    assume(np.ptp(table, axis=1).all())
    for number, rater in enumerate(kendall_w(table, draws=0).per_rater):
        others = np.delete(table, number, axis=0)
        rho = np.mean([stats.spearmanr(table[number], other).statistic for other in others])
        assert rater.mean_spearman == approx(rho, abs=1e-12)


def test_a_small_table_is_enumerated_like_scipys_exact_test():
    table = np.array([[1, 2, 3, 4], [2, 1, 4, 4], [1, 3, 2, 4]])

    def statistic(*raters, axis):
        return (sum(stats.rankdata(rater, axis=axis) for rater in raters) ** 2).sum(axis=axis)

    exact = stats.permutation_test(
        table, statistic, permutation_type="pairings", n_resamples=np.inf, alternative="greater"
    )
    found = kendall_w(table)
    assert (found.test, found.p_permutation) == ("exact", approx(exact.pvalue))
    assert kendall_w(table, draws=499).p_permutation == approx(exact.pvalue, abs=0.03)


def test_the_exact_test_with_gaps_keeps_the_gaps_in_place():
    table = np.array([[1, 2, 3], [np.nan, 1, 2], [1, 3, 2]])
    null = [
        naive_w_with_gaps(np.array([first, (np.nan, *second), third]))
        for first, second, third in itertools.product(
            *(itertools.permutations(row[~np.isnan(row)]) for row in table)
        )
    ]
    expected = np.mean(np.array(null) >= naive_w_with_gaps(table) - 1e-12)
    assert kendall_w(table).p_permutation == approx(expected)


@pytest.mark.parametrize("last", [5, None])
def test_one_rater_is_permuted_alone(last):
    raters = kendall_w([[1, 2, 3, 4, 5], [1, 2, 3, 4, 5], [1, 2, 3, 4, last]]).per_rater
    assert raters[0].p_permutation == approx(1 / 120)
    assert raters[0].p_holm == approx(3 / 120)


def test_holm_by_its_definition():
    assert holm([0.01, 0.04, 0.03, 0.005]) == approx([0.03, 0.06, 0.06, 0.02])


def test_the_seed_decides_the_draws():
    table = np.random.default_rng(1).normal(size=(6, 8))
    assert kendall_w(table, seed=5) == kendall_w(table, seed=5)
    assert kendall_w(table, seed=5).p_permutation != kendall_w(table, seed=6).p_permutation


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ([], "two raters"),
        ([[1, 2, 3]], "two raters"),
        ([[1], [2]], "two items"),
        ([[4, 4], [7, 7]], "same value"),
        ([[1, 2, None, None], [None, None, 1, 2]], "share two items"),
    ],
)
def test_an_undefined_w_has_a_reason(table, words):
    found = kendall_w(table)
    assert found.w is None
    assert words in found.reason


def test_empty_rows_and_columns_are_reported():
    found = kendall_w([[1, 2, None], [None] * 3, [1, 2, None]], labels=["a", "b", "c"])
    assert (found.w, found.raters, found.items) == (1, 2, 2)
    assert [note.text for note in found.notes[:2]] == [
        "Left out, as they rated nothing: b.",
        "Items left out, as nobody rated them: 1.",
    ]


def test_perfect_agreement_has_no_infinity():
    found = kendall_w([[1, 2, 3]] * 3).to_document()
    assert (found["w"], found["f"], found["p_f"]) == (1, None, 0)


def test_a_large_table_with_gaps_says_that_it_used_chi_square():
    table = np.random.default_rng(0).integers(1, 10, (150, 40)).astype(float)
    table[0, 0] = np.nan
    found = kendall_w(table, per_rater=False)
    assert (found.test, found.p_permutation, found.p) == ("chi-square", None, found.p_chi2)
    assert "chi-square" in found.notes[0].text


@pytest.mark.parametrize("table", [[[1, 2], [1]], [[1, np.inf], [1, 2]], [1, 2], [["a", "b"]]])
def test_what_is_not_a_table_of_numbers_is_refused(table):
    with pytest.raises(InputError, match="ratings"):
        kendall_w(table)
