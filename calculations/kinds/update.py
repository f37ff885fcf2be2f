from calculations.charts.ranges import update_charts
from calculations.declaration import Kind
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.update import (
    MtbfRange,
    RateDistribution,
    RateUpdate,
    UpdateInputs,
    update,
)
from calculations.schema import Result
from calculations.tables.sheets import Sheet, result_sheets


def update_sheets(result: RateUpdate) -> list[Sheet]:
    """The three distributions side by side, and the two ranges of the MTBF."""

    def side_by_side(title: str, part: type[Result]) -> Sheet:
        fields = {n: f for n, f in part.model_fields.items() if n != "reason"}
        rows = [
            [_(str(type(result).model_fields[name].title)), *(getattr(value, n) for n in fields)]
            for name, value in result
            if isinstance(value, part)
        ]
        return Sheet(title, [_("Source"), *(_(str(f.title)) for f in fields.values())], rows)

    parts = [name for name, value in result if isinstance(value, RateDistribution | MtbfRange)]
    summary, *rest = result_sheets(
        result.model_copy(update={name: [] for name in {*parts, "prior"}})
    )
    rates = side_by_side(_("Failure rate"), RateDistribution)
    return [rates, side_by_side(_("MTBF"), MtbfRange), summary, *rest]


KIND = Kind(
    title=N_("Update a rate with field data"),
    summary=N_("A forecast failure rate, corrected by the failures seen in service."),
    inputs=UpdateInputs,
    result=RateUpdate,
    example={
        "prior": {"quantiles": {"q05": 1e-6, "q50": 4e-6, "q95": 1e-5}},
        "failures": 3,
        "exposure": 400000,
    },
    calculate=update,
    sheets=update_sheets,
    charts=update_charts,
)
