"""Edit a saved system model beside its block diagram, and run it."""

import json
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from calculations.documents import read_document
from calculations.errors import InputError, StateError
from calculations.models import StoredModel
from calculations.pages.fields import text_area, wide_input
from calculations.pages.handling import form_page, page, posted
from calculations.pages.settings_fields import write_document
from calculations.sources import offered_laws
from calculations.submitting import submit_calculation
from simulation.pages.drafts import review, with_component
from simulation.pages.forms import OrderForm
from simulation.pages.starting import start
from simulation.stored_models import ModelOrder, save_model

FIRST_DRAFT = {
    "time_unit": "hour",
    "times": [1000, 8760],
    "components": {
        "controller": {"life": {"exponential": {"rate": 1e-5}}},
        "pump": {"life": {"weibull": {"scale": 30000, "shape": 2}}},
    },
    "structure": {"series": ["controller", {"parallel": [{"copies": 2, "of": "pump"}]}]},
}
READING_ORDER = ("time_unit", "times", "horizon", "components", "structure")


class ModelForm(forms.Form):
    use_required_attribute = False

    name = forms.CharField(label=_("Name"), widget=wide_input())
    document = forms.CharField(
        label=_("The model, as JSON"),
        widget=text_area(18, **{"class": "code", "spellcheck": "false"}),
    )
    revision = forms.IntegerField(widget=forms.HiddenInput, required=False)


@page
def edit(request: Any, pk: int | None = None) -> HttpResponse:
    stored = None if pk is None else _own(request, pk)
    step, typed, refusal = request.POST.get("step"), request.POST.dict() or _as_typed(stored), ""
    form = ModelForm(typed)
    try:
        if step == "add":
            life = read_document(typed.get("life", ""), "life")
            name = typed.get("component", "").strip() or str(_("device"))
            document = with_component(read_document(typed.get("document", ""), ""), name, life)
            typed["document"] = write_document(document)
        elif step and form.is_valid():
            fields = form.cleaned_data | {"document": read_document(typed["document"], "")}
            stored = save_model(
                owner=request.user, order=ModelOrder.parse(fields), replacing=stored
            )
            return _after_saving(request, stored, step)
    except StateError as error:
        # Saving again is then a decision to replace the other version.
        typed["revision"] = stored and stored.revision
        refusal = " ".join(map(str, [error, _("Save again to replace it.")]))
    except InputError as error:
        refusal = str(error)
    context = {
        "stored": stored,
        "form": form if step not in (None, "add") else ModelForm(initial=typed),
        "refusal": refusal,
        "offers": [(label, json.dumps(law)) for label, law in offered_laws(request.user)],
        **review(typed.get("document", ""), owner=request.user),
    }
    return render(request, "simulation/model.html", context)


def _as_typed(stored: StoredModel | None) -> dict[str, Any]:
    if stored is None:
        return {"document": write_document(FIRST_DRAFT)}
    # PostgreSQL does not keep the order of keys.
    document = {name: stored.document[name] for name in READING_ORDER if name in stored.document}
    return {"name": stored.name, "document": write_document(document), "revision": stored.revision}


def _after_saving(request: Any, stored: StoredModel, step: str) -> HttpResponse:
    if step == "simulate":
        return redirect("model-simulate", stored.pk)
    if step == "calculate":
        try:
            calculation = submit_calculation(
                owner=request.user, kind="system", inputs={"model": stored.pk}
            )
            return redirect("calculation", calculation.pk)
        except InputError as error:
            messages.warning(request, str(error))
    messages.success(request, _("Saved."))
    return redirect("model", stored.pk)


@page
def simulate(request: Any, pk: int) -> HttpResponse:
    stored = _own(request, pk)
    return form_page(
        request,
        OrderForm(initial={"name": stored.name}, **posted(request)),
        partial(start, owner=request.user, kind="system", inputs={"model": pk}),
        title=_("Simulate “{name}”").format(name=stored.name),
        explanation=_(
            "A schedule takes the model, and any latest forecast in it, as they are at each firing."
        ),
        submit=_("Start"),
        back=reverse("model", args=[pk]),
    )


@page
def delete(request: Any, pk: int) -> HttpResponse:
    return form_page(
        request,
        forms.Form(**posted(request)),
        _own(request, pk).delete,
        then=reverse("simulations"),
        title=_("Delete the model"),
        explanation=_("Its results are kept. A schedule that runs it will be refused."),
        submit=_("Delete"),
        is_final=True,
    )


def _own(request: Any, pk: int) -> StoredModel:
    return get_object_or_404(request.user.stored_models, pk=pk)
