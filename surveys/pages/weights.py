"""The experts' scores and the weightings of a round, arranged for reading."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from calculations.charts.ranges import range_charts
from calculations.methods.cooke import sheets
from calculations.methods.cooke.results import WEIGHTINGS
from surveys.analysis.results import RoundResult
from surveys.analysis.weighting import POOL_OF
from surveys.models import Round
from surveys.pages.access import study_page
from surveys.rescoring import score_again
from surveys.rounds import true_values_for

MOST_CHARTS = 60


def weighting_findings(round: Round, result: RoundResult) -> dict[str, Any]:
    scores = result.weights
    if not scores:
        return {}
    charts = range_charts(scores)[:MOST_CHARTS]
    targets = [item for item in scores.items if item.realization is None]
    pooled = sheets.quantiles_sheet(scores.model_copy(update={"items": targets}))
    tables = [sheets.pools_sheet(scores), sheets.experts_sheet(scores)] if scores.seeds else []
    return {
        "name": WEIGHTINGS[POOL_OF[result.rules["average"]]],
        "is_outdated": true_values_for(round) != round.true_values,
        "tables": [each for each in (*tables, pooled) if each.rows],
        "robustness": sheets.robustness_sheets(scores),
        "target_charts": charts[: len(targets)],
        "seed_charts": charts[len(targets) :],
        "charts_left_out": len(scores.items) - len(charts),
    }


@study_page
@require_POST
def score(request: Any, round: Round) -> HttpResponse:
    return redirect("calculation", score_again(round, by=request.user).pk)
