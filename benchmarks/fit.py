"""A censored Weibull fit of 100,000 rows, beside SurPyval. Needs the `benchmark` extra."""

import os
import time
import timeit

# One core for both sides. NumPy reads this when it is first imported.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import surpyval

from calculations.methods.life_data import FitInputs, fit
from calculations.methods.life_data.figures import describe
from calculations.methods.life_data.likelihood import Likelihood
from calculations.methods.life_data.observations import Observations

ROWS = 100_000
TIMES = np.linspace(200, 2000, 10)


def with_surpyval(times: np.ndarray, running: np.ndarray) -> float:
    """The fit alone: bounds would add to its time."""
    return surpyval.Weibull.fit(x=times, c=running).params[1]


def weibull_with_bounds(times: np.ndarray, running: np.ndarray) -> float:
    data = Observations.of(times, np.where(running, np.inf, times))
    return describe(Likelihood(data).maximise("weibull"), TIMES, 0.95).shape


def whole_kind(document: dict) -> float:
    return fit(FitInputs.parse(document)).fits.weibull.shape


def main() -> None:
    rng = np.random.default_rng(0)
    lives, ends = 1000 * rng.weibull(1.5, ROWS), rng.uniform(0, 2500, ROWS)
    times, running = np.minimum(lives, ends), (ends < lives).astype(int)
    document = {"lower": times.tolist(), "upper": np.where(running, None, times).tolist()}
    contenders = {
        "SurPyval, Weibull": lambda: with_surpyval(times, running),
        "Relphi, Weibull with bounds": lambda: weibull_with_bounds(times, running),
        "Relphi, the whole kind from JSON": lambda: whole_kind(document),
    }
    seconds = {
        name: min(timeit.repeat(run, timer=time.process_time, number=1, repeat=5))
        for name, run in contenders.items()
    }
    print(f"{ROWS:,} rows, {running.mean():.0%} still running")
    for name, run in contenders.items():
        ratio = seconds["SurPyval, Weibull"] / seconds[name]
        print(f"{name:34} {seconds[name]:6.3f} s  {ratio:5.1f}×  shape = {run():.6f}")


if __name__ == "__main__":
    main()
