"""A study's overview, settings and history."""

from functools import partial
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from calculations.pages.handling import page_of, posted
from surveys import studies
from surveys.device import Device
from surveys.exports.downloads import download_from_study
from surveys.models import Study
from surveys.pages.access import show, show_form, study_page
from surveys.pages.attention import with_stage
from surveys.pages.findings import results_of, study_charts
from surveys.pages.forms.device import DeviceForm
from surveys.pages.forms.rules import RulesForm
from surveys.pages.forms.studies import BasicsForm, SharingForm
from surveys.pages.methods import rules_in_words
from surveys.progress import progress_of
from surveys.rules import Rules


@study_page
def overview(request: Any, study: Study) -> HttpResponse:
    rounds = list(study.rounds.select_related("analysis"))
    results, last = results_of(rounds), rounds[-1] if rounds else None
    progress = progress_of(last) if last and not last.closed_at else []
    result = results.get(len(rounds))
    return show(
        request,
        "overview",
        stage=with_stage(Study.objects.filter(pk=study.pk)).get(),
        rounds=[(round, results.get(round.number)) for round in reversed(rounds)],
        round=last,
        result=result,
        finished=sum(each.has_finished for each in progress),
        invited=len(progress),
        charts=study_charts(results.values()),
    )


@study_page
def settings(request: Any, study: Study) -> HttpResponse:
    rules = rules_in_words(
        Rules.parse(study.rules), study.items.all(), is_device=bool(study.device)
    )
    return show(request, "settings", rules=rules)


@study_page
def change(request: Any, study: Study, part: str) -> HttpResponse:
    form: forms.Form
    explanation = _("Changes apply from the next round. After round 1 they appear in the report.")
    if part == "basics":
        initial = {name: getattr(study, name) for name in studies.STUDY_FIELDS}
        form, title, explanation = (
            BasicsForm(**posted(request), initial=initial),
            _("Title and texts"),
            "",
        )
    elif part == "sharing":
        initial = {"co_facilitators": [user.username for user in study.co_facilitators.all()]}
        form, title, explanation = SharingForm(**posted(request), initial=initial), _("Sharing"), ""
    elif part == "rules":
        form, title = RulesForm(rules=Rules.parse(study.rules), **posted(request)), _("Rules")
    elif part == "device" and study.device:
        form = DeviceForm(device=Device.parse(study.device), **posted(request))
        title = _("The device's facts")
    else:
        raise Http404
    verb = partial(studies.change_study, study, by=request.user)
    then = reverse("study-settings", args=[study.pk])
    return show_form(request, form, verb, then=then, title=title, explanation=explanation)


@study_page
def finish(request: Any, study: Study) -> HttpResponse:
    return show_form(
        request,
        forms.Form(**posted(request)),
        partial(studies.finish_study, study, by=request.user),
        then=study.get_absolute_url(),
        title=_("Finish the study"),
        explanation=_(
            "Each panelist's link will show the final summary, with the last round's comments "
            "and the true values of any seeds."
        ),
        submit=_("Finish the study"),
    )


@study_page
def delete(request: Any, study: Study) -> HttpResponse:
    return show_form(
        request,
        forms.Form(**posted(request)),
        partial(studies.delete_study, study, by=request.user),
        then=reverse("home"),
        title=_("Delete this study"),
        explanation=_("Its items and its panel go with it. This cannot be undone."),
        submit=_("Delete"),
        is_final=True,
    )


@study_page
def history(request: Any, study: Study) -> HttpResponse:
    return show(request, "history", page=page_of(request, study.events.all()))


@study_page
def export(request: Any, study: Study, table: str, format: str) -> HttpResponse:
    return download_from_study(study, table, format, names="names" in request.GET)
