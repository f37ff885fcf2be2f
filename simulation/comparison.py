"""Runs side by side, as one table and two charts."""

from __future__ import annotations

from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.charts import PALETTE, Chart
from calculations.jobs.models import Status
from calculations.tables.sheets import Sheet
from simulation.declaration import Curve
from simulation.models import Batch, Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DASHES = ("-", "--", ":")
MOST_CURVES = len(DASHES) * len(PALETTE)  # more could not be told apart
LABEL_LENGTH = 32


def comparison_sheet(runs: list[Run]) -> Sheet:
    """A row for each run, with the inputs that differ. One under way has its estimate so far."""
    inputs = [_flattened(run.inputs) for run in runs]
    varied = [name for name in _names(inputs) if len({repr(each.get(name)) for each in inputs}) > 1]
    figures = [_figures(run) for run in runs]
    titles = _names(figures)
    rows = [
        [
            *(run.pk, str(run), *map(own_inputs.get, varied)),
            *(run.get_status_display(), run.trials_done, *map(own_figures.get, titles), run.seed),
        ]
        for run, own_inputs, own_figures in zip(runs, inputs, figures, strict=True)
    ]
    header = [_("Run"), _("Name"), *varied, _("Status"), _("Trials"), *map(_, titles), _("Seed")]
    return Sheet(_("Comparison"), header, rows)


def comparison_charts(runs: list[Run]) -> list[Chart]:
    """Of the runs that are done, and that measure the same as the first of them."""
    done = [run for run in runs if run.status == Status.DONE]
    if not done:
        return []
    curves = [(run, run.declaration.curve(run.typed_result)) for run in done]
    curves = [(run, curve) for run, curve in curves if curve[2:] == curves[0][1][2:]]
    runs = [run for run, _curve in curves]
    title = _("The runs compared") if len(runs) <= MOST_CURVES else _("The first runs compared")
    shown = curves[:MOST_CURVES]
    return [
        Chart("curves", title, partial(_draw_curves, shown), max(3.4, 0.8 + 0.23 * len(shown))),
        Chart(
            "estimates",
            _("Estimates with their 95% intervals"),
            partial(_draw_estimates, runs),
            0.9 + 0.26 * len(runs),
        ),
    ]


def runs_to_compare(batch: Batch) -> list[Run]:
    return list(Run.objects.filter(batch=batch).defer("summary").order_by("pk"))


def _figures(run: Run) -> dict[str, Any]:
    if not run.estimate:
        return {}
    estimate = run.estimate
    leading = {
        estimate["label"]: estimate["value"],
        gettext_noop("95% low"): estimate["low"],
        gettext_noop("95% high"): estimate["high"],
    }
    return leading | (run.declaration.figures(run.typed_result) if run.result else {})


def _names(records: list[dict[str, Any]]) -> list[str]:
    return list(dict.fromkeys(name for record in records for name in record))


def _flattened(document: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """By dotted path, sorted, as PostgreSQL does not keep the order of keys."""
    cells: dict[str, Any] = {}
    for name, value in sorted(document.items()):
        if isinstance(value, dict):
            cells |= _flattened(value, f"{prefix}{name}.")
        else:
            cells[f"{prefix}{name}"] = str(value) if isinstance(value, list) else value
    return cells


def _draw_curves(curves: list[tuple[Run, Curve]], axes: Axes) -> None:
    # Neighbours differ in their dashes too, as their curves often lie on one another.
    lines = [
        axes.plot(curve.x, curve.y, dashes, color=colour)[0]
        for (_run, curve), dashes, colour in zip(curves, cycle(DASHES), cycle(PALETTE))
    ]
    axes.set(xlabel=curves[0][1].x_label, ylabel=curves[0][1].y_label, xlim=(0, None))
    axes.legend(lines, [_label(run) for run, _curve in curves], loc="upper right")


def _draw_estimates(runs: list[Run], axes: Axes) -> None:
    estimates = [run.estimate or {} for run in runs]
    for row, estimate in enumerate(estimates):
        axes.plot([estimate["low"], estimate["high"]], [row, row], color="C0")
        axes.plot(estimate["value"], row, "o", color="C0", markersize=5)
    axes.set_yticks(range(len(runs)), [_label(run) for run in runs])
    axes.set_ylim(len(runs) - 0.5, -0.5)
    # A mean that was cut at the horizon has the longer label, which is true of the others too.
    axes.set_xlabel(_(max((estimate["label"] for estimate in estimates), key=len)))


def _label(run: Run) -> str:
    name = str(run)  # a sweep's values come last
    return name if len(name) <= LABEL_LENGTH else f"…{name[1 - LABEL_LENGTH :]}"
