from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calculations.pages.handling import form_page, page, page_of, posted
from simulation.models import Schedule
from simulation.pages.forms import ScheduleForm
from simulation.schedules import change_schedule, next_due_times, run_now


@page
def schedule(request: Any, pk: int) -> HttpResponse:
    found = _own(request, pk)
    context = {
        "schedule": found,
        "due": next_due_times(found),
        "page": page_of(request, found.firings.all()),
    }
    with timezone.override(found.timezone):
        return render(request, "simulation/schedule.html", context)


@page
def change(request: Any, pk: int) -> HttpResponse:
    found = _own(request, pk)
    return form_page(
        request,
        ScheduleForm(initial=vars(found), **posted(request)),
        lambda **changes: change_schedule(schedule=found, changes=changes),
        then=reverse("schedule", args=[pk]),
        title=_("Edit the schedule"),
    )


@page
@require_POST
def act(request: Any, pk: int, action: str) -> HttpResponse:
    found = _own(request, pk)
    if action != "run":
        change_schedule(schedule=found, changes={"paused": action == "pause"})
    elif batch := run_now(schedule=found).batch:
        return redirect("batch", batch.pk)
    return redirect("schedule", pk)


@page
def delete(request: Any, pk: int) -> HttpResponse:
    return form_page(
        request,
        forms.Form(**posted(request)),
        _own(request, pk).delete,
        then=reverse("simulations"),
        title=_("Delete the schedule"),
        explanation=_("Its history goes with it. The runs that it started are kept."),
        submit=_("Delete"),
        is_final=True,
    )


def _own(request: Any, pk: int) -> Schedule:
    return get_object_or_404(request.user.schedules, pk=pk)
