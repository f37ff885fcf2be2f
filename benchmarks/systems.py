"""System models on one core: simulation beside RePyability, and how the exact solver scales.

Run it with `python -m benchmarks.systems`. It needs the `benchmark` extra.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise, product
from typing import Any

import surpyval
from repyability import NonRepairableRBD, RepairableRBD

from calculations.kinds.system import KIND as EXACT
from simulation.kinds.system import KIND
from simulation.local import simulate_locally

HORIZON, MEAN_REPAIR = 10_000, 50
BRIDGE: list[tuple[Any, Any]] = [
    ("in", 0),
    ("in", 1),
    (0, 2),
    (1, 2),
    (0, 3),
    (2, 3),
    (1, 4),
    (2, 4),
]
BRIDGE += [(3, "out"), (4, "out")]
FIRST_RUN = """
import time
from benchmarks.systems import bridge, simulate
start = time.process_time()
simulate(bridge({repair}), 10)
print(time.process_time() - start)
"""


def weibull(unit: int) -> tuple[float, float]:
    return 1000 + 100 * unit, 1.2 + 0.2 * (unit % 5)


def model(units: int, structure: dict[str, Any], repair: bool) -> dict[str, Any]:
    extra = {"repair": {"exponential": {"mean": MEAN_REPAIR}}} if repair else {}
    laws = [dict(zip(("scale", "shape"), weibull(unit), strict=True)) for unit in range(units)]
    components = {str(unit): {"life": {"weibull": law}, **extra} for unit, law in enumerate(laws)}
    return {"components": components, "structure": structure, "horizon": repair * HORIZON or None}


def bridge(repair: bool) -> dict[str, Any]:
    return model(5, {"network": [[str(tail), str(head)] for tail, head in BRIDGE]}, repair)


def stages(units: int, repair: bool) -> dict[str, Any]:
    fours = [{"parallel": [str(first + at) for at in range(4)]} for first in range(0, units, 4)]
    return model(units, {"series": fours}, repair)


def edges_of_stages(units: int) -> list[tuple[Any, Any]]:
    layers: list[Any] = [
        ["in"],
        *(range(first, first + 4) for first in range(0, units, 4)),
        ["out"],
    ]
    return [edge for tails, heads in pairwise(layers) for edge in product(tails, heads)]


def simulate(document: dict[str, Any], trials: int) -> float:
    """The whole run: validation, sizing, trials, totals, and the result with its exact answers."""
    result: Any = simulate_locally(KIND, KIND.inputs.parse(document), trials=trials, seed=1)
    return result.availability.mean if result.availability else result.mttf


def peer_lifetimes(edges: list[tuple[Any, Any]], units: int) -> Callable[[int], float]:
    laws = {unit: surpyval.Weibull.from_params(weibull(unit)) for unit in range(units)}
    diagram = NonRepairableRBD(edges, laws)
    return lambda trials: diagram.random(trials, seed=1).mean()


def peer_histories(edges: list[tuple[Any, Any]], units: int) -> Callable[[int], float]:
    repair = surpyval.Exponential.from_params([1 / MEAN_REPAIR])
    laws = {
        unit: {"reliability": surpyval.Weibull.from_params(weibull(unit)), "repairability": repair}
        for unit in range(units)
    }
    diagram = RepairableRBD(edges, laws)

    def run(trials: int) -> float:
        found = diagram.availability(HORIZON, mc_samples=trials, seed=1, engine="numba", n_jobs=1)
        return found.system_uptime / trials / HORIZON

    return run


def fastest(run: Callable[[], Any]) -> tuple[float, Any]:
    """The least CPU time of three, after a run that compiles."""
    answer, seconds = run(), []
    for _ in range(3):
        start = time.process_time()
        run()
        seconds.append(time.process_time() - start)
    return min(seconds), answer


def compare(name: str, document: dict[str, Any], peer: Callable[[int], float], trials: int) -> None:
    """The peer is timed at the size that suits it best, as its memory grows with the trials."""
    theirs, their_answer = fastest(lambda: peer(trials))
    for parts in (10, 100):
        theirs = min(theirs, parts * fastest(partial(peer, trials // parts))[0])
    ours, answer = fastest(lambda: simulate(document, trials))
    print(
        f"{name:22} RePyability {trials / theirs:11,.0f}/s  Relphi {trials / ours:11,.0f}/s  "
        f"{theirs / ours:5.1f}×  ({their_answer:.7g}, {answer:.7g})"
    )


def first_run(repair: bool) -> float:
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-c", FIRST_RUN.format(repair=repair)]
        return float(subprocess.check_output(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}))


def exact_seconds(units: int) -> float:
    document = stages(units, repair=False) | {"times": [100]}
    return fastest(lambda: EXACT.calculate(EXACT.inputs.parse(document)))[0]


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    twenty = edges_of_stages(20)
    compare("Lifetimes, bridge", bridge(False), peer_lifetimes(BRIDGE, 5), 10_000_000)
    compare("Lifetimes, 20 units", stages(20, False), peer_lifetimes(twenty, 20), 4_000_000)
    compare("Histories, bridge", bridge(True), peer_histories(BRIDGE, 5), 100_000)
    compare("Histories, 20 units", stages(20, True), peer_histories(twenty, 20), 50_000)
    print(f"First compile: lifetimes {first_run(False):.1f} s, histories {first_run(True):.1f} s")
    small, large = exact_seconds(100), exact_seconds(1000)
    print(f"Exact: 100 units {small:.3f} s, 1,000 units {large:.3f} s, {large / small:.1f}×")


if __name__ == "__main__":
    main()
