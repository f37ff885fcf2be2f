import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simulation.engines.firmware.device import Device
from simulation.engines.firmware.sizing import CHUNK_WORK, trials_per_chunk
from simulation.kinds import KINDS
from simulation.local import simulate_locally
from simulation.plan import chunk_range


def simulate(device=None, **order):
    return simulate_locally(KINDS["firmware"], device or Device(), **order)


@given(chunk_trials=st.integers(1, 300), trials=st.integers(1, 1000))
def test_chunks_hold_each_trial_once_and_in_order(chunk_trials, trials):
    chunks = [chunk_range(index, chunk_trials, trials) for index in range(trials + 1)]
    assert [trial for chunk in chunks for trial in chunk] == list(range(trials))
    assert max(map(len, chunks)) <= chunk_trials


def test_the_seed_decides_the_result_and_the_workers_do_not(short_chunks):
    alone, together = (simulate(trials=100_000, seed=7, workers=count) for count in (1, 5))
    assert alone == together
    assert simulate(trials=100_000, seed=8).mean_interrupts != alone.mean_interrupts


def test_a_precision_stops_where_a_shorter_run_would_end(short_chunks):
    stopped = simulate(trials=10**12, seed=7, precision=0.01, workers=3)
    assert stopped.mean_seconds_high - stopped.mean_seconds <= 0.01 * stopped.mean_seconds
    assert stopped.trials == pytest.approx((1.96 / 0.01) ** 2, abs=10_000)
    assert stopped == simulate(trials=stopped.trials, seed=7)


def test_the_trials_cap_a_precision_that_is_out_of_reach():
    assert simulate(trials=3000, seed=7, precision=1e-300).trials == 3000


def test_memory_does_not_grow_with_the_trials():
    def peak(trials):
        tracemalloc.start()
        simulate(Device(noise=0), trials=trials)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(20_000_000) < 1.5 * peak(2_000_000)


@pytest.mark.parametrize(
    ("settings", "steps_per_trial"),
    [
        ({}, 256 * 13),
        ({"tconst": 256, "tcpom": 256}, 256 * 256),
        ({"noise": 0.01}, 256 * 13 * 12),  # a biased bit takes a dozen draws
        ({"noise": 1 - 2**-53, "tcpom": 256, "match": 1}, 65_536 * 256 * 12),  # never fails
    ],
)
def test_a_chunk_is_about_the_same_work_at_any_setting(settings, steps_per_trial):
    work = trials_per_chunk(Device(**settings)) * steps_per_trial
    assert CHUNK_WORK / 3 < work < CHUNK_WORK * 1.5
