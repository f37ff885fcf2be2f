from typing import Any

from django.contrib import admin

from surveys.admin.base import VerbAdmin
from surveys.admin.studies import ItemListing
from surveys.models import Item, Section
from surveys.questionnaire import (
    ITEM_FIELDS,
    SECTION_FIELDS,
    add_item,
    add_section,
    change_item,
    change_section,
)


@admin.register(Section)
class SectionAdmin(VerbAdmin):
    list_display = ["__str__", "study", "groups"]
    list_filter = [("study", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["study"]
    search_fields = ["title", "study__title"]
    fields = ["study", *SECTION_FIELDS]
    fixed_once_added = ("study",)
    autocomplete_fields = ["study"]
    inlines = [ItemListing]

    def add(self, request: Any, fields: dict[str, Any]) -> Section:
        return add_section(by=request.user, **fields)

    def change(self, request: Any, row: Section, fields: dict[str, Any]) -> None:
        change_section(row, by=request.user, **fields)


@admin.register(Item)
class ItemAdmin(VerbAdmin):
    list_display = ["key", "study", "type", "text", "state"]
    list_filter = ["type", "state"]
    list_select_related = ["study"]
    search_fields = ["key", "text", "study__title"]
    fields = ITEM_FIELDS
    raw_id_fields = ["section"]

    def add(self, request: Any, fields: dict[str, Any]) -> Item:
        return add_item(fields["section"].study, by=request.user, **fields)

    def change(self, request: Any, row: Item, fields: dict[str, Any]) -> None:
        change_item(row, by=request.user, **fields)
