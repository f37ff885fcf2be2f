"""Create a study from a template or as a copy."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.pages.fields import LinesField
from calculations.pages.handling import form_page, page, posted
from surveys.device import Device
from surveys.models import Study
from surveys.pages.access import show_form, study_page
from surveys.pages.forms.device import DeviceForm
from surveys.pages.forms.studies import NewStudyForm, TitleForm
from surveys.studies import copy_study, create_study


class NewDeviceForm(NewStudyForm, DeviceForm):
    field_order = list(NewStudyForm.base_fields)


class NewRatingForm(NewStudyForm):
    items = LinesField(
        label=_("What is to be rated"),
        required=False,
        rows=6,
        help_text=_("One on each line. You can also add or import them later."),
    )


class NewRankingForm(NewStudyForm):
    options = LinesField(label=_("What is to be ranked"), rows=6, help_text=_("One on each line."))


def _rating_study(rule: str, ends: list[Any], *, items: list[str], **fields: Any) -> Study:
    with translation.override(fields["language"]):
        labels = [str(end) for end in ends]
    return create_study(
        items=[{"text": text, "type": "rating", "options": labels} for text in items],
        rules={"consensus": {"rating": {"name": rule}}},
        **fields,
    )


def _ranking_study(*, options: list[str], **fields: Any) -> Study:
    with translation.override(fields["language"]):
        text = gettext("Put these in order, the most important first.")
    item = {"key": "ranking", "text": text, "type": "ranking", "options": options}
    return create_study(items=[item], **fields)


class Template(NamedTuple):
    title: Any
    summary: Any
    form: Callable[..., NewStudyForm] = NewStudyForm
    create: Callable[..., Study] = create_study


TEMPLATES = {
    "device": Template(
        _("Device forecast"),
        _("Forecast a new device from one in service. A few facts generate the questionnaires."),
        lambda **options: NewDeviceForm(device=Device(), **options),
    ),
    "comet": Template(
        _("Rating Delphi: COMET"),
        _("Rate importance from 1 to 9, to settle which items belong in a core set."),
        NewRatingForm,
        partial(_rating_study, "comet", [_("not important"), _("critical")]),
    ),
    "rand": Template(
        _("Rating Delphi: RAND/UCLA"),
        _("Rate appropriateness from 1 to 9, with the method's test for disagreement."),
        NewRatingForm,
        partial(_rating_study, "rand", [_("inappropriate"), _("appropriate")]),
    ),
    "ranking": Template(
        _("Ranking Delphi"),
        _("Put a list in order, until Kendall W shows strong agreement."),
        NewRankingForm,
        _ranking_study,
    ),
    "blank": Template(_("Blank study"), _("Mix numbers, rates, ratings, choices and free text.")),
}


@page
def choose_template(request: Any) -> HttpResponse:
    context = {"templates": TEMPLATES, "studies": Study.objects.run_by(request.user)[:50]}
    return render(request, "surveys/templates.html", context)


@page
def from_template(request: Any, name: str) -> HttpResponse:
    if name not in TEMPLATES:
        raise Http404
    template = TEMPLATES[name]
    form = template.form(
        **posted(request), initial={"language": request.LANGUAGE_CODE, "timezone": "UTC"}
    )
    return form_page(
        request,
        form,
        partial(template.create, owner=request.user),
        title=template.title,
        explanation=template.summary,
        submit=_("Create the study"),
        back=reverse("new-study"),
    )


@study_page
def copy(request: Any, study: Study) -> HttpResponse:
    return show_form(
        request,
        TitleForm(**posted(request), initial={"title": study.title}),
        partial(copy_study, study, owner=request.user),
        title=_("Copy this study"),
        explanation=_("The copy has the same items and rules, with no panel and no rounds."),
        submit=_("Create the study"),
    )
