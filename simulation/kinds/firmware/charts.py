from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from calculations.charts import INK, Chart
from calculations.language import gettext as _
from simulation.kinds.firmware.result import FirmwareResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def charts(result: FirmwareResult) -> list[Chart]:
    return [
        Chart("reliability", _("Reliability over time"), partial(_draw_reliability, result)),
        Chart("histogram", _("Times to failure"), partial(_draw_histogram, result)),
        Chart("departure", _("Departure from the exponential"), partial(_draw_departure, result)),
    ]


def _draw_reliability(result: FirmwareResult, axes: Axes) -> None:
    _draw_curves(result, axes, baseline=0)
    axes.set(ylabel="R(t)", ylim=(0, 1.03))


def _draw_departure(result: FirmwareResult, axes: Axes) -> None:
    """The curves often lie on one another. This shows what is between them."""
    _draw_curves(result, axes, baseline=_column(result, "exponential"))
    axes.set_ylabel(_("R(t) minus the exponential"))


def _draw_curves(result: FirmwareResult, axes: Axes, baseline: np.ndarray | float) -> None:
    seconds = _column(result, "seconds")
    simulated, low, high, exact, exponential = (
        _column(result, name) - baseline
        for name in ("reliability", "low", "high", "exact", "exponential")
    )
    axes.fill_between(seconds, low, high, alpha=0.15, linewidth=0)
    axes.plot(seconds, simulated, color="C0", linewidth=2.6, label=_("Simulated"))
    axes.plot(seconds, exact, color="C1", linestyle=(0, (4, 3)), label=_("Exact"))
    axes.plot(seconds, exponential, ":", color=INK, linewidth=1.2, label=_("Exponential"))
    axes.set(xlabel=_("Time, s"), xlim=(0, None))
    axes.legend()


def _draw_histogram(result: FirmwareResult, axes: Axes) -> None:
    bars = result.histogram[:-1]  # the open one has no width
    edges = np.array([bar.lower for bar in result.histogram])
    middles = (edges[:-1] + edges[1:]) / 2
    shares = [bar.count / result.trials for bar in bars]
    axes.bar(middles, shares, 0.92 * np.diff(edges), label=_("Simulated"))
    expected = [bar.exponential / result.trials for bar in bars]
    axes.plot(middles, expected, "o", color="C1", markersize=4, label=_("Exponential"))
    axes.set(xlabel=_("Time, s"), ylabel=_("Share of the trials"), xlim=(0, None), ylim=(0, None))
    axes.legend()


def _column(result: FirmwareResult, name: str) -> np.ndarray:
    return np.array([getattr(point, name) for point in result.curve], float)
