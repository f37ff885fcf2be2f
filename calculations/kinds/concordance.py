from typing import Any, Literal, Self

from pydantic import Field, model_validator

from calculations.charts import Chart
from calculations.charts.bars import bar_chart
from calculations.declaration import Kind
from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.concordance import Concordance, kendall_w
from calculations.schema import Inputs, Seed
from calculations.tables import Table
from calculations.tables.labelled import read_labelled

MOST_RATERS = 5000
MOST_CELLS = 1_000_000


class ConcordanceInputs(Inputs):
    ratings: list[list[float | None]] = Field(min_length=1)
    """Scores or ranks. Null is a gap."""
    raters: Literal["rows", "columns"] = Field("rows", title=N_("Raters are in"))
    labels: list[str] | None = None
    """The raters' names."""
    label_column: str | None = Field(None, title=N_("Column read as labels"))
    """In a table, the column that holds labels instead of ratings, or "none"."""
    draws: int = Field(9999, ge=0, le=999_999, title=N_("Random permutations"))
    seed: Seed = Field(0, title=N_("Seed"))

    @property
    def by_rater(self) -> list[Any]:
        return self.ratings if self.raters == "rows" else list(zip(*self.ratings, strict=True))

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        width = len(self.ratings[0])
        for number, row in enumerate(self.ratings):
            if len(row) != width:
                cause = _("has {count} values where the first row has {width}")
                raise InputError(cause.format(count=len(row), width=width), f"ratings.{number}")
        raters = len(self.by_rater)
        if raters > MOST_RATERS or width * len(self.ratings) > MOST_CELLS:
            cause = _("may hold at most {raters} raters and {cells} values")
            raise InputError(cause.format(raters=MOST_RATERS, cells=MOST_CELLS), "ratings")
        if self.labels is not None and len(self.labels) != raters:
            cause = _("needs one name for each rater, {count} in all")
            raise InputError(cause.format(count=raters), "labels")
        return self


class TableConcordance(Concordance):
    raters_in: Literal["rows", "columns"] = Field(title=N_("Raters were read from"))
    label_column: str | None = Field(title=N_("Column read as labels"))


def calculate(inputs: ConcordanceInputs) -> TableConcordance:
    found = kendall_w(inputs.by_rater, labels=inputs.labels, draws=inputs.draws, seed=inputs.seed)
    return TableConcordance(
        **dict(found), raters_in=inputs.raters, label_column=inputs.label_column
    )


def from_table(table: Table, settings: dict[str, Any]) -> dict[str, Any]:
    """The first column holds labels, even when they are numbers."""
    found = read_labelled(table, settings.get("label_column"))
    headers = [table.header[column] for column in found.columns]
    return {
        "ratings": found.numbers,
        "labels": headers if settings.get("raters") == "columns" else found.labels,
        **settings,
        "label_column": None if found.label_column is None else table.header[found.label_column],
    }


def charts(result: TableConcordance) -> list[Chart]:
    known = [(r.rater, r.mean_spearman) for r in result.per_rater if r.mean_spearman is not None]
    lowest = sorted(known, key=lambda pair: pair[1])[:30]
    title = _("Who agrees least with the others")
    return [bar_chart("raters", title, lowest, _("Mean Spearman correlation"))] if known else []


KIND = Kind(
    title=N_("Agreement (Kendall W)"),
    summary=N_("How far raters agree on the order of items, and who stands apart."),
    inputs=ConcordanceInputs,
    result=TableConcordance,
    example={"ratings": [[1, 2, 3, 4], [2, 1, 3, 4], [1, 3, 2, 4]]},
    calculate=calculate,
    from_table=from_table,
    charts=charts,
)
