from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from calculations.charts import Chart
from calculations.charts.systems import legend_below, time_label
from calculations.language import format_number
from calculations.language import gettext as _
from simulation.kinds.system.result import AvailabilityPoint, ReliabilityPoint, SystemSimulation

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def charts(result: SystemSimulation) -> list[Chart]:
    title = _("Reliability over time")
    found = [Chart("reliability", title, partial(_draw_reliability, result), height=3.8)]
    if result.availability:
        draw = partial(_draw, result.availability.curve, "availability", "A(t)", result.time_unit)
        found.insert(0, Chart("availability", _("Availability over time"), draw, height=3.8))
    return found


def _draw_reliability(result: SystemSimulation, axes: Axes) -> None:
    if result.band:
        band = np.array([(point.time, point.low, point.high) for point in result.band]).T
        label = _("5% to 95% over the rates")
        axes.fill_between(*band, color="C2", alpha=0.16, linewidth=0, label=label)
    _draw(result.curve, "reliability", "R(t)", result.time_unit, axes)


def _draw(
    curve: Sequence[ReliabilityPoint | AvailabilityPoint],
    key: str,
    symbol: str,
    time_unit: str,
    axes: Axes,
) -> None:
    times, simulated, low, high, exact = (
        np.array([getattr(point, name) for point in curve], float)
        for name in ("time", key, "low", "high", "exact")
    )
    axes.plot(times, simulated, color="C0", linewidth=2.2, label=_("Simulated"))
    axes.fill_between(times, low, high, color="C0", alpha=0.3, linewidth=0, label=_("95% interval"))
    if np.isfinite(exact).any():
        axes.plot(times, exact, color="C1", linestyle=(0, (4, 3)), label=_("Exact"))
    axes.set(xlabel=time_label(time_unit), ylabel=symbol, xlim=(0, times[-1]))
    if low.min() > 0.999:  # the usual six digits would label every tick 1
        axes.yaxis.set_major_formatter(lambda value, _position: format_number(value, 12))
    legend_below(axes, *axes.get_legend_handles_labels())
