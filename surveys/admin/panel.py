from functools import partial
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from calculations.jobs.admin import JobAdmin, ReadOnlyAdmin, apply_verb
from surveys import panel
from surveys.admin.base import Listing, VerbAdmin
from surveys.links import link_for
from surveys.models import Letter, Panelist, Proposal


class LetterListing(Listing):
    model = Letter
    fields = ["round", "purpose", "status", "error"]


@admin.register(Panelist)
class PanelistAdmin(VerbAdmin):
    list_display = ["pseudonym", "name", "email", "study", "group", "weight"]
    list_filter = ["group", ("withdrawn_at", admin.EmptyFieldListFilter)]
    list_select_related = ["study"]
    search_fields = ["name", "email", "study__title"]
    fields = ["study", *panel.PANELIST_FIELDS, "link", "consented_at", "withdrawn_at", "erased_at"]
    readonly_fields = ["link", "consented_at", "withdrawn_at", "erased_at"]
    fixed_once_added = ("study",)
    autocomplete_fields = ["study"]
    inlines = [LetterListing]
    actions = ["reissue", "revoke"]

    def link(self, panelist: Panelist) -> str | None:
        return link_for(panelist) if panelist.pk else None

    def add(self, request: Any, fields: dict[str, Any]) -> Panelist:
        return panel.add_panelist(by=request.user, **fields)

    def change(self, request: Any, row: Panelist, fields: dict[str, Any]) -> None:
        panel.change_panelist(row, by=request.user, **fields)

    @admin.action(description=_("Issue a new link"), permissions=["change"])
    def reissue(self, request: Any, panelists: QuerySet[Panelist]) -> None:
        apply_verb(request, panelists, partial(panel.reissue_link, by=request.user))

    @admin.action(description=_("Revoke the link"), permissions=["change"])
    def revoke(self, request: Any, panelists: QuerySet[Panelist]) -> None:
        apply_verb(request, panelists, partial(panel.revoke_link, by=request.user))


@admin.register(Proposal)
class ProposalAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "state", "created_at"]
    list_filter = ["state"]
    search_fields = ["text", "panelist__study__title"]


@admin.register(Letter)
class LetterAdmin(JobAdmin):
    list_display = ["id", "panelist", "purpose", "status", "attempts", "error"]
    list_filter = ["status", "purpose"]
    list_select_related = ["panelist"]
    search_fields = ["panelist__email", "round__study__title", "error"]
