"""Watch, cancel and read runs."""

from typing import Any

from django.db.models import Prefetch
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from calculations.downloads import chart_response, export_response
from calculations.pages.handling import live, page, page_of
from simulation.kinds import KINDS
from simulation.models import Run
from simulation.pages.attention import runs_of
from simulation.runs import cancel_run, retry_run


@page
def simulations(request: Any) -> HttpResponse:
    runs = runs_of(request.user)
    context = {
        "kinds": KINDS.items(),
        "page": page_of(request, runs, 20),
        "batches": request.user.batches.prefetch_related(Prefetch("runs", runs))[:10],
        "models": request.user.stored_models.defer("document"),
        "schedules": request.user.schedules.all(),
    }
    return render(request, "simulation/list.html", context)


@page
def run(request: Any, pk: int) -> HttpResponse:
    found = _own(request, pk)
    context: dict[str, Any] = {"subject": found}
    if found.result:
        kind, result = found.declaration, found.typed_result
        context |= {"sheets": kind.sheets(result), "charts": kind.charts(result)}
    return live(request, "simulation/run.html", context, is_over=found.is_finished)


@page
@require_POST
def act(request: Any, pk: int, action: str) -> HttpResponse:
    (cancel_run if action == "cancel" else retry_run)(run=_own(request, pk))
    return redirect("run", pk)


@page
def chart(request: Any, pk: int, name: str) -> HttpResponse:
    found = _done(request, pk)
    return chart_response(request, found.declaration.charts(found.typed_result), name)


@page
def export(request: Any, pk: int, format: str) -> HttpResponse:
    found = _done(request, pk)
    return export_response(
        found.declaration.sheets(found.typed_result), found.result, f"{found.kind}-{pk}", format
    )


def _own(request: Any, pk: int) -> Run:
    return get_object_or_404(request.user.runs.defer("summary"), pk=pk)


def _done(request: Any, pk: int) -> Run:
    if (found := _own(request, pk)).result is None:
        raise Http404
    return found
