from django.contrib import admin

from calculations.jobs.admin import JobAdmin
from calculations.models import Calculation


@admin.register(Calculation)
class CalculationAdmin(JobAdmin):
    list_display = ["id", "kind", "owner", "status", "attempts", "created_at"]
    list_filter = ["status", "kind"]
    list_select_related = ["owner"]
    search_fields = ["kind", "owner__username", "error"]
