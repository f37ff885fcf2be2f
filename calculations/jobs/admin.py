"""Admin pages that show rows without letting anyone edit them, and act through the verbs."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations.errors import InputError, StateError
from calculations.jobs import life_cycle


def apply_verb(request: HttpRequest, rows: QuerySet, verb: Callable[[Any], object]) -> None:
    """Call a verb on each selected row, and report what it refuses."""
    for row in rows:
        try:
            verb(row)
        except (InputError, StateError) as error:
            messages.error(request, f"{row}: {error}")
        else:
            messages.success(request, _("{row}: done.").format(row=row))


class ReadOnly:
    """For admins and inlines whose rows only the verbs may change."""

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class ReadOnlyAdmin(ReadOnly, admin.ModelAdmin):
    def has_act_permission(self, request: HttpRequest) -> bool:
        """Actions declare `permissions=["act"]`, and need the model's change permission."""
        return admin.ModelAdmin.has_change_permission(self, request)


class JobAdmin(ReadOnlyAdmin):
    actions = ["retry"]

    @admin.action(description=gettext_lazy("Retry the selected jobs"), permissions=["act"])
    def retry(self, request: HttpRequest, jobs: QuerySet) -> None:
        apply_verb(request, jobs, life_cycle.retry)
