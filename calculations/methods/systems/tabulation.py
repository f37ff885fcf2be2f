"""Any life as a piecewise polynomial, for integrals and convolutions.

Time is cut at powers of four and at the life's kinks, and panels are halved until the last
Chebyshev coefficients vanish. Each panel holds Q or R, whichever is the smaller there.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from calculations.methods.systems.lives import Chances, Life, evaluate

POINTS = 13
TOLERANCE = 1e-8
NEGLIGIBLE_Q = 1e-22
NEGLIGIBLE_R = 1e-15
MOST_HALVINGS = 30
MOST_WORK = 5e7
PANELS = (400, 12_000)  # the least and the most that a life may be given, by its cost
LADDER = 4.0 ** np.arange(-250, 251)

# The outer nodes lie just inside a panel: they see all of it, but not the jump at its edge.
_NODES = chebyshev.chebpts2(POINTS) * (1 - 2e-9)
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, POINTS - 1))
_TO_POWERS = np.array([np.pad(chebyshev.cheb2poly(np.eye(n)[-1]), (0, POINTS - n))
                       for n in range(1, POINTS + 1)])  # fmt: skip
_MEANS = np.array([0 if n % 2 else 1 / (1 - n**2) for n in range(POINTS)])


class Panels(NamedTuple):
    start: np.ndarray
    width: np.ndarray
    holds_q: np.ndarray
    coefficients: np.ndarray

    @property
    def errors(self) -> np.ndarray:
        return np.abs(self.coefficients[:, -2:]).sum(axis=1)

    def where(self, chosen: np.ndarray) -> "Panels":
        return Panels(*(column[chosen] for column in self))


class Tabulated(Life):
    def __init__(self, life: Life, *, end: float | None = None, keep_small_q: bool = False) -> None:
        """From 0 to `end`, or by default for as long as anything survives."""
        ladder = LADDER if end is None else np.append(LADDER[end > LADDER], end)
        rungs = evaluate(life, ladder)
        # The mean life is at least t · R(t) for every t.
        self._least_mean = (ladder * rungs.R).max()
        self._least_q = NEGLIGIBLE_Q if keep_small_q else 1e-11
        matters = self._negligible_r(ladder) < rungs.R
        self.is_endless = end is None and bool(matters[-1])
        last = len(ladder) - 1
        if end is None:
            last = min(np.flatnonzero(matters).max(initial=0) + 1, last)
        first = min(max(np.count_nonzero(self._least_q > rungs.Q) - 1, 0), last)

        most = int(np.clip(MOST_WORK / POINTS / life.cost, *PANELS))
        self._kinks = life.kinks(ladder[last])[: most * 2 // 3]
        edges = np.unique([0, *ladder[first : last + 1], *self._kinks])
        self.panels = self._refine(life, edges, most)
        self.edges = np.append(self.panels.start, edges[-1])
        self._powers = np.ascontiguousarray((self.panels.coefficients @ _TO_POWERS).T)

    def at(self, times: np.ndarray) -> Chances:
        start, width, holds_q, _ = self.panels
        panel = start.searchsorted(times, "right") - 1
        half = width[panel] / 2
        x = np.minimum((times - start[panel]) / half - 1, 1)
        value, slope = self._powers[-1][panel], np.zeros_like(x)
        for power in self._powers[-2::-1]:
            slope *= x
            slope += value
            value *= x
            value += power[panel]
        value, is_q = value.clip(0, 1), holds_q[panel]
        is_within = times <= self.edges[-1]
        density = np.where(is_q, slope, -slope) / half * is_within
        working = np.where(is_q, 1 - value, value) * (is_within | self.is_endless)
        return Chances(working, np.where(is_q, value, 1 - working) * (times > 0), density)

    def kinks(self, end: float) -> np.ndarray:
        return self._kinks[self._kinks < end]

    def areas(self) -> tuple[float, float]:
        """The integrals of R and of Q over the table."""
        _, width, holds_q, coefficients = self.panels
        held = (coefficients * _MEANS).sum(axis=1)
        working, failed = np.where(holds_q, 1 - held, held), np.where(holds_q, held, 1 - held)
        return math.fsum(width * working), math.fsum(width * failed)

    @property
    def relative_error(self) -> float:
        """A cautious estimate, for the integral of R."""
        return math.fsum(self.panels.width * self.panels.errors) / self.areas()[0]

    def _negligible_r(self, times: np.ndarray) -> np.ndarray:
        return np.minimum(NEGLIGIBLE_R, 1e-12 * self._least_mean / times)

    def _refine(self, life: Life, edges: np.ndarray, most: int) -> Panels:
        start, width = edges[:-1], np.diff(edges)
        settled: list[Panels] = []
        room = most - len(start)
        for halvings_left in range(MOST_HALVINGS, -1, -1):
            panels, excess = self._fit(life, start, width)
            count = min(int(np.count_nonzero(excess > 1)), max(room, 0)) if halvings_left else 0
            worst_first = np.argsort(-panels.errors * width * (excess > 1), kind="stable")
            settled.append(panels.where(worst_first[count:]))
            if not count:
                break
            room -= count
            start, width = start[worst_first[:count]], width[worst_first[:count]] / 2
            start, width = np.append(start, start + width), np.append(width, width)
        panels = Panels(*map(np.concatenate, zip(*settled, strict=True)))
        return panels.where(panels.start.argsort())

    def _fit(self, life: Life, start: np.ndarray, width: np.ndarray) -> tuple[Panels, np.ndarray]:
        """The panels, and each one's error as a multiple of what is allowed."""
        times = start[:, None] + width[:, None] * (_NODES + 1) / 2
        working, failed, _ = (each.reshape(times.shape) for each in evaluate(life, times.ravel()))
        holds_q = failed[:, -1] < working[:, 0]
        values = np.where(holds_q[:, None], failed, working)
        panels = Panels(start, width, holds_q, np.einsum("pn,kn->pk", values, _TO_CHEBYSHEV))
        size = np.maximum(values.min(axis=1), values.max(axis=1) / 100)
        negligible = np.where(holds_q, self._least_q, self._negligible_r(start + width))
        is_divisible = (width > 1e-9 * start) & (start + width > LADDER[0])
        return panels, is_divisible * panels.errors / (TOLERANCE * size + negligible)


def time_until(table: Tabulated, reliability: float) -> float | None:
    """When R first falls to a level, or None if it never does."""
    low, high = 0.0, table.edges[-1]
    times = table.edges
    for _ in range(6):
        fallen = np.flatnonzero(reliability >= evaluate(table, times).R)
        if not len(fallen):
            return None if times is table.edges else float(high)
        low, high = times[max(fallen[0] - 1, 0)], times[fallen[0]]
        times = np.linspace(low, high, 101)
    return float(high)
