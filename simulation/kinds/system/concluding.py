"""From a run's totals to its figures."""

import math
from collections.abc import Iterator

import numpy as np

from calculations.language import gettext_noop as N_
from calculations.methods.systems.lives import Life, evaluate
from calculations.schema import Note
from simulation.declaration import Estimate, Summary
from simulation.engines.system.exact import exact_life, exact_mean
from simulation.engines.system.model import SimulatedSystem
from simulation.engines.system.uncertainty import BAND
from simulation.intervals import mean_interval, share_interval
from simulation.kinds.system.outages import availability, unavailability
from simulation.kinds.system.result import BandPoint, ReliabilityPoint, SystemSimulation
from simulation.kinds.system.summary import GLOOMY, HOPEFUL, Lifetimes, real, whole

CUT_OFF = N_(
    "{censored} of {trials} trials had no failure up to the horizon of {horizon}, "
    "so the MTTF has only a lower bound."
)
NEVER_FAILED = N_("{censored} of {trials} trials never failed, so there is no MTTF.")
NONE_SEEN = N_("No trial failed by the time {time}. Q is below {bound}, with 97.5% confidence.")
LASTING_DEVICE = N_("A device that passed 65,536 checks is taken never to fail.")
NO_EXACT_ANSWER = N_("The exact solver cannot do this model, so the estimates stand alone.")
BAND_MEANING = N_(
    "Each trial drew the rate of {names}. R is the average over the rates, and the band is its "
    "range from 5% to 95%, which more trials do not narrow."
)
BAND_FROM_TRIALS = N_(
    "The band is estimated from the trials whose summed rate lay near its 5% or 95% point. "
    "With several uncertain rates it may be too narrow."
)


def estimate(model: SimulatedSystem, summary: Summary) -> Estimate:
    trials, failed = summary["trials"], summary["failed"]
    if model.has_repair:
        value, low, high = unavailability(model, summary)
        return Estimate(label=N_("Unavailability"), value=value or 0, low=low, high=high)
    if failed < trials and (model.end == math.inf or 2 * failed < trials):
        low, high = share_interval(failed, trials)
        label = N_("Share of the trials that failed")
        return Estimate(label=label, value=failed / trials, low=low, high=high)
    return _mean_life(model, summary)


def conclude(model: SimulatedSystem, summary: Summary, seed: int) -> SystemSimulation:
    lives = Lifetimes(model, summary)
    trials, censored = lives.trials, lives.trials - summary["failed"]
    grid, asked = lives.grid(max(model.times, default=0)), len(model.times)
    times = np.append(model.times, grid)
    failed = lives.failed_at_times + lives.failed_by(grid)
    working = [share_interval(trials - count, trials) for count in failed]
    failing = [share_interval(count, trials) for count in lives.failed_at_times]

    life = exact_life(model)
    scenarios = np.array(evaluate(life, times)[:2]).reshape(2, -1, len(times)) if life else None
    if not model.uncertain_rates.are_all_listed:
        life = None  # a sample of the scenarios serves for the band, but is not exact
    exact_r, exact_q = (
        scenarios.mean(axis=1).tolist() if life and scenarios is not None else ([], [])
    )
    band_low, band_high = _band(model, summary, grid, scenarios)
    available, outages = availability(model, summary) if model.has_repair else (None, None)
    mean = None if censored and model.end == math.inf else _mean_life(model, summary)

    notes = [*model.oddities(), *_notes(model, summary, life)]
    if model.uncertain_rates and scenarios is None and band_low:
        notes.append(Note.of(BAND_FROM_TRIALS))
    return SystemSimulation(
        trials=trials,
        seed=seed,
        time_unit=model.time_unit,
        mttf=mean.value if mean and not censored else None,
        mttf_low=mean.low if mean else None,
        mttf_high=mean.high if mean and not censored else None,
        exact_mttf=exact_mean(model, life) if life else None,
        horizon=model.end if model.horizon or (censored and mean) else None,
        censored=censored,
        times=model.times,
        reliability=[(trials - count) / trials for count in lives.failed_at_times],
        reliability_low=[low for low, _high in working[:asked]],
        reliability_high=[high for _low, high in working[:asked]],
        exact_reliability=exact_r[:asked],
        unreliability=[count / trials or None for count in lives.failed_at_times],
        unreliability_low=[low for low, _high in failing],
        unreliability_high=[high for _low, high in failing],
        exact_unreliability=exact_q[:asked],
        band_low=band_low[:asked],
        band_high=band_high[:asked],
        notes=notes,
        sources=model.sources,
        availability=available,
        outages=outages,
        curve=[
            ReliabilityPoint(
                time=times[at],
                reliability=(trials - failed[at]) / trials,
                low=working[at][0],
                high=working[at][1],
                exact=exact_r[at] if exact_r else None,
            )
            for at in range(asked, len(times))
        ],
        band=[
            BandPoint(time=times[at], low=band_low[at], high=band_high[at])
            for at in range(asked, len(band_low))
        ],
    )


def _mean_life(model: SimulatedSystem, summary: Summary) -> Estimate:
    """A trial without a failure counts as lasting to the horizon."""
    trials, total, squares = summary["trials"], summary["life"], summary["life squared"]
    if censored := trials - summary["failed"]:
        total += censored * whole(model.end)
        squares += censored * whole(model.end) ** 2
    # Rounding within a block can leave equal lifetimes with a variance just below zero.
    low, high = mean_interval(trials, total, max(squares, -(-(total**2) // trials)))
    low = low and max(real(low), 0)
    if censored == trials:  # no spread was seen, but one may have been missed
        low = model.end * share_interval(trials, trials)[0]
    label = N_("Mean life up to the horizon") if censored else N_("Mean time to failure")
    return Estimate(label=label, value=real(total / trials), low=low, high=high and real(high))


def _band(
    model: SimulatedSystem, summary: Summary, grid: np.ndarray, scenarios: np.ndarray | None
) -> list[list[float]]:
    """The 5% and 95% points of R, at the model's times and then on the grid."""
    if model.uncertain_rates and scenarios is not None:
        return np.quantile(scenarios[0], BAND, axis=0, method="inverted_cdf").tolist()
    groups = [Lifetimes(model, summary, group) for group in (GLOOMY, HOPEFUL)]
    if not all(group.trials for group in groups):
        return [[], []]
    failed = [
        np.array(each.failed_at_times + each.failed_by(grid)) / each.trials for each in groups
    ]
    return np.sort(1 - np.array(failed), axis=0).tolist()


def _notes(model: SimulatedSystem, summary: Summary, exact: Life | None) -> Iterator[Note]:
    trials = summary["trials"]
    if censored := trials - summary["failed"]:
        if model.end < math.inf:
            yield Note.of(CUT_OFF, censored=censored, trials=trials, horizon=model.end)
        else:
            yield Note.of(NEVER_FAILED, censored=censored, trials=trials)
    if quiet := [time for at, time in enumerate(model.times) if not summary[f"by {at}"]]:
        yield Note.of(NONE_SEEN, time=max(quiet), bound=share_interval(0, trials)[1])
    if summary["lasting devices"]:
        yield Note.of(LASTING_DEVICE)
    if not exact and not model.has_repair:
        yield Note.of(NO_EXACT_ANSWER)
    if model.uncertain_rates:
        yield Note.of(BAND_MEANING, names=", ".join(model.uncertain_rates.draws))
