"""Enter field data on a finished forecast, and see what they make of it."""

from functools import partial
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from calculations.downloads import chart_response, export_response
from calculations.errors import StateError
from calculations.kinds import update
from calculations.methods.update import RateUpdate
from calculations.pages.fields import NumberField, wide_input
from calculations.pages.handling import posted
from calculations.tables.sheets import Sheet
from surveys import field_data
from surveys.models import Study
from surveys.pages.access import show_form, study_page


class RecordForm(forms.Form):
    failures = forms.IntegerField(label=gettext_lazy("Failures"), min_value=0)
    hours = NumberField(
        label=gettext_lazy("Operating hours"),
        help_text=gettext_lazy("Of all units together, in this period only."),
    )
    until = forms.DateField(
        label=gettext_lazy("End of the period"),
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
    )
    note = forms.CharField(label=gettext_lazy("Note"), required=False, widget=wide_input())


def field_findings(study: Study) -> dict[str, Any]:
    """What the page and the report show."""
    prior = field_data.prior_of(study)
    found = field_data.field_update(study, prior)
    if not found:
        return {"prior": prior}
    chart = update.KIND.charts(found)[0]
    return {"prior": prior, "update": found, "update_chart": chart}


@study_page
def records(request: Any, study: Study) -> HttpResponse:
    return show_form(
        request,
        RecordForm(**posted(request), initial={"until": timezone.localdate()}),
        partial(field_data.add_field_record, study, by=request.user),
        then=_page(study),
        template="surveys/field_data.html",
        priors=field_data.priors_of(study),
        **field_findings(study),
    )


@study_page
def change_record(request: Any, study: Study, entry: int) -> HttpResponse:
    found = get_object_or_404(study.field_records, pk=entry)
    return show_form(
        request,
        RecordForm(**posted(request), initial=vars(found)),
        partial(field_data.change_field_record, found, by=request.user),
        then=_page(study),
        template="surveys/field_record.html",
        title=_("Correct the entry"),
        explanation=_("The history keeps what it said before."),
        entry=found,
    )


@study_page
@require_POST
def remove_record(request: Any, study: Study, entry: int) -> HttpResponse:
    found = get_object_or_404(study.field_records, pk=entry)
    field_data.remove_field_record(found, by=request.user)
    return redirect(_page(study))


@study_page
@require_POST
def choose_subject(request: Any, study: Study) -> HttpResponse:
    field_data.choose_field_subject(study, by=request.user, subject=request.POST.get("subject", ""))
    return redirect(_page(study))


@study_page
def chart(request: Any, study: Study, name: str) -> HttpResponse:
    return chart_response(request, update.KIND.charts(_update(study)), name)


@study_page
def export(request: Any, study: Study, format: str) -> HttpResponse:
    found, names = _update(study), field_data.RECORD_FIELDS
    rows = [[str(until), *rest] for until, *rest in study.field_records.values_list(*names)]
    sheets = [*update.KIND.sheets(found), Sheet(_("Field data"), names, rows)]
    entries = [dict(zip(names, row, strict=True)) for row in rows]
    document = {"update": found.to_document(), "entries": entries}
    return export_response(sheets, document, f"study-{study.pk}-field-data", format)


def _update(study: Study) -> RateUpdate:
    if found := field_data.field_update(study, field_data.prior_of(study)):
        return found
    raise StateError(_("No field data have been entered."))


def _page(study: Study) -> str:
    return reverse("study-field", args=[study.pk])
