"""A block of trials as whole-number totals, and the way back.

Lifetimes are counted in buckets, 32 to each power of two. Any grid of up to 64 steps of a power of
two then falls on their edges, so the curve's range can be chosen after the run.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from simulation.declaration import Summary
from simulation.engines.system.model import SimulatedSystem

if TYPE_CHECKING:
    from simulation.engines.system.running import Trials

FRACTION_BITS = 160  # sums of times are kept as multiples of 2⁻¹⁶⁰
BUCKET_SHIFT = 47
GRID_STEPS = 64
ALL, HOPEFUL, GLOOMY = "", "hopeful ", "gloomy "


def summarise(model: SimulatedSystem, trials: Trials) -> Summary:
    summary = _count(model, trials.lifetimes, ALL)
    summary["lasting devices"] = int(trials.has_lasting_device)
    if model.uncertain_rates:
        near = model.uncertain_rates.near_the_band(trials.scenarios)
        for group, chosen in zip((HOPEFUL, GLOOMY), near, strict=True):
            summary.update(_count(model, trials.lifetimes[chosen], group))
    if histories := trials.histories:
        summary.update(_moments("downtime", histories.downtime))
        summary.update(_moments("failures", histories.failures))
        summary["downtime by failures"] = whole(np.sum(histories.downtime * histories.failures), 2)
        summary.update(_numbered("down", enumerate(histories.newly_down.cumsum()[:-1].tolist())))
    return +summary


def whole(number: float, power: int = 1) -> int:
    """A time, or a product of `power` times, as it is summed."""
    numerator, denominator = float(number).as_integer_ratio()
    return (numerator << power * FRACTION_BITS) // denominator


def real(total: float, power: int = 1) -> float:
    return total / 2 ** (power * FRACTION_BITS)


class Lifetimes:
    """The first failures in one group of trials."""

    def __init__(self, model: SimulatedSystem, summary: Summary, group: str = ALL) -> None:
        self.trials = summary[f"{group}trials"]
        self.failed_at_times = [summary[f"{group}by {at}"] for at in range(len(model.times))]
        prefix = f"{group}bucket "
        keys = sorted(int(key.removeprefix(prefix)) for key in summary if key.startswith(prefix))
        self._edges = _upper_edges(np.array(keys, np.int64))
        self._failed = np.cumsum([0, *(summary[f"{prefix}{key}"] for key in keys)])
        self._end = model.end

    def failed_by(self, grid: np.ndarray) -> list[int]:
        """At edges of buckets, or at the end of the trials."""
        edges = np.minimum(self._edges, self._end)
        return self._failed[edges.searchsorted(grid, "right")].tolist()

    def grid(self, latest: float) -> np.ndarray:
        """Until nearly all have failed, but not far past the latest time that was asked for."""
        position = self._failed[1:].searchsorted(0.99 * self.trials)
        if position < len(self._edges):
            end = self._edges[position]
        else:
            end = self._end if self._end < math.inf else 2 * self._edges.max(initial=latest or 0.5)
        end = min(max(end, latest), 2 * latest or math.inf, self._end)
        step = 2.0 ** math.ceil(math.log2(end / GRID_STEPS))
        return np.minimum(step * np.arange(math.ceil(end / step) + 1), self._end)


def _count(model: SimulatedSystem, lifetimes: np.ndarray, group: str) -> Summary:
    from simulation.engines.system.tallying import tally  # loads Numba

    found = tally(lifetimes, model.times, BUCKET_SHIFT)
    keys = np.flatnonzero(found.buckets != 0)
    counts = found.buckets[keys].tolist()
    totals = {
        "trials": len(lifetimes),
        "failed": sum(counts),
        "life": whole(found.total),
        "life squared": whole(found.squares, 2),
        **_numbered("by", enumerate(found.by_times.tolist())),
        **_numbered("bucket", zip(keys.tolist(), counts, strict=True)),
    }
    return Summary({f"{group}{name}": total for name, total in totals.items()})


def _upper_edges(keys: np.ndarray) -> np.ndarray:
    return ((keys + 1) << BUCKET_SHIFT).view(np.float64)


def _numbered(name: str, counts: Iterable[tuple[int, int]]) -> dict[str, int]:
    return {f"{name} {number}": count for number, count in counts if count}


def _moments(name: str, values: np.ndarray) -> dict[str, int]:
    return {name: whole(values.sum()), f"{name} squared": whole(np.square(values).sum(), 2)}
