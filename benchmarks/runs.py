"""A long run through the API of a real installation, beside bare processes that run the kernel.

Run `python -m benchmarks.runs [TRIALS [WORKERS]]`. The default is 1e9 trials on two workers.
These are wall-clock figures, so the machine should be otherwise idle.
"""

import multiprocessing
import os
import sys
import tempfile
import time
from datetime import datetime

import numpy as np

from simulation.engines.firmware.device import Device
from simulation.engines.firmware.kernel import draw_lifetimes
from simulation.plan import BLOCK_TRIALS
from tests.service import Service, wait_for

BARE_SECONDS = 10


def bare_rate(seed: int) -> float:
    rng = np.random.default_rng(seed)
    draw_lifetimes(Device(), 1, rng)
    start, trials = time.monotonic(), 0
    while (seconds := time.monotonic() - start) < BARE_SECONDS:
        trials += len(draw_lifetimes(Device(), BLOCK_TRIALS, rng))
    return trials / seconds


def bare_throughput(workers: int) -> float:
    with multiprocessing.Pool(workers) as pool:
        return sum(pool.map(bare_rate, range(workers), chunksize=1))


def submit(site: Service, trials: int) -> str:
    order = {"kind": "firmware", "trials": trials, "seed": 1}
    return f"simulations/{site.post('simulations/', order, expect=202)['id']}/"


def time_long_run(site: Service, trials: int) -> float:
    """From the order to the stored result."""
    address, peak = submit(site, trials), 0
    workers = site.processes("--queues simulations")
    while (run := site.get(address))["status"] in ("queued", "running"):
        peak = max(peak, *(worker.memory_info().rss for worker in workers))
        time.sleep(1)
    ordered, finished = (datetime.fromisoformat(run[key]) for key in ("created_at", "finished_at"))
    seconds, result = (finished - ordered).total_seconds(), run["result"]
    print(f"{trials:,} trials in {seconds:.1f} s; the largest worker held {peak / 1e6:.0f} MB")
    print(
        f"mean life {result['mean_seconds']:.5f} s "
        f"({result['mean_seconds_low']:.5f} to {result['mean_seconds_high']:.5f}), "
        f"exactly {result['exact_mean_seconds']:.5f} s; p = {result['exact_chi_square']['p']:.2f} "
        f"and a largest gap of {result['exact_chi_square']['largest_gap']:.1e} from the exact curve"
    )
    return trials / seconds


def time_newcomers(site: Service) -> None:
    huge = submit(site, 10**12)
    wait_for(lambda: site.get(huge)["trials_done"] > 3e7)
    start = time.monotonic()
    site.result(submit(site, 1_000_000))
    print(f"beside a huge run, 1,000,000 trials took {time.monotonic() - start:.1f} s")
    start = time.monotonic()
    test = {"kind": "chi-square", "inputs": {"times": [1, 2, 3]}}
    site.result(f"calculations/{site.post('calculations/', test, expect=202)['id']}/")
    print(f"and a calculation {time.monotonic() - start:.1f} s")
    workers = site.processes("--queues simulations")
    start = time.monotonic()
    site.post(f"{huge}cancel/", expect=202)
    wait_for(lambda: all(worker.status() == "sleeping" for worker in workers))
    print(f"after a cancel the workers were idle in {time.monotonic() - start:.1f} s")


def main(trials: float = 1e9, workers: float = 2) -> None:
    print(f"load before starting: {os.getloadavg()[0]:.2f}")
    before = bare_throughput(int(workers))
    with tempfile.TemporaryDirectory() as folder, Service(folder) as site:
        served = time_long_run(site.start(workers=int(workers)), int(trials))
        time_newcomers(site)
    after = bare_throughput(int(workers))
    print(f"bare processes: {before:,.0f} a second before, and {after:,.0f} after")
    print(f"workers: {served:,.0f} a second, or {2 * served / (before + after):.0%} of their mean")


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
