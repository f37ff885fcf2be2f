"""A study's panel, as its facilitator sees it."""

from functools import partial
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from calculations.pages.handling import back, form_page, page_of, posted
from surveys import panel
from surveys.importing.panel import paste_panel
from surveys.models import Study
from surveys.pages.access import show_form, study_page
from surveys.pages.forms.panel import PanelistForm, PasteForm


def _panel_page(study: Study) -> str:
    return reverse("study-panel", args=[study.pk])


@never_cache
@study_page
def panelists(request: Any, study: Study) -> HttpResponse:
    return form_page(
        request,
        PasteForm(**posted(request)),
        partial(paste_panel, study, by=request.user),
        then=_panel_page(study),
        template="surveys/panel.html",
        study=study,
        page=page_of(request, study.panelists.all(), 100),
        can_mail=settings.CAN_SEND_MAIL,
    )


@never_cache
@study_page
def change_panelist(request: Any, study: Study, panelist: int) -> HttpResponse:
    found = get_object_or_404(study.panelists, pk=panelist)
    return show_form(
        request,
        PanelistForm(**posted(request), initial=vars(found)),
        partial(panel.change_panelist, found, by=request.user),
        then=_panel_page(study),
        title=found.pseudonym,
        template="surveys/panelist.html",
        panelist=found,
        round=study.open_round if settings.CAN_SEND_MAIL else None,
    )


@study_page
@require_POST
def act_on_panelist(request: Any, study: Study, panelist: int, action: str) -> HttpResponse:
    found = get_object_or_404(study.panelists, pk=panelist)
    if action == "withdraw":
        panel.withdraw(found, by=request.user)
    else:
        (panel.reissue_link if action == "reissue" else panel.revoke_link)(found, by=request.user)
        messages.success(request, _("The old link no longer works. The answers are kept."))
    return back(request)


@study_page
def erase_panelist(request: Any, study: Study, panelist: int) -> HttpResponse:
    found = get_object_or_404(study.panelists, pk=panelist)
    return show_form(
        request,
        forms.Form(**posted(request)),
        partial(panel.erase_panelist, found, by=request.user),
        then=_panel_page(study),
        title=_("Erase {name}").format(name=found),
        explanation=_(
            "Their name, address, link, comments and free text are removed for good. Their figures "
            "stay in the results, under the pseudonym."
        ),
        submit=_("Erase"),
        is_final=True,
    )
