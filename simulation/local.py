"""Run a simulation on this machine's cores, with no server, database or queue."""

import itertools
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from calculations.schema import Inputs
from simulation.declaration import Estimate, SimulationKind, SimulationResult, Summary
from simulation.orders import seed_or_new
from simulation.plan import Plan


def simulate_locally(
    kind: SimulationKind,
    inputs: Inputs,
    *,
    trials: int,
    seed: int | None = None,
    precision: float | None = None,
    workers: int = 1,
    on_progress: Callable[[float, Estimate], None] = lambda progress, estimate: None,
    on_lifetimes: Callable[[int, np.ndarray], None] = lambda first_trial, lifetimes: None,
) -> SimulationResult:
    """The result that the service gives for the same order.

    `on_lifetimes` is called from several threads and in no order. With a precision, it may also
    be given trials past the result's last.
    """
    plan = Plan(
        kind=kind,
        inputs=inputs,
        trials=trials,
        seed=seed_or_new(seed),
        precision=precision,
        chunk_trials=kind.chunk_trials(inputs),
    )
    stopped = threading.Event()

    def summarise(index: int) -> tuple[int, Summary]:
        summary, trial = Summary(), plan.chunk(index).start
        for sample in plan.samples(index):
            if stopped.is_set():
                break
            on_lifetimes(trial, sample.lifetimes)
            trial += len(sample.lifetimes)
            summary.update(sample.summary)
        return trial, summary

    total, progress = Summary(), 0.0
    pool = ThreadPoolExecutor(workers)  # threads suffice, as the kernels release the GIL
    try:
        indexes = itertools.takewhile(plan.chunk, itertools.count())
        chunks = (pool.submit(summarise, index) for index in indexes)
        ahead = deque(itertools.islice(chunks, 2 * workers))
        while progress < 1:
            trials_done, summary = ahead.popleft().result()
            ahead.extend(itertools.islice(chunks, 1))
            total.update(summary)
            estimate = kind.estimate(inputs, total)
            progress = max(progress, plan.progress(trials_done, estimate))
            on_progress(progress, estimate)
    finally:
        stopped.set()
        pool.shutdown(cancel_futures=True)
    return kind.conclude(inputs, total, plan.seed)
