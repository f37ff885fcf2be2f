from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from calculations.errors import InputError
from calculations.methods.life_data import LifeTableInputs, life_table

pytestmark = pytest.mark.filterwarnings("error")

PLC = [123, 12, 7, 8, 10, 4, 1, 0, 0, 2, 1, 3, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 2, 7, 12]
PLC += [10, 18, 20, 20, 12, 50, 180, 80, 110, 43, 63]
SENSOR = [34, 12, 4, 2, 1, 0, 1, 0, 0, 2, 1, 0, 0, 8, 9, 20, 41, 78]


def tabulate(**document):
    return life_table(LifeTableInputs.parse(document))


def test_the_teaching_example():
    table = tabulate(counts=PLC)
    assert (table.R[0], table.R[23]) == pytest.approx((0.84625, 0.78375), abs=1e-14)
    assert table.hazard[1] == pytest.approx(0.01772526, abs=5e-9)
    assert (table.hazard[-1], table.R[-1], table.Q[-1]) == (1, 0, 1)
    assert table.f == pytest.approx([count / 800 for count in PLC])
    assert "set units" in table.notes[0].text


def test_a_billion_units_are_not_expanded():
    table = tabulate(counts=[10**6], units=10**9)
    assert (table.R, table.survivors, table.notes) == ([0.999], 999_000_000, [])


def test_a_tiny_unreliability_keeps_its_digits():
    assert tabulate(counts=[1], units=10**12).Q[0] == pytest.approx(1e-12, rel=1e-12, abs=0)


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1), st.integers(1, 50))
def test_withdrawals_follow_the_actuarial_rule(periods, survivors):
    counts, withdrawals = map(list, zip(*periods, strict=True))
    left = sum(counts) + sum(withdrawals) + survivors
    table = tabulate(counts=counts, withdrawals=withdrawals, units=left)
    reliability, total = Fraction(1), 0
    for at, (failed, withdrawn) in enumerate(periods):
        hazard = failed / (left - Fraction(withdrawn, 2))
        f = reliability * hazard
        reliability, total, left = reliability - f, total + hazard, left - failed - withdrawn
        found = table.f, table.Q, table.R, table.hazard, table.cumulative_hazard
        expected = map(float, [f, 1 - reliability, reliability, hazard, total])
        assert [column[at] for column in found] == pytest.approx(list(expected))
        assert 0 <= table.R_lower[at] < table.R[at] <= table.R_upper[at] <= 1


def test_the_band_is_scipys_log_log_greenwood_band():
    table = tabulate(counts=SENSOR, units=250, confidence=0.9)
    ends = np.arange(1, len(SENSOR) + 1)
    data = stats.CensoredData(np.repeat(ends, SENSOR), right=[99] * table.survivors)
    band = stats.ecdf(data).sf.confidence_interval(0.9, method="log-log")
    assert table.R_lower == pytest.approx(band.low.evaluate(ends))
    assert table.R_upper == pytest.approx(band.high.evaluate(ends))


def test_the_band_claims_no_certainty_at_either_end():
    table = tabulate(counts=[0, 20])
    assert table.R_lower[0] == pytest.approx(stats.binomtest(20, 20).proportion_ci().low)
    assert table.R_upper[1] == pytest.approx(stats.binomtest(0, 20).proportion_ci().high)


def test_periods_with_no_unit_left():
    all_failed = tabulate(counts=[3, 0])
    assert (all_failed.R, all_failed.hazard) == ([0, 0], [1, None])
    all_withdrawn = tabulate(counts=[1, 0], withdrawals=[2, 0])
    assert all_withdrawn.R == [0.5, None]
    assert "after period 1" in all_withdrawn.notes[-1].text


@pytest.mark.parametrize(
    ("document", "place"),
    [
        ({"counts": [3, -1]}, "counts.1"),
        ({"counts": [1.5]}, "counts.0"),
        ({"counts": [True]}, "counts.0"),
        ({"counts": []}, "counts"),
        ({"counts": [0, 0]}, "units"),
        ({"counts": [3, 4], "units": 6}, "units"),
        ({"counts": [3, 4], "withdrawals": [1]}, "withdrawals"),
        ({"counts": [10**12] * 2}, "counts"),
        ({"counts": [1], "confidence": 95}, "confidence"),
    ],
)
def test_bad_input_is_named(document, place):
    with pytest.raises(InputError) as refusal:
        tabulate(**document)
    assert [problem.place for problem in refusal.value.problems] == [place]
