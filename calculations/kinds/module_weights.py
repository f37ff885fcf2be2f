from __future__ import annotations

from typing import TYPE_CHECKING, Any

from calculations.charts import Chart
from calculations.charts.bars import bar_chart
from calculations.declaration import Kind
from calculations.errors import InputError, Problem
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.module_weights import ModuleWeights, ModuleWeightsInputs, module_weights

if TYPE_CHECKING:
    from calculations.tables import Table

EXPERT_COLUMN = ("", "expert", "ekspert", "rater", "panelist", "name", "id", "no", "nr", "lp")


def from_table(table: Table, settings: dict[str, Any]) -> dict[str, Any]:
    """The first column holds the experts' labels, as in a table for `concordance`."""
    if table.column(*EXPERT_COLUMN) != 0 and _holds_numbers(table, 0):
        cause = _("the first column must name the experts; if it does, give it the header “expert”")
        raise InputError(cause, table.place(0, 0))
    counts = table.numbers(range(1, len(table.header)))
    if negative := [
        Problem(table.place(row, column), _("a count cannot be negative"))
        for row, values in enumerate(counts)
        for column, count in enumerate(values, 1)
        if count is not None and count < 0
    ]:
        raise InputError.of(negative)
    return {"counts": counts, "modules": table.header[1:], **settings}


def _holds_numbers(table: Table, column: int) -> bool:
    try:
        return bool(table.numbers([column]))
    except InputError:
        return False


def charts(result: ModuleWeights) -> list[Chart]:
    if result.weights is None:
        return []
    bars = list(zip(result.modules, result.weights, strict=True))[:60]
    return [bar_chart("weights", _("Module weights"), bars, _("Weight (1 is an even share)"))]


KIND = Kind(
    title=N_("Module weights"),
    summary=N_("Each module's part of the device's failures, from experts' counts."),
    inputs=ModuleWeightsInputs,
    result=ModuleWeights,
    example={"counts": [[4, 1, 3, 0], [6, 2, 2, 2], [5, 0, 4, 1]]},
    calculate=module_weights,
    from_table=from_table,
    charts=charts,
)
