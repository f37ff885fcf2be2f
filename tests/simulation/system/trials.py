import pytest
from scipy import stats

from simulation.kinds import KINDS
from simulation.local import simulate_locally

KIND = KINDS["system"]


def simulate(document, trials=50_000, seed=1, **options):
    return simulate_locally(KIND, KIND.inputs.parse(document), trials=trials, seed=seed, **options)


def assert_share(share, expected, trials):
    """Fails by chance once in 100,000 times."""
    low, high = stats.binom.interval(1 - 1e-5, trials, min(max(expected, 0), 1))
    assert low <= round(share * trials) <= high


def near(value, low, high):
    """Within about four standard errors, given a 95% interval."""
    return pytest.approx(value, abs=high - low)
