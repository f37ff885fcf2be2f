from typing import Any

from calculations.charts import Chart
from calculations.charts.bars import bar_chart
from calculations.declaration import Kind
from calculations.errors import InputError, Problem
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.module_weights import ModuleWeights, ModuleWeightsInputs, module_weights
from calculations.tables import Table
from calculations.tables.labelled import LABEL_HEADERS, read_labelled
from calculations.tables.notation import is_number


def from_table(table: Table, settings: dict[str, Any]) -> dict[str, Any]:
    chosen = settings.pop("label_column", None)
    found = read_labelled(table, chosen)
    is_named = chosen or not table.header[0] or table.column(*LABEL_HEADERS) is not None
    if not is_named and all(map(is_number, found.labels)):
        cause = _(
            "is this a module or the experts' labels? Set label_column to its name or to none"
        )
        raise InputError(cause, table.place(0, 0))
    if negative := [
        Problem(table.place(row, column), _("a count cannot be negative"))
        for row, counts in enumerate(found.numbers)
        for column, count in zip(found.columns, counts, strict=True)
        if count is not None and count < 0
    ]:
        raise InputError.of(negative)
    modules = [table.header[column] for column in found.columns]
    return {"counts": found.numbers, "modules": modules, **settings}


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
