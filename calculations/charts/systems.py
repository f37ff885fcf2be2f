"""Charts of a system's curves, its parts' importance and the planner's front."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from calculations.charts import INK, MUTED, PALETTE, Chart
from calculations.charts.bars import bar_chart
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.methods.systems.analysis import CurvePoint, SystemAnalysis, SystemPart
from calculations.methods.systems.planning import Planning

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

MOST_LINES = 6
MOST_BARS = 20
NAME_LENGTH = 20


def time_label(unit: str) -> str:
    return _("Time ({unit})").format(unit=_(unit))


def legend_below(axes: Axes, handles: list[Artist], labels: list[str]) -> None:
    """Clear of the curves, in as many columns as the width allows."""
    figure = axes.get_figure(root=True)
    assert figure
    room = figure.get_figwidth() / (0.6 + 0.07 * max(map(len, labels)))
    figure.legend(handles, labels, loc="outside lower center", ncols=max(int(room), 1))


def system_charts(result: SystemAnalysis) -> list[Chart]:
    curves = {
        "reliability": ("R", _("Reliability of the system and its parts"), "R(t)"),
        "unreliability": ("Q", _("Unreliability, on a log scale"), "Q(t)"),
        "density": ("f", _("Failure density"), "f(t)"),
        "hazard": ("hazard", _("Hazard"), "h(t)"),
        "cumulative-hazard": ("cumulative_hazard", _("Cumulative hazard"), "H(t)"),
    }
    charts = [
        Chart(name, title, partial(_draw_curves, result, key, symbol), height=4)
        for name, (key, title, symbol) in curves.items()
    ]
    ranked = [(_label(part), part.criticality) for part in result.parts if part.criticality]
    if ranked:
        measure = _("Criticality at time {time}").format(time=format_number(result.importance_time))
        title = _("Which part to improve")
        charts.insert(1, bar_chart("importance", title, ranked[:MOST_BARS], measure))
    return charts


def plan_charts(result: Planning) -> list[Chart]:
    return [Chart("front", _("What reliability costs"), partial(_draw_front, result), height=3.8)]


def _label(part: SystemPart) -> str:
    name = part.name if len(part.name) <= NAME_LENGTH else f"{part.name[: NAME_LENGTH - 1]}…"
    return f"{name} ({_(part.kind)})" if part.kind in ("standby block", "replaced block") else name


def _draw_curves(result: SystemAnalysis, key: str, symbol: str, axes: Axes) -> None:
    def draw(curve: list[CurvePoint], colour: str, width: float, layer: float) -> Artist:
        values = np.array([getattr(point, key) for point in curve], float)
        if key == "Q":
            values[values <= 0] = np.nan
        times = [point.time for point in curve]
        return axes.plot(times, values, color=colour, linewidth=width, zorder=layer)[0]

    parts = result.parts[:MOST_LINES]
    lines = [draw(result.curve, INK, 2.8, 2)]
    lines += [
        draw(part.curve, colour, 1.3, 3) for part, colour in zip(parts, PALETTE[1:], strict=False)
    ]
    axes.set(xlabel=time_label(result.time_unit), ylabel=symbol, xlim=(0, result.curve[-1].time))
    highest = max(getattr(point, key) or 0 for point in result.curve)
    if key == "Q" and highest:
        axes.set_yscale("log")
        axes.set_ylim(max(axes.get_ylim()[0], highest * 1e-12), min(axes.get_ylim()[1], 1.5))
    elif key != "R":
        # A part that is long dead would flatten the system's curve.
        axes.set_ylim(0, min(axes.get_ylim()[1], 3 * highest) or None)
    legend_below(axes, lines, [_("System"), *map(_label, parts)])


def _draw_front(result: Planning, axes: Axes) -> None:
    """Q on a log scale, as the dearer plans all have R close to 1."""
    costs = [plan.cost for plan in result.front]
    failing = [plan.unreliability for plan in result.front]
    best = result.best
    handles: list[Artist] = [
        *axes.plot(costs, failing, "o-", drawstyle="steps-post", markersize=3.5, linewidth=1.2),
        *axes.plot(best.cost, best.unreliability, "o", color="C1", markersize=9),
        axes.axhline(1 - result.target, color=MUTED, linestyle=(0, (4, 3)), linewidth=1.2),
    ]
    if min(failing) > 0 and max(failing) > 20 * min(failing) and result.target < 1:
        axes.set_yscale("log")
    axes.set(xlabel=_("Cost"), ylabel=_("Chance of failing the mission"))
    chosen = _("Cheapest on target") if result.meets_target else _("Closest to the target")
    target = _("Target, R = {target}").format(target=format_number(result.target, 10))
    legend_below(axes, handles, [_("Unbeaten plans"), chosen, target])
