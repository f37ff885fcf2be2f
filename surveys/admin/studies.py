from functools import partial
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from calculations.jobs.admin import ReadOnlyAdmin, apply_verb
from surveys.admin.base import Listing, VerbAdmin
from surveys.models import Event, Item, Round, Section, Study
from surveys.rounds import open_round
from surveys.studies import STUDY_FIELDS, change_study, create_study, finish_study


class SectionListing(Listing):
    model = Section
    fields = ["title", "groups"]


class ItemListing(Listing):
    model = Item
    fields = ["key", "type", "text", "state"]


class RoundListing(Listing):
    model = Round
    fields = ["number", "opened_at", "deadline", "closed_at"]
    readonly_fields = ["opened_at", "closed_at"]


@admin.register(Study)
class StudyAdmin(VerbAdmin):
    list_display = ["title", "owner", "created_at", "finished_at"]
    list_filter = ["language", ("finished_at", admin.EmptyFieldListFilter)]
    list_select_related = ["owner"]
    search_fields = ["title", "owner__username"]
    fields = ["owner", "co_facilitators", *STUDY_FIELDS, "rules", "device"]
    fixed_once_added = ("owner",)
    autocomplete_fields = ["owner", "co_facilitators"]
    inlines = [SectionListing, ItemListing, RoundListing]
    actions = ["open_next_round", "finish"]

    def add(self, request: Any, fields: dict[str, Any]) -> Study:
        return create_study(**fields)

    def change(self, request: Any, row: Study, fields: dict[str, Any]) -> None:
        change_study(row, by=request.user, **fields)

    @admin.action(description=_("Open the next round"), permissions=["change"])
    def open_next_round(self, request: Any, studies: QuerySet[Study]) -> None:
        apply_verb(request, studies, partial(open_round, by=request.user))

    @admin.action(description=_("Finish the study"), permissions=["change"])
    def finish(self, request: Any, studies: QuerySet[Study]) -> None:
        apply_verb(request, studies, partial(finish_study, by=request.user))


@admin.register(Event)
class EventAdmin(ReadOnlyAdmin):
    list_display = ["at", "study", "actor", "action", "subject"]
    list_filter = ["action"]
    list_select_related = ["study"]
    search_fields = ["study__title", "actor", "subject"]
