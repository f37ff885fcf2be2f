"""One form starts a run, a sweep or a schedule."""

from functools import partial
from typing import Any

from django.contrib.auth.models import User
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from calculations.pages.handling import form_page, page, posted
from calculations.pages.settings_fields import split_inputs
from simulation.batches import start_batch
from simulation.kinds import KINDS
from simulation.orders import BatchOrder, RunOrder
from simulation.pages.forms import SimulationForm
from simulation.runs import start_run
from simulation.schedules import ScheduleOrder, create_schedule


@page
def new_simulation(request: Any, name: str) -> HttpResponse:
    if name not in KINDS.names():
        raise Http404
    kind, like = KINDS[name], request.GET.get("like", "")
    inputs = (
        get_object_or_404(request.user.runs, pk=like, kind=name).inputs
        if like.isdecimal()
        else kind.example
    )
    form = SimulationForm(kind=kind, **posted(request))
    # A document stays whole, or a box would silently override the one that is pasted over it.
    has_document = "document" in form.fields
    form.initial = {"document": inputs} if has_document else split_inputs(kind.inputs, inputs)
    sweeping = _("To compare settings, put several in a box: 24; 32; 40.")
    return form_page(
        request,
        form,
        partial(start, owner=request.user, kind=name),
        title=_(kind.title),
        explanation=f"{_(kind.summary)} {sweeping}",
        submit=_("Start"),
        back=reverse("simulations"),
    )


def start(
    *, owner: User, name: str, seed: str | None, cron: str, timezone: str, **simulation: Any
) -> str:
    """Returns the address of what was started."""
    batch = {"name": name, "seed": seed, "simulations": [simulation]}
    if cron:
        order = ScheduleOrder.parse(batch | {"cron": cron, "timezone": timezone})
        return reverse("schedule", args=[create_schedule(owner=owner, order=order).pk])
    if simulation.get("sweep"):
        return reverse("batch", args=[start_batch(owner=owner, order=BatchOrder.parse(batch)).pk])
    simulation.pop("sweep", None)
    run = start_run(owner=owner, order=RunOrder.parse(simulation | {"name": name, "seed": seed}))
    return reverse("run", args=[run.pk])
