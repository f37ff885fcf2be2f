from calculations.charts.life_data import fit_charts
from calculations.declaration import Kind
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.life_data import Fit, FitInputs, fit
from calculations.methods.life_data.fit_result import LAW_NAMES, Bounds, Point, Rank
from calculations.methods.life_data.tables import read_fit_table
from calculations.schema import Result
from calculations.tables.sheets import Sheet, result_sheets


def fit_sheets(result: Fit) -> list[Sheet]:
    """The laws share their tables, best first, so that they can be compared."""
    ranking, figures, curves = [], [], []
    for rank in result.ranking:
        law, name = getattr(result.fits, rank.law), _(LAW_NAMES[rank.law])
        correlation = getattr(law, "correlation", None)
        ranking.append([name, rank.aic, rank.aic_gap, rank.weight, law.loglik, correlation])
        for each in law.bounds:
            figure, *numbers = dict(each).values()
            figures.append([name, _titles(type(law))[figure], *numbers])
        curves += [[name, *dict(point).values()] for point in law.curve]
    ranked_by = [*_titles(Rank).values(), _("Log-likelihood"), _("Correlation of the parameters")]
    tables = [
        Sheet(_("Ranking"), ranked_by, ranking),
        Sheet(_("Estimates"), [_("Law"), *_titles(Bounds).values()], figures),
        Sheet(_("Fitted curves"), [_("Law"), *_titles(Point).values()], curves),
    ]
    reasons = result.fits.model_copy(update=dict.fromkeys(LAW_NAMES))
    rest = result_sheets(result.model_copy(update={"fits": reasons, "ranking": []}))
    before = 2 if result.notes else 1  # the summary and the notes
    return [*rest[:before], *(table for table in tables if table.rows), *rest[before:]]


def _titles(part: type[Result]) -> dict[str, str]:
    return {name: _(field.title or name) for name, field in part.model_fields.items()}


KIND = Kind(
    title=N_("Fit a law to life data"),
    summary=N_("Weibull, lognormal and exponential laws for times to failure, censored or not."),
    inputs=FitInputs,
    result=Fit,
    example={
        "times": [410, 760, 980, 1240, "1300+", 1530, 1810, "2000+"],
        "counts": [1, 1, 1, 1, 2, 1, 1, 4],
        "time_unit": "hour",
    },
    calculate=fit,
    from_table=read_fit_table,
    sheets=fit_sheets,
    charts=fit_charts,
)
