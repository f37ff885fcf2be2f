from typing import Any

from django.contrib import admin

from surveys.admin.base import VerbAdmin
from surveys.field_data import RECORD_FIELDS, add_field_record, change_field_record
from surveys.models import FieldRecord


@admin.register(FieldRecord)
class FieldRecordAdmin(VerbAdmin):
    list_display = ["until", "study", "failures", "hours", "note"]
    list_filter = [("study", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["study"]
    search_fields = ["note", "study__title"]
    fields = ["study", *RECORD_FIELDS]
    fixed_once_added = ("study",)
    autocomplete_fields = ["study"]

    def add(self, request: Any, fields: dict[str, Any]) -> FieldRecord:
        return add_field_record(by=request.user, **fields)

    def change(self, request: Any, row: FieldRecord, fields: dict[str, Any]) -> None:
        change_field_record(row, by=request.user, **fields)
