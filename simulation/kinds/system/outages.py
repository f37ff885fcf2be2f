"""Availability, MTBF and MTTR, from the totals of a model with repair."""

import math
from fractions import Fraction

import numpy as np
from scipy import special

from calculations.methods.systems.lives import Life, evaluate
from simulation.declaration import Summary
from simulation.engines.system.exact import exact_availability, exact_outages, long_run_availability
from simulation.engines.system.model import SimulatedSystem
from simulation.intervals import TAIL, share_interval
from simulation.kinds.system.result import Availability, AvailabilityPoint, Outages
from simulation.kinds.system.summary import whole

Figure = tuple[float | None, float | None, float | None]
"""An estimate and its 95% interval."""

# Each figure is a ratio of two sums over the trials, given as weights on 1, downtime and failures.
Weights = tuple[Fraction | int, Fraction | int, Fraction | int]
DOWNTIME, FAILURES, TRIALS = (0, 1, 0), (0, 0, 1), (1, 0, 0)


def unavailability(model: SimulatedSystem, summary: Summary) -> Figure:
    if not summary["downtime"]:
        # A system is down for no greater share of the time than of the trials.
        return None, 0, share_interval(summary["failed"], summary["trials"])[1]
    value, low, high = _ratio(summary, DOWNTIME, (Fraction(model.end), 0, 0))
    return value and min(value, 1), low and min(low, 1), high and min(high, 1)


def availability(model: SimulatedSystem, summary: Summary) -> tuple[Availability, Outages]:
    trials, horizon = summary["trials"], model.end
    exact = exact_availability(model)
    known = exact_outages(model, exact) if exact else None
    known_failures = known and known.failures
    if summary["failed"]:
        per_trial = _ratio(summary, FAILURES, TRIALS)
        mtbf = _ratio(summary, (Fraction(horizon), -1, 0), FAILURES)
        mttr = _ratio(summary, DOWNTIME, FAILURES)
        if summary["failed"] == 1:  # one trial shows no spread
            mttr = mttr[0], None, None
    else:
        most = -math.log(TAIL) / trials  # Poisson's bound
        per_trial, mtbf, mttr = (None, 0, most), (None, horizon / most, None), (None, None, None)
    down, least_down, most_down = unavailability(model, summary)
    figures: dict[str, float | None] = {}
    named = {"per_trial": per_trial, "mtbf": mtbf, "mttr": mttr}
    for name, figure in (named | {"unavailability": (down, least_down, most_down)}).items():
        figures |= dict(zip((name, f"{name}_low", f"{name}_high"), figure, strict=True))
    outages = Outages(
        failures=summary["failures"] // whole(1),
        exact_per_trial=known_failures,
        exact_unavailability=known.downtime / horizon if known else None,
        exact_mtbf=known.uptime / known_failures if known and known_failures else None,
        exact_mttr=known.downtime / known_failures if known and known_failures else None,
        **figures,
    )
    long_run = long_run_availability(model)
    return Availability(
        mean=1 - (down or 0),
        low=None if most_down is None else 1 - most_down,
        high=None if least_down is None else 1 - least_down,
        exact=known.uptime / horizon if known else None,
        long_run=long_run.R.item() if long_run else None,
        curve=_curve(model.availability_times, summary, exact),
    ), outages


def _curve(times: np.ndarray, summary: Summary, exact: Life | None) -> list[AvailabilityPoint]:
    trials = summary["trials"]
    known = evaluate(exact, times).R.tolist() if exact else [None] * len(times)
    points = []
    for at, time in enumerate(times):
        up = trials - summary[f"down {at}"]
        low, high = share_interval(up, trials)
        points.append(
            AvailabilityPoint(
                time=time, availability=up / trials, low=low, high=high, exact=known[at]
            )
        )
    return points


def _ratio(summary: Summary, above: Weights, below: Weights) -> Figure:
    """The delta method, on the log scale: outages are skewed, and no bound may be negative."""
    trials, one = summary["trials"], whole(1)
    downtime, failures = summary["downtime"] * one, summary["failures"] * one
    both = summary["downtime by failures"]
    products = np.array(
        [
            [trials * one**2, downtime, failures],
            [downtime, summary["downtime squared"], both],
            [failures, both, summary["failures squared"]],
        ],
        object,
    )
    top, bottom = np.array(above, object), np.array(below, object)
    top_sum, bottom_sum = Fraction(top @ products[0]), Fraction(bottom @ products[0])
    if top_sum <= 0 or trials < 2:
        return max(float(top_sum / bottom_sum), 0), None, None
    residual = top / top_sum - bottom / bottom_sum
    variance = max(residual @ products @ residual, 0) * one**2 * trials / (trials - 1)
    factor = math.exp(special.stdtrit(trials - 1, 1 - TAIL) * math.sqrt(variance))
    value = float(top_sum / bottom_sum)
    return value, value / factor, value * factor
