import numpy as np
import pytest
from scipy import stats

from calculations.errors import InputError
from calculations.tables.sheets import result_sheets
from simulation.engines.firmware import exact
from simulation.engines.firmware.device import Device
from simulation.intervals import share_interval
from simulation.kinds import KINDS
from simulation.local import simulate_locally

FIRMWARE = KINDS["firmware"]
# With the noise stuck at 1 these settings keep the generator in a cycle that misses the match.
IMMORTAL = {"noise": 1, "tcpom": 256, "tconst": 256, "match": 1}


def simulate(trials, **settings):
    blocks = {}
    result = simulate_locally(
        FIRMWARE, Device(**settings), trials=trials, seed=1, on_lifetimes=blocks.__setitem__
    )
    return result, np.concatenate([blocks[first] for first in sorted(blocks)])


@pytest.fixture(scope="module")
def usual():
    return simulate(200_000)


def test_the_mean_and_its_interval_are_those_of_the_lifetimes(usual):
    result, interrupts = usual
    interval = stats.ttest_1samp(interrupts / 4800, 0).confidence_interval()
    assert (result.trials, result.censored, result.notes) == (200_000, 0, [])
    assert result.mean_interrupts == pytest.approx(interrupts.mean(), rel=1e-12)
    assert (result.mean_seconds_low, result.mean_seconds_high) == pytest.approx(interval, rel=1e-9)
    assert result.mean_seconds_low < 16.64 < result.mean_seconds_high


def test_quantiles_curve_and_histogram_are_those_of_the_lifetimes(usual):
    result, interrupts = usual
    seconds = interrupts / 4800
    for quantile in result.quantiles:
        expected = np.quantile(seconds, quantile.share, method="inverted_cdf")
        interval = stats.quantile_test(seconds, p=quantile.share).confidence_interval()
        assert quantile.seconds == pytest.approx(expected)
        assert (quantile.low, quantile.high) == pytest.approx(interval, abs=0.066)
    for point in result.curve:
        assert point.reliability == (seconds > point.seconds + 1e-9).mean()
        assert point.exact == pytest.approx((255 / 256) ** (point.seconds / 0.065))
        assert point.exponential == pytest.approx(np.exp(-result.failure_rate * point.seconds))
    edges = [bar.lower + 1e-9 for bar in result.histogram]
    counts = np.histogram(seconds, [*edges, np.inf])[0]
    assert [bar.count for bar in result.histogram] == counts.tolist()


def test_fair_noise_passes_the_chi_square_check_on_check_times(usual):
    check = usual[0].chi_square
    observed, expected = zip(*((each.observed, each.expected) for each in check.bins), strict=True)
    assert (check.chi2, check.p) == pytest.approx(stats.chisquare(observed, expected, ddof=1))
    assert not check.rejected
    assert check.largest_gap < 0.004
    checks = np.array([each.lower for each in check.bins]) / 0.065
    assert checks == pytest.approx(checks.round())


def test_weak_noise_fails_it_but_follows_the_exact_curve():
    result, _ = simulate(50_000, noise=0.0001, horizon=312 * 400)
    assert result.chi_square.p < 1e-20
    assert result.chi_square.largest_gap > 0.02
    assert result.exact_chi_square.p > 0.001


@pytest.mark.parametrize(("tconst", "seconds"), [(24, 16.64), (32, 22.19), (40, 27.73)])
def test_the_measured_configurations_have_their_mean_lives(tconst, seconds):
    result, _ = simulate(50_000, tconst=tconst)
    assert result.exact_mean_seconds == pytest.approx(seconds, abs=0.005)
    assert result.mean_seconds == pytest.approx(seconds, rel=0.02)


@pytest.mark.parametrize("noise", [1, 1 - 2**-53])
def test_a_device_that_never_fails_ends_at_the_horizon_and_says_so(noise):
    result, interrupts = simulate(64, **IMMORTAL | {"noise": noise, "horizon": 65_536 * 500})
    assert (result.censored, result.mean_seconds, result.exact_mean_seconds) == (64, None, None)
    assert "never failed" in result.notes[0].text
    assert set(interrupts) == {65_536 * 500 + 1}
    assert result.restricted_mean_seconds == result.horizon_seconds
    assert {quantile.seconds for quantile in result.quantiles} == {None}


def test_a_short_horizon_censors_the_long_lives():
    result, interrupts = simulate(50_000, horizon=312 * 100 + 7)
    assert result.censored == (interrupts == 31_208).sum()
    assert result.censored / 50_000 == pytest.approx((255 / 256) ** 100, abs=0.008)
    assert result.mean_seconds is None
    assert result.restricted_mean_seconds == pytest.approx(
        interrupts.clip(max=31_207).mean() / 4800
    )
    assert result.failure_rate == pytest.approx(-np.log(255 / 256) / 0.065, rel=0.03)
    assert f"{result.censored} of 50000 trials" in result.notes[0].text


def test_an_exact_curve_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(exact, "MOST_CHECKS", 50)
    result, _ = simulate(2000, noise=0.001)
    assert (result.curve[-1].exact, result.exact_mean_seconds) == (None, None)
    assert "only to 3.25 s" in result.notes[0].text


@pytest.mark.parametrize(
    ("trials", "settings"),
    [(1, {}), (9, IMMORTAL), (9, {"noise": 0, "tcpom": 1, "match": 0x36}), (9, {"horizon": 312})],
)
def test_extreme_results_can_be_stored_tabulated_and_drawn(trials, settings):
    result = FIRMWARE.result.model_validate(simulate(trials, **settings)[0].to_document())
    assert sum(bar.count for bar in result.histogram) == trials
    assert result_sheets(result)[0].rows[0] == ["Trials", trials]
    assert all("<svg" in chart.svg(narrow=True) for chart in FIRMWARE.charts(result))


@pytest.mark.parametrize(("hits", "count"), [(0, 50), (7, 50), (50, 50)])
def test_a_shares_interval_is_wilsons(hits, count):
    expected = stats.binomtest(hits, count).proportion_ci(method="wilson")
    assert share_interval(hits, count) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("tconst", 0), ("tconst", 257), ("tcpom", 1.5), ("match", 256), ("noise", 1.01)),
        *(("initial_state", "any"), ("initial_state", 65_536), ("interrupt_hz", 0)),
        *(("horizon", 311), ("horizon", 10**12), ("tconts", 24)),
    ],
)
def test_a_bad_setting_is_refused_by_name(name, value):
    with pytest.raises(InputError) as refusal:
        Device.parse({name: value})
    assert [problem.place for problem in refusal.value.problems] == [name]
