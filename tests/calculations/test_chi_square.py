import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from calculations.errors import InputError
from calculations.kinds.chi_square import KIND
from calculations.tables.loading import load_inputs


def calculate(**inputs):
    return KIND.calculate(KIND.inputs.parse(inputs))


def exponential(mean):
    return {"exponential": {"mean": mean}}


@pytest.mark.parametrize(
    ("mean", "edges", "counts", "chi2"),
    [
        (16.3, [0, 5, 10, 15, 20, 25, 35], [17, 20, 10, 6, 9, 7, 9], 4.4065),
        (21.7, [0, 5, 10, 15, 20, 25, 35], [17, 17, 9, 7, 5, 14, 17], 3.6169),
        (27.2, [0, 8, 16, 24, 32, 40, 48], [20, 21, 17, 9, 7, 8, 11], 5.1307),
    ],
)
def test_the_three_tables_that_marchel_and_paska_measured(mean, edges, counts, chi2):
    result = calculate(edges=edges, counts=counts, law=exponential(mean), estimated_parameters=1)
    assert result.chi2 == pytest.approx(chi2, abs=5e-5)
    assert (result.df, round(result.critical, 2), result.rejected) == (5, 11.07, False)
    assert result.p == pytest.approx(stats.chi2.sf(chi2, 5), abs=1e-4)


def test_bins_that_expect_under_five_are_merged():
    law = {"exponential": {"rate": 0.1}}
    result = calculate(edges=[0, 0.1, 5, 10, 30, 60], counts=[1, 20, 10, 16, 2, 1], law=law)
    merged = [(each.lower, each.upper, each.observed) for each in result.bins]
    assert merged == [(0, 5, 21), (5, 10, 10), (10, None, 19)]
    assert result.df == 2


def test_measured_times_get_their_mean_fitted():
    times = np.random.default_rng(1).exponential(20, 300)
    result = calculate(times=times.tolist())
    law = stats.expon(scale=times.mean())
    counts = np.histogram(law.cdf(times), len(result.bins), (0, 1))[0]
    assert (result.chi2, result.p) == pytest.approx(stats.chisquare(counts, ddof=1))
    assert result.largest_gap == pytest.approx(stats.kstest(times, law.cdf).statistic)


def test_wear_out_is_rejected():
    assert calculate(times=np.random.default_rng(1).weibull(2, 300).tolist()).rejected


def test_too_few_failures_give_a_reason_and_no_figure():
    result = calculate(times=[1, 2, 3, 4, 5, 6])
    assert (result.chi2, result.p) == (None, None)
    assert "Too few" in result.reason


@given(
    counts=st.lists(st.integers(0, 10**6), min_size=2, max_size=30).filter(any),
    mean=st.floats(1e-3, 1e3),
)
def test_merging_loses_nothing_and_leaves_no_thin_bin(counts, mean):
    result = calculate(edges=list(range(len(counts))), counts=counts, law=exponential(mean))
    assert sum(each.observed for each in result.bins) == sum(counts)
    assert sum(each.expected for each in result.bins) == pytest.approx(sum(counts))
    assert len(result.bins) == 1 or min(each.expected for each in result.bins) > 4.999


def test_tables_of_times_and_of_counts():
    assert load_inputs(KIND, b"unit;time\na;1,5\nb;2\n", "t.csv", {}) == {"times": [1.5, 2]}
    assert load_inputs(KIND, b"life\n1.5\n2\n4\n", "t.csv", {}) == {"times": [1.5, 2, 4]}
    counted = load_inputs(KIND, b"edge,count\n0,7\n5,3\n", "t.csv", {})
    assert counted == {"edges": [0, 5], "counts": [7, 3]}
    with pytest.raises(InputError, match="row 3, column “time”"):
        load_inputs(KIND, b"time\n1\n-2\n", "t.csv", {})


def test_a_unit_that_is_still_running_is_not_read_as_a_failure():
    with pytest.raises(InputError, match="row 3, column “time”"):
        load_inputs(KIND, b"time\n10\n50 (running)\n30\n", "t.csv", {})


def test_the_chart_is_drawn():
    assert "Expected" in KIND.charts(calculate(**KIND.example))[0].svg()


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"edges": [0, 5]}, "edges"),
        ({"edges": [1, 5, 10, 15, 20, 25, 35]}, "edges.0"),
        ({"edges": [0, 5, 5, 15, 20, 25, 35]}, "edges.2"),
        ({"counts": [0] * 7}, "counts"),
        ({"counts": [1, -1, 1, 1, 1, 1, 1]}, "counts.1"),
        ({"times": [1]}, "counts"),
        ({"law": {}}, "law.exponential.mean"),
        ({"law": {"exponential": {"mean": 1, "rate": 1}}}, "law.exponential"),
    ],
)
def test_bad_input_is_refused_by_name(changes, place):
    with pytest.raises(InputError) as refusal:
        calculate(**KIND.example | changes)
    assert [problem.place for problem in refusal.value.problems] == [place]
