import pytest

from tests.simulation.system.trials import assert_share, near, simulate

NOISELESS_SECONDS = 9672 / 4800


def model(structure="chip", firmware=None, unit="second", **options):
    components = {"chip": {"life": {"firmware": firmware or {}}, **options}}
    return {"time_unit": unit, "components": components, "structure": structure}


def test_lifetimes_are_converted_from_seconds():
    spares = {"standby": [{"copies": 3, "of": "chip"}]}
    result = simulate(model(spares, {"noise": 0}, "minute", burn_in=0.01), 1000)
    assert result.mttf == pytest.approx(3 * (NOISELESS_SECONDS / 60 - 0.01))


@pytest.mark.parametrize("options", [{}, {"burn_in": 10}, {"replace_every": 1.3}])
def test_two_of_three_devices_against_their_exact_curve(options):
    vote = {"at_least": 2, "of": [{"copies": 3, "of": "chip"}]}
    result = simulate(model(vote, **options))
    for point in result.curve:
        assert_share(point.reliability, point.exact, result.trials)
    # Each fails at 1 check in 256, so two of three last about 5/6 as long as one.
    assert result.mttf == pytest.approx(5 / 6 * 256 * 312 / 4800, rel=0.02)
    assert result.mttf == near(result.exact_mttf, result.mttf_low, result.mttf_high)


def test_a_repaired_device_draws_as_many_lives_as_it_needs():
    result = simulate(model(repair={"exponential": {"mean": 4}}) | {"horizon": 2000}, 2000)
    outages = result.outages
    assert outages.mtbf == near(256 * 312 / 4800, outages.mtbf_low, outages.mtbf_high)
    # A pool that was read twice would show as too little spread between the trials.
    assert outages.mtbf_high / outages.mtbf - 1 == pytest.approx(
        1.96 / outages.failures**0.5, rel=0.1
    )


def test_a_device_that_never_fails_is_named():
    result = simulate(model(firmware={"noise": 1, "tcpom": 256, "tconst": 256, "match": 1}), 10)
    assert (result.censored, result.mttf) == (10, None)
    assert any("taken never to fail" in note.text for note in result.notes)
