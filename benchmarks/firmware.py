"""Firmware lifetimes per second of one core: the kernel beside NumPy, plain Python and simavr.

Run `python -m benchmarks.firmware`.
"""

import os
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from simulation.engines.firmware import plain
from simulation.engines.firmware.device import INCREMENT, MULTIPLIER, Device
from simulation.engines.firmware.kernel import draw_lifetimes, record_trials
from simulation.kinds import KINDS
from simulation.plan import BLOCK_TRIALS, SHORT_CHUNKS, Plan
from tests.simulation import chip

DEFAULT = Device()
MEAN_INTERRUPTS = 79_872
NUMPY_TRIALS = 2**18  # its best: fewer leave a long thin tail, and more leave the cache
OTHER_SETTINGS = [
    {},
    {"noise": 0.25},
    {"noise": 0.01},
    {"noise": 1e-6},
    {"tconst": 4},
    {"tconst": 4, "noise": 0.01},
    {"tconst": 256, "tcpom": 256},
    {"tconst": 1, "tcpom": 1},
    {"noise": 0},
    {"noise": 1, "tcpom": 256, "match": 1},  # never fails
    {"noise": 0, "initial_state": "random"},
    {"noise": 1 - 2**-53, "tcpom": 256, "match": 1},  # never fails
]


def with_numpy(draw_bytes: Callable[[int], np.ndarray]) -> np.ndarray:
    """Over the live trials, in place and in 16 bits, with one draw of noise for a whole check."""
    x, live = np.zeros(NUMPY_TRIALS, np.uint16), np.arange(NUMPY_TRIALS, dtype=np.int32)
    lifetimes, interrupts = np.empty(NUMPY_TRIALS, np.int64), 0
    while len(live):
        for noise in draw_bytes(len(live)):
            x *= MULTIPLIER
            x += INCREMENT
            x += noise
        interrupts += DEFAULT.check_interrupts
        working = x >> 8 != DEFAULT.match
        lifetimes[live[~working]] = interrupts
        x, live = x[working], live[working]
    return lifetimes


def random_bytes(rng: np.random.Generator, count: int) -> np.ndarray:
    return rng.integers(256, size=(DEFAULT.tcpom, count), dtype=np.uint8)


def raw_bytes(bits: np.random.SFC64, count: int) -> np.ndarray:
    """The kernel's own trick: cut the generator's raw words into bytes."""
    return bits.random_raw((DEFAULT.tcpom, count // 8 + 1)).view(np.uint8)[:, :count]


def processor_seconds() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def lifetimes_per_second(run: Callable[[], object]) -> float:
    """Scaled to lives of the mean length, so that a slow peer's few trials are a fair sample."""
    start = processor_seconds()
    interrupts = np.sum(run())
    return interrupts / MEAN_INTERRUPTS / (processor_seconds() - start)


def compare_with_peers(folder: Path) -> None:
    rng = np.random.default_rng(0)
    noises = [trial.noise for trial in record_trials(DEFAULT, 10, rng)]
    contenders: dict[str, Callable[[], object]] = {
        "kernel": lambda: [draw_lifetimes(DEFAULT, BLOCK_TRIALS, rng).sum() for _ in range(8)],
        "NumPy": lambda: with_numpy(partial(random_bytes, rng)),
        "NumPy on raw SFC64 words": lambda: with_numpy(partial(raw_bytes, np.random.SFC64(0))),
        "plain model": lambda: [plain.lifetime(DEFAULT, bits.tolist()) for bits in noises],
    }
    if chip.is_available():
        contenders["simavr"] = lambda: [
            chip.run_chip(folder, DEFAULT, bits.tobytes()).lifetime for bits in noises
        ]
    rounds = [[lifetimes_per_second(run) for run in contenders.values()] for _ in range(5)]
    best = np.max(rounds, axis=0)
    for name, rate in zip(contenders, best, strict=True):
        print(f"{name:<28}{rate:>12,.0f} a second; the kernel is {best[0] / rate:,.1f} times that")


def time_full_chunks() -> None:
    kind = KINDS["firmware"]
    for settings in OTHER_SETTINGS:
        device = Device(**settings)
        size = kind.chunk_trials(device)
        plan = Plan(
            kind=kind, inputs=device, trials=10**12, seed=0, precision=None, chunk_trials=size
        )
        start = processor_seconds()
        plan.summarise(SHORT_CHUNKS)
        seconds = processor_seconds() - start
        print(f"{settings!s:<58}{size / seconds:>12,.0f} a second; a chunk takes {seconds:.1f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        compare_with_peers(Path(folder))
    time_full_chunks()


if __name__ == "__main__":
    main()
