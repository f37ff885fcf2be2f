from django.contrib import admin

from calculations.jobs.admin import JobAdmin, ReadOnlyAdmin
from calculations.models import Calculation, StoredModel


@admin.register(Calculation)
class CalculationAdmin(JobAdmin):
    list_display = ["id", "kind", "owner", "status", "attempts", "created_at"]
    list_filter = ["status", "kind"]
    list_select_related = ["owner"]
    search_fields = ["kind", "owner__username", "error"]


@admin.register(StoredModel)
class StoredModelAdmin(ReadOnlyAdmin):
    list_display = ["name", "owner", "revision", "changed_at"]
    list_filter = ["changed_at"]
    list_select_related = ["owner"]
    search_fields = ["name", "owner__username"]
