from __future__ import annotations

from typing import TYPE_CHECKING, Any

from calculations.charts import Chart
from calculations.declaration import Kind
from calculations.errors import InputError
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.chi_square import ChiSquare, ChiSquareInputs, chi_square
from calculations.tables import Table
from calculations.tables.numbers import find_readings

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def from_table(table: Table, settings: dict[str, Any]) -> dict[str, Any]:
    """Columns `edge` and `count`, or one column of times."""
    counts = table.column("count", "counts")
    if counts is not None:
        edges = table.require("edge", "edges", "lower", "from")
        return {"edges": _column(table, edges), "counts": _column(table, counts), **settings}
    times = 0 if len(table.header) == 1 else table.require("time", "times", "lifetime", "seconds")
    return {"times": _column(table, times), **settings}


def _column(table: Table, column: int) -> list[float]:
    numbers = []
    for row, (number,) in enumerate(table.numbers([column])):
        # A table reads "50 (running)" as a labelled rating, which a time is not.
        if number is None or number < 0 or not find_readings(table.rows[row][column]):
            raise InputError(_("must be a number, 0 or more"), table.place(row, column))
        numbers.append(number)
    return numbers


def charts(result: ChiSquare) -> list[Chart]:
    def draw(axes: Axes) -> None:
        places = range(len(result.bins))
        observed = [each.observed for each in result.bins]
        axes.bar(places, observed, 0.9, align="edge", label=_("Observed"))
        middles = [place + 0.45 for place in places]
        expected = [each.expected for each in result.bins]
        axes.plot(middles, expected, "o", color="C1", label=_("Expected"))
        labelled = places[:: (len(places) + 7) // 8]
        axes.set_xticks(labelled, [format_number(result.bins[at].lower, 3) for at in labelled])
        axes.set(xlabel=_("Lower edge of the bin"), ylabel=_("Failures"))
        axes.grid(visible=False, axis="x")
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)

    return [Chart("bins", _("Observed and expected failures"), draw)]


KIND = Kind(
    title=N_("Chi-square test"),
    summary=N_("Whether counted or measured times to failure follow the exponential law."),
    inputs=ChiSquareInputs,
    result=ChiSquare,
    example={
        "edges": [0, 5, 10, 15, 20, 25, 35],
        "counts": [17, 20, 10, 6, 9, 7, 9],
        "law": {"exponential": {"mean": 16.3}},
        "estimated_parameters": 1,
    },
    from_table=from_table,
    charts=charts,
    calculate=chi_square,
)
