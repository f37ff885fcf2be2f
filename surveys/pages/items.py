"""Edit a study's sections and items, and preview them."""

from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calculations.pages.handling import posted
from surveys import questionnaire
from surveys.models import Study
from surveys.pages.access import show, show_form, study_page
from surveys.pages.forms.questionnaire import ItemForm, SectionForm
from surveys.pages.panelist.entries import Content, Entry
from surveys.pages.panelist.questionnaire import progress_through


def _items_page(study: Study) -> str:
    return reverse("study-items", args=[study.pk])


@study_page
def items(request: Any, study: Study) -> HttpResponse:
    return show(request, "items", sections=study.sections.prefetch_related("items"))


@study_page
def add_item(request: Any, study: Study) -> HttpResponse:
    """Items come in runs of a kind, so the form starts out like the last one."""
    last = study.items.order_by("pk").last()
    alike = ("type", "unit", "minimum", "maximum", "options", "section")
    like = (
        {name: getattr(last, name) for name in alike}
        if last
        else {"type": questionnaire.usual_type(study)}
    )
    form = ItemForm(study=study, like=like, **posted(request))
    verb = partial(questionnaire.add_item, study, by=request.user)
    return show_form(request, form, verb, then=_items_page(study), title=_("Add an item"))


@study_page
def change_item(request: Any, study: Study, item: int) -> HttpResponse:
    found = get_object_or_404(study.items, pk=item)
    like = {name: getattr(found, name) for name in questionnaire.ITEM_FIELDS}
    return show_form(
        request,
        ItemForm(study=study, like=like, **posted(request)),
        partial(questionnaire.change_item, found, by=request.user),
        then=f"{_items_page(study)}#item-{item}",
        title=_("Edit the item"),
        template="surveys/item.html",
        item=found,
    )


@study_page
@require_POST
def act_on_item(request: Any, study: Study, item: int, action: str) -> HttpResponse:
    found = get_object_or_404(study.items, pk=item)
    if action == "remove":
        questionnaire.remove_item(found, by=request.user)
    else:
        questionnaire.move_item(found, by=request.user, steps=-1 if action == "up" else 1)
    return redirect(f"{_items_page(study)}#item-{item}")


@study_page
def add_section(request: Any, study: Study) -> HttpResponse:
    return show_form(
        request,
        SectionForm(**posted(request)),
        partial(questionnaire.add_section, study, by=request.user),
        then=_items_page(study),
        title=_("Add a section"),
        explanation=_("Kendall W is worked out within a section, over items on the same scale."),
    )


@study_page
def change_section(request: Any, study: Study, section: int) -> HttpResponse:
    found = get_object_or_404(study.sections, pk=section)
    form = SectionForm(**posted(request), initial=vars(found))
    verb = partial(questionnaire.change_section, found, by=request.user)
    return show_form(request, form, verb, then=_items_page(study), title=_("Edit the section"))


@study_page
@require_POST
def remove_section(request: Any, study: Study, section: int) -> HttpResponse:
    questionnaire.remove_section(get_object_or_404(study.sections, pk=section), by=request.user)
    return redirect(_items_page(study))


@study_page
def preview(request: Any, study: Study) -> HttpResponse:
    """The panelist's page with the items as they stand. It saves nothing."""
    group = request.GET.get("group", "")
    everything = list(study.sections.prefetch_related("items"))
    sections: list[dict[str, Any]] = [
        {"title": section.title, "description": section.description, "entries": entries}
        for section in everything
        if not (group and section.groups) or group in section.groups
        if (entries := [Entry(i, Content()) for i in section.items.all() if i.state == "active"])
    ]
    return show(
        request,
        "preview",
        sections=sections,
        groups=sorted({name for section in everything for name in section.groups}),
        **progress_through([entry for section in sections for entry in section["entries"]]),
    )
