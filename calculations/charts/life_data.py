"""The five functions of a life table, and fitted laws beside what was observed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from calculations.charts import INK, Chart
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.methods.life_data import Fit, LifeTable
from calculations.methods.life_data.figures import restore
from calculations.methods.life_data.fit_result import LAW_NAMES
from calculations.methods.life_data.likelihood import Estimate
from calculations.tables.numbers import shorten

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS = {"weibull": "C0", "lognormal": "C1", "exponential": "C2"}
# The labels of probability paper, those most wanted first.
PERCENTS = (10, 50, 90, 99, *(10.0**-power for power in range(13)), 99.9, 30, 70, 5, 2, 20, 0.5)
PERCENTS += (0.2, 0.05, 0.02)


def life_table_charts(table: LifeTable) -> list[Chart]:
    ends = np.arange(len(table.periods) + 1)

    def label_periods(axes: Axes) -> None:
        step = next(s * 10**p for p in range(5) for s in (1, 2, 5) if 8 * s * 10**p >= ends[-1])
        names = [shorten(name, 12) for name in table.periods[step - 1 :: step]]
        slant = 30 if sum(map(len, names)) > 28 else 0
        axes.set_xticks(ends[step::step], names, rotation=slant, ha="right" if slant else "center")
        axes.set_xlabel(_time_label(table.time_unit))
        axes.set_xlim(0, ends[-1] + 0.5)
        axes.set_ylim(bottom=0)

    def draw_reliability(axes: Axes) -> None:
        axes.plot(ends, _floats([1, *table.R]), label=_("Reliability R"))
        axes.plot(ends, _floats([0, *table.Q]), "--", label=_("Unreliability Q"))
        band = _floats([1, *table.R_lower]), _floats([1, *table.R_upper])
        axes.fill_between(ends, *band, alpha=0.18, lw=0, label=_band_label(table.confidence))
        label_periods(axes)
        _add_legend(axes)

    def draw_bars(values: list[float | None], measure: str, axes: Axes) -> None:
        if len(values) <= 100:
            axes.bar(ends[1:], _floats(values), 0.8)
        else:
            axes.stairs(_floats(values), ends + 0.5, fill=True)
        axes.set_ylabel(measure)
        axes.grid(visible=False, axis="x")
        label_periods(axes)

    def draw_cumulative_hazard(axes: Axes) -> None:
        axes.plot(ends, _floats([0, *table.cumulative_hazard]))
        axes.set_ylabel(_("Sum of the hazards"))
        label_periods(axes)

    density = partial(draw_bars, table.f, _("Share of all units"))
    hazard = partial(draw_bars, table.hazard, _("Share of the units at risk"))
    return [
        Chart("reliability", _("Reliability and unreliability"), draw_reliability),
        Chart("density", _("Failures in each period, f"), density, 2.8),
        Chart("hazard", _("Hazard"), hazard, 2.8),
        Chart("cumulative-hazard", _("Cumulative hazard"), draw_cumulative_hazard, 2.8),
    ]


def fit_charts(fit: Fit) -> list[Chart]:
    if not fit.ranking:
        return []
    estimates = [restore(getattr(fit.fits, rank.law)) for rank in fit.ranking]
    charts = [
        Chart("reliability", _("Fitted and observed reliability"), partial(_draw_r, fit, estimates))
    ]
    if any(point.plotting_position < 1 for point in fit.observed):
        is_normal = fit.best == "lognormal"
        title = _("Lognormal probability plot") if is_normal else _("Weibull probability plot")
        charts.append(Chart("probability", title, partial(_draw_paper, fit, estimates), 4.2))
    return charts


def _draw_r(fit: Fit, estimates: list[Estimate], axes: Axes) -> None:
    end = fit.longest_time * 1.05
    times = end * np.linspace(0.001, 1, 200) ** 2
    curves = [each.family.reliability(each.band(times, fit.confidence)) for each in estimates]
    _draw_laws(axes, fit, times, curves)
    seen, reliability = [p.time for p in fit.observed], [p.R for p in fit.observed]
    if fit.estimator == "Turnbull":  # between inspections, the curve is unknown
        axes.plot(seen, reliability, "o", color=INK, ms=3.5, label=fit.estimator)
    else:
        corners = [0, *seen, fit.longest_time], [1, *reliability, reliability[-1]]
        axes.step(*corners, where="post", color=INK, lw=1.1, label=fit.estimator)
    axes.set(xlim=(0, end), xlabel=_time_label(fit.time_unit), ylabel=_("Reliability R"))
    axes.locator_params(axis="x", nbins=5)
    _add_legend(axes)


def _draw_paper(fit: Fit, estimates: list[Estimate], axes: Axes) -> None:
    """Paper on which the best law is a straight line."""
    paper = estimates[0].family
    points = [point for point in fit.observed if point.plotting_position < 1]
    seen = [point.time for point in points]
    heights = paper.quantile([point.plotting_position for point in points])
    margin = max(fit.longest_time / seen[0], 1.5) ** 0.1
    times = np.geomspace(seen[0] / margin, fit.longest_time * margin, 100)
    curves = []
    for each in estimates:
        z = each.band(times, fit.confidence)
        q = each.family.unreliability(z).clip(1e-300, 1 - 1e-16)
        curves.append(z if each is estimates[0] else paper.quantile(q))
    _draw_laws(axes, fit, times, curves)
    axes.plot(seen, heights, "o", color=INK, ms=3.5, label=_("Observed"))

    low, high = heights.min() - 0.7, heights.max() + 0.7
    ticks: dict[float, str] = {}
    for percent in PERCENTS:
        z = paper.quantile(percent / 100)
        if low <= z <= high and all(abs(z - other) > (high - low) / 14 for other in ticks):
            ticks[float(z)] = format_number(percent)
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set(xscale="log", xlim=(times[0], times[-1]), ylim=(low, high))
    axes.set(xlabel=_time_label(fit.time_unit), ylabel=_("Failed, %"))
    _label_log_times(axes, times[0], times[-1])
    _add_legend(axes)


def _draw_laws(axes: Axes, fit: Fit, times: np.ndarray, curves: list[np.ndarray]) -> None:
    """The best law is solid, and has the band."""
    for rank, curve, dashes in zip(fit.ranking, curves, ("-", "--", ":"), strict=False):
        name, colour, is_best = _(LAW_NAMES[rank.law]), COLOURS[rank.law], rank.law == fit.best
        axes.plot(times, curve[0], dashes, color=colour, lw=2 if is_best else 1.3, label=name)
        if is_best:
            label = _band_label(fit.confidence)
            axes.fill_between(times, *curve[1:], color=colour, alpha=0.15, lw=0, label=label)


def _label_log_times(axes: Axes, first: float, last: float) -> None:
    """Powers of ten alone would leave a short axis bare, and crowd a long one."""
    decades = np.log10(last / first)
    powers = np.arange(np.floor(np.log10(first)), np.log10(last), np.ceil(decades / 5))
    multiples = range(1, 10) if decades < 0.6 else (1, 2, 5) if decades < 2 else (1,)
    ticks = [tick for tick in np.outer(10**powers, multiples).flat if first <= tick <= last]
    if len(ticks) < 2:
        ticks = [float(f"{tick:.3g}") for tick in np.geomspace(first, last, 5)[1:-1]]
    axes.set_xticks(ticks)


def _add_legend(axes: Axes) -> None:
    is_narrow = axes.figure.bbox.width < 5 * axes.figure.dpi
    columns = 2 if is_narrow else 5
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, columnspacing=1.2)


def _band_label(confidence: float) -> str:
    return _("{percent}% band").format(percent=format_number(100 * confidence, 6))


def _time_label(unit: str) -> str:
    return _("Time ({unit})").format(unit=_(unit))


def _floats(values: Sequence[float | None]) -> np.ndarray:
    return np.array(values, float)
