"""The assembly on simavr, the plain model and the kernel agree on the same noise."""

from itertools import repeat

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulation.engines.firmware import plain
from simulation.engines.firmware.device import Device
from simulation.engines.firmware.kernel import draw_lifetimes, record_trials
from tests.simulation import chip

DEVICES = [
    Device(),
    Device(tconst=32, noise=0.01),
    Device(tconst=40, tcpom=2, noise=0.9),
    Device(tconst=8, tcpom=1, match=0),
    Device(tconst=9, tcpom=4, noise=0.25, initial_state=54321),
    Device(tconst=7, tcpom=5, noise=0.3, match=255),
    Device(tconst=3, tcpom=2, initial_state="random"),
    Device(tconst=1, tcpom=1, noise=0.1),
    Device(tconst=1, tcpom=13),
    Device(tconst=5, tcpom=3, noise=1),
    Device(noise=0),
    Device(tconst=256, tcpom=1),
    Device(tconst=2, tcpom=256, noise=0.6),
    Device(tconst=8, tcpom=3, horizon=2400),
]
needs_simavr = pytest.mark.skipif(
    not chip.is_available(), reason="needs avra, libsimavr-dev, libelf-dev and a C compiler"
)


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    return tmp_path_factory.mktemp("chip")


def failure_of(device, trial):
    return trial.lifetime if trial.lifetime <= device.horizon_interrupts else None


@needs_simavr
@pytest.mark.parametrize("device", DEVICES, ids=lambda device: f"{device.tconst}x{device.tcpom}")
def test_all_three_layers_agree(bench, device):
    rng = np.random.default_rng(1)
    trials = record_trials(device, 100, rng)
    for trial in (trials[0], trials[70], trials[99]):  # the last two took over a vacated lane
        upper_bits = rng.integers(128, size=len(trial.noise), dtype=np.uint8) << 1
        conversions = (upper_bits | trial.noise).tobytes()
        on_chip = chip.run_chip(bench, device, conversions, trial.initial_state).lifetime
        in_python = plain.lifetime(device, trial.noise.tolist(), trial.initial_state)
        assert on_chip == in_python == failure_of(device, trial)


@needs_simavr
def test_the_output_rises_once_and_falls_for_good(bench):
    observed = chip.run_chip(bench, Device(), bytes(100_000))
    assert (observed.lifetime, observed.output_changes) == (9672, 2)


@needs_simavr
def test_the_longest_path_misses_no_conversion(bench):
    observed = chip.run_chip(bench, Device(tconst=1, tcpom=1), bytes(5000))
    assert observed.cycles_per_interrupt == pytest.approx(13 * 16, abs=1)


@settings(max_examples=40)
@given(
    tconst=st.integers(1, 12),
    tcpom=st.integers(1, 6),
    match=st.integers(0, 255),
    noise=st.sampled_from([0, 0.5, 1]) | st.floats(0, 1),
    initial_state=st.just("random") | st.integers(0, 65535),
    checks=st.integers(1, 120),
    spare=st.integers(0, 71),
    seed=st.integers(0, 2**64 - 1),
)
def test_every_trial_of_the_kernel_is_the_plain_models(checks, spare, seed, **chosen):
    period = chosen["tconst"] * chosen["tcpom"]
    device = Device(horizon=checks * period + spare % period, **chosen)
    trials = record_trials(device, 140, np.random.default_rng(seed))
    for trial in trials:
        assert len(trial.noise) == min(trial.lifetime, checks * period)
        replayed = plain.lifetime(device, trial.noise.tolist(), trial.initial_state)
        assert replayed == failure_of(device, trial)
    drawn = draw_lifetimes(device, 140, np.random.default_rng(seed))
    assert drawn.tolist() == [trial.lifetime for trial in trials]


@pytest.mark.parametrize(("bit", "checks"), [(0, 31), (1, 253)])
def test_a_stuck_noise_source_gives_the_known_life(bit, checks):
    assert plain.lifetime(Device(), repeat(bit)) == checks * 312
    lifetimes = draw_lifetimes(Device(noise=bit), 1000, np.random.default_rng(1))
    assert lifetimes.tolist() == [checks * 312] * 1000


@pytest.mark.parametrize("noise", [0.5, 0.25, 0.01, 0.3, 0.999, 2**-14])
def test_each_bit_is_one_with_the_chance_asked_for(noise):
    trials = record_trials(Device(tconst=8, noise=noise), 300, np.random.default_rng(2))
    bits = np.concatenate([trial.noise for trial in trials]).reshape(-1, 8)
    margin = 4.5 * np.sqrt(noise * (1 - noise) / len(bits))
    assert bits.mean(axis=0) == pytest.approx([noise] * 8, abs=margin)


def test_fair_noise_is_the_output_of_numpys_sfc64():
    device = Device(tconst=8, tcpom=2, horizon=16 * 3)
    first_lane = record_trials(device, 1, np.random.default_rng(3))[0]
    seeds = np.random.default_rng(3).bit_generator.random_raw((3, 16))
    sfc64 = np.random.SFC64()
    sfc64.state = sfc64.state | {"state": {"state": [*seeds[:, 0], 1]}}
    expected = sfc64.random_raw(3).astype("<u2").view(np.uint8)
    assert np.packbits(first_lane.noise).tolist() == expected.tolist()
