from itertools import product, repeat

import numpy as np
import pytest
from scipy import stats

from simulation.engines.firmware import plain
from simulation.engines.firmware.device import Device
from simulation.engines.firmware.exact import exact_reliability
from simulation.engines.firmware.kernel import draw_checks


def test_weak_noise_gives_the_known_chances_at_the_first_checks():
    working = exact_reliability(Device(noise=0.01))
    chances = 1 - working[1:4] / working[:3]
    assert 256 * chances == pytest.approx([0.2771, 0.9045, 0.9545], abs=5e-5)


def test_fair_noise_fails_one_check_in_256():
    working = exact_reliability(Device())
    assert working[:2000] == pytest.approx((255 / 256) ** np.arange(2000), rel=1e-9)
    assert 312 * working.sum() == pytest.approx(79_872)


@pytest.mark.parametrize(("noise", "checks"), [(0, 31), (1, 253)])
def test_a_stuck_noise_source_fails_at_the_known_check(noise, checks):
    working = exact_reliability(Device(noise=noise))
    assert working.tolist() == [1] * checks + [0] * (65_537 - checks)


@pytest.mark.parametrize(("tconst", "tcpom"), [(1, 1), (1, 3), (2, 2), (3, 1), (5, 1), (9, 1)])
def test_it_equals_the_sum_over_every_noise_sequence(tconst, tcpom):
    period = tconst * tcpom
    checks = 12 // period
    settings = {"tconst": tconst, "tcpom": tcpom, "noise": 0.3, "horizon": checks * period}
    settings["initial_state"] = 40_000
    # A match that the device can reach, and late, so that every check before it counts.
    device = next(
        device
        for device in (Device(match=match, **settings) for match in range(256))
        if plain.lifetime(device, repeat(0), 40_000) == checks * period
    )
    failing = np.zeros(checks + 1)
    for bits in product((0, 1), repeat=checks * period):
        if life := plain.lifetime(device, bits, 40_000):
            failing[life // period] += 0.3 ** sum(bits) * 0.7 ** (len(bits) - sum(bits))
    assert exact_reliability(device) == pytest.approx(1 - failing.cumsum(), abs=1e-12)


def test_without_noise_a_random_start_is_the_average_of_all_starts():
    device = Device(tconst=2, tcpom=1, noise=1, initial_state="random", horizon=10)
    lives = np.array([plain.lifetime(device, repeat(1), x) or 11 for x in range(65_536)])
    expected = [(lives > 2 * check).mean() for check in range(6)]
    assert exact_reliability(device) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    "device",
    [
        Device(),
        Device(noise=0.01),
        Device(tconst=3, tcpom=1, noise=0.2),
        Device(tconst=8, tcpom=1, noise=0.97, initial_state="random"),
    ],
    ids=repr,
)
def test_the_kernels_lifetimes_follow_it(device):
    checks = draw_checks(device, 200_000, np.random.default_rng(4))
    working = exact_reliability(device)
    simulated = 1 - np.bincount(checks, minlength=len(working)).cumsum() / len(checks)
    assert np.abs(simulated - working).max() < stats.kstwo.isf(0.001, len(checks))
    assert checks.mean() == pytest.approx(working.sum(), abs=4 * stats.sem(checks))


def test_short_calls_keep_their_long_lives():
    rng = np.random.default_rng(5)
    checks = np.concatenate([draw_checks(Device(), 70, rng) for _ in range(500)])
    assert checks.mean() == pytest.approx(256, abs=4 * stats.sem(checks))
