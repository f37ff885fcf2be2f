"""Runs side by side: a batch's, or any that the user picked."""

from dataclasses import asdict
from typing import Any

from django.http import HttpResponse, QueryDict
from django.shortcuts import get_list_or_404, get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calculations.downloads import chart_response, export_response
from calculations.errors import InputError
from calculations.pages.handling import live, page
from simulation.batches import cancel_batch
from simulation.comparison import comparison_charts, comparison_sheet, runs_to_compare
from simulation.models import Batch, Run
from simulation.orders import MOST_RUNS


@page
def batch(request: Any, pk: int) -> HttpResponse:
    found = get_object_or_404(request.user.batches, pk=pk)
    return _show(request, runs_to_compare(found), found)


@page
@require_POST
def cancel(request: Any, pk: int) -> HttpResponse:
    cancel_batch(batch=get_object_or_404(request.user.batches, pk=pk))
    return redirect("batch", pk)


@page
def compare(request: Any) -> HttpResponse:
    return _show(request, _picked(request), None)


@page
def chart(request: Any, name: str) -> HttpResponse:
    return chart_response(request, comparison_charts(_picked(request)), name)


@page
def export(request: Any, format: str) -> HttpResponse:
    sheet = comparison_sheet(_picked(request))
    return export_response([sheet], asdict(sheet), "comparison", format)


def _picked(request: Any) -> list[Run]:
    ids = [
        each
        for each in request.GET.getlist("run")[:MOST_RUNS]
        if each.isdecimal() and len(each) < 18
    ]
    if not ids:
        raise InputError(_("Tick the runs that you want to compare."))
    return get_list_or_404(request.user.runs.defer("summary").order_by("pk"), pk__in=ids)


def _show(request: Any, runs: list[Run], batch: Batch | None) -> HttpResponse:
    query = QueryDict(mutable=True)
    query.setlist("run", [str(run.pk) for run in runs])
    is_over = all(run.is_finished for run in runs)
    context = {
        "batch": batch,
        "runs": runs,
        "is_over": is_over,
        "query": query.urlencode(),
        "comparison": comparison_sheet(runs),
        "charts": comparison_charts(runs) if is_over else [],
    }
    return live(request, "simulation/comparison.html", context, is_over=is_over)
