"""Experts' ranges beside the pooled ones, and a rate before and after field data."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.special import gammaincinv

from calculations.charts import INK, LINE, PALETTE, Chart
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.methods.cooke.results import AssessedItem, Cooke
from calculations.methods.cooke.sheets import defined_pools
from calculations.tables.numbers import shorten

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from calculations.methods.update import RateDistribution, RateUpdate

MOST_EXPERTS = 40
EXPERT_COLOUR = "#84949a"


class Row(NamedTuple):
    label: str
    quantiles: Sequence[float]
    colour: str


def range_charts(result: Cooke) -> list[Chart]:
    """One for each answered item, named by its place among all the items. Targets come first."""
    numbered = sorted(enumerate(result.items, 1), key=lambda pair: pair[1].realization is not None)
    return [_range_chart(result, number, item) for number, item in numbered if item.answers]


def _range_chart(result: Cooke, number: int, item: AssessedItem) -> Chart:
    weights = result.pools["global"].weights
    shown = set(sorted(item.answers, key=lambda label: -weights.get(label, 0))[:MOST_EXPERTS])
    experts = [Row(label, q, EXPERT_COLOUR) for label, q in item.answers.items() if label in shown]
    pools = [
        Row(name, quantiles, PALETTE[0])
        for name, pool in defined_pools(result).items()
        if (quantiles := pool.quantiles[item.key])
    ]
    title = f"{item.key}: {shorten(item.text, 200)}" if item.text else item.key
    if len(shown) < len(item.answers):
        template = _("{title} ({shown} of {count} experts)")
        title = template.format(title=title, shown=len(shown), count=len(item.answers))
    draw = partial(_draw_ranges, item, experts, pools, result.probabilities)
    return Chart(f"item-{number}", title, draw, height=1 + 0.2 * (len(experts) + len(pools)))


def _draw_ranges(
    item: AssessedItem, experts: list[Row], pools: list[Row], probabilities: list[float], axes: Axes
) -> None:
    rows = [*experts, *pools]
    axes.set_xscale(item.scale)
    for y, (_label, quantiles, colour) in enumerate(rows):
        axes.plot(quantiles, [y] * len(quantiles), color=colour, marker="|", markersize=6)
        if 0.5 in probabilities:
            axes.plot(quantiles[probabilities.index(0.5)], y, "o", color=colour, markersize=5)
    axes.axhline(len(experts) - 0.5, color=LINE, linewidth=1)
    if item.realization is not None:
        axes.axvline(item.realization, color=PALETTE[1], linestyle="--", linewidth=1.3)
        label = _("Dashed: the true value, {value}").format(value=format_number(item.realization))
        axes.set_title(label, color=PALETTE[1], fontsize=9, loc="right")
    axes.set_yticks(range(len(rows)), [shorten(row.label, 22) for row in rows])
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.grid(visible=False, axis="y")
    percents = " – ".join(f"{format_number(100 * p)}%" for p in probabilities)
    axes.set_xlabel(f"{item.unit} ({percents})" if item.unit else percents)
    _thin_ticks(axes)


def update_charts(result: RateUpdate) -> list[Chart]:
    title = _("The failure rate before and after the field data")
    return [Chart("update", title, partial(_draw_update, result), height=4.2)]


def _draw_update(result: RateUpdate, axes: Axes) -> None:
    curves = [
        (_("The panel's prior"), result.prior, PALETTE[2], ":"),
        (_("Data alone"), result.jeffreys, PALETTE[1], "--"),
        (_("Updated"), result.posterior if result.prior else None, PALETTE[0], "-"),
    ]
    drawn = [(label, law, colour, dash) for label, law, colour, dash in curves if law]
    axes.set_xscale("log")
    for row, (label, law, colour, dash) in enumerate(drawn):
        rates, heights = _density(law)
        axes.plot(rates, heights, dash, color=colour, label=label)
        axes.fill_between(rates, heights, color=colour, alpha=0.08, linewidth=0)
        y = -0.1 * (row + 1)
        axes.plot([law.q05, law.q95], [y, y], dash, color=colour, marker="|")
        axes.plot(law.q50, y, "o", color=colour, markersize=5)
    axes.axhline(0, color=INK, linewidth=0.5)
    axes.set_yticks([])
    axes.set_xlabel(_("Failure rate; bars span 5% to 95%"))
    axes.set_ylabel(_("Relative density"))
    _thin_ticks(axes)
    times = axes.twiny()
    times.set(xscale="log", xlim=[1 / end for end in axes.get_xlim()], xlabel=_("MTBF"))
    times.grid(visible=False)
    _thin_ticks(times)
    figure = axes.get_figure(root=True)
    assert figure
    figure.legend(loc="outside lower center", ncols=3 if figure.get_figwidth() > 5 else 2)


def _density(law: RateDistribution) -> tuple[np.ndarray, np.ndarray]:
    """Of the rate's logarithm, with its peak at 1 so that a narrow curve flattens no other."""
    ends = gammaincinv(law.shape, [0.002 if law.shape > 1 else 0.03, 0.9995]) / law.rate
    rates = np.geomspace(ends[0], ends[1], 200)
    ratios = rates / law.mean
    return rates, np.exp(law.shape * (np.log(ratios) - ratios + 1))


def _thin_ticks(axes: Axes) -> None:
    """Few enough labels for a phone, and some even where a log axis spans less than a decade."""
    low, high = sorted(axes.get_xlim())
    figure = axes.get_figure(root=True)
    count = 5 if figure and figure.get_figwidth() > 5 else 3
    if axes.get_xscale() == "linear":
        axes.locator_params(axis="x", nbins=count)
    elif high / low > 200:
        axes.locator_params(axis="x", numticks=count + 1)
    else:
        inside = np.geomspace(low, high, 2 * count + 1)[1::2]
        digits = 1 if high / low > 20 else 2 - int(np.log10(min(high / low - 1, 1)))
        axes.set_xticks([float(f"{tick:.{digits}g}") for tick in inside])
        axes.minorticks_off()
