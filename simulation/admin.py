from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.contrib import admin
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from calculations.errors import InputError
from calculations.jobs.admin import ReadOnly, ReadOnlyAdmin, apply_verb
from simulation.batches import cancel_batch, draft_runs
from simulation.models import BULKY_RUN_FIELDS, Batch, Chunk, Conclusion, Firing, Run, Schedule
from simulation.runs import cancel_run, retry_run
from simulation.schedules import (
    ScheduleOrder,
    change_schedule,
    create_schedule,
    next_due_times,
    run_now,
)


@admin.register(Run)
class RunAdmin(ReadOnlyAdmin):
    list_display = ["id", "__str__", "owner", "status", "trials_done", "trials", "created_at"]
    list_filter = ["status", "kind"]
    list_select_related = ["owner"]
    search_fields = ["name", "owner__username", "error"]
    actions = ["cancel", "retry"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Run]:
        return super().get_queryset(request).defer(*BULKY_RUN_FIELDS)

    @admin.action(description=_("Cancel the selected runs"), permissions=["act"])
    def cancel(self, request: HttpRequest, runs: QuerySet[Run]) -> None:
        apply_verb(request, runs, lambda run: cancel_run(run=run))

    @admin.action(description=_("Retry the selected runs"), permissions=["act"])
    def retry(self, request: HttpRequest, runs: QuerySet[Run]) -> None:
        apply_verb(request, runs, lambda run: retry_run(run=run))


@admin.register(Chunk, Conclusion)
class RunJobAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "status", "attempts", "started_at", "finished_at", "error"]
    list_filter = ["status"]
    search_fields = ["=run__id", "error"]
    actions = ["retry"]

    @admin.action(description=_("Retry the runs of the selected jobs"), permissions=["act"])
    def retry(self, request: HttpRequest, jobs: QuerySet) -> None:
        runs = Run.objects.filter(pk__in=jobs.values("run"))
        apply_verb(request, runs, lambda run: retry_run(run=run))


class RunInline(ReadOnly, admin.TabularInline):
    model = Run
    fields = ["status", "trials_done", "trials", "seed", "error"]
    ordering = ["pk"]
    show_change_link = True


@admin.register(Batch)
class BatchAdmin(ReadOnlyAdmin):
    list_display = ["id", "__str__", "owner", "status", "created_at"]
    list_select_related = ["owner"]
    search_fields = ["name", "owner__username"]
    inlines = [RunInline]
    actions = ["cancel"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Batch]:
        runs = Prefetch("runs", Run.objects.defer(*BULKY_RUN_FIELDS))
        return super().get_queryset(request).prefetch_related(runs)

    @admin.action(description=_("Cancel the selected batches"), permissions=["act"])
    def cancel(self, request: HttpRequest, batches: QuerySet[Batch]) -> None:
        apply_verb(request, batches, lambda batch: cancel_batch(batch=batch))


class ScheduleForm(forms.ModelForm):
    class Meta:
        model = Schedule
        fields = ["owner", "name", "cron", "timezone", "simulations", "seed", "paused"]

    def clean(self) -> None:
        if self.errors:
            return
        try:
            order = ScheduleOrder.parse(self.document())
            owner = self.cleaned_data.get("owner") or self.instance.owner
            draft_runs(owner=owner, simulations=order.simulations, seed=0)
        except InputError as error:
            for problem in error.problems:
                field = problem.place.split(".")[0]
                self.add_error(field, problem.cause if field == problem.place else str(problem))

    def document(self) -> dict[str, Any]:
        fields = {name: self.cleaned_data[name] for name in ScheduleOrder.model_fields}
        return fields | {"seed": fields["seed"] or None}


@admin.register(Schedule)
class ScheduleAdmin(admin.ModelAdmin):
    form = ScheduleForm
    list_display = ["name", "owner", "cron", "timezone", "paused", "next_run_at"]
    list_filter = ["paused"]
    list_select_related = ["owner"]
    search_fields = ["name", "owner__username"]
    actions = ["pause", "resume", "run"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["owner", "due_times", "history"] if obj else []

    def save_model(self, request: HttpRequest, obj: Schedule, form: Any, change: bool) -> None:
        if change:
            change_schedule(schedule=obj, changes=form.document())
        else:
            obj.pk = create_schedule(owner=obj.owner, order=ScheduleOrder.parse(form.document())).pk

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Its firings go with it, though nobody may delete one by itself."""
        deleted, counts, _permissions, protected = super().get_deleted_objects(objs, request)
        return deleted, counts, set(), protected

    @admin.display(description=_("Next due times"))
    def due_times(self, schedule: Schedule) -> str:
        zone = ZoneInfo(schedule.timezone)
        return "\n".join(f"{due.astimezone(zone):%F %R %Z}" for due in next_due_times(schedule))

    @admin.display(description=_("History"))
    def history(self, schedule: Schedule) -> str:
        address = reverse("admin:simulation_firing_changelist", query={"schedule": schedule.pk})
        return format_html('<a href="{}">{}</a>', address, _("Firings"))

    @admin.action(description=_("Pause the selected schedules"), permissions=["change"])
    def pause(self, request: HttpRequest, rows: QuerySet[Schedule]) -> None:
        apply_verb(
            request, rows, lambda row: change_schedule(schedule=row, changes={"paused": True})
        )

    @admin.action(description=_("Resume the selected schedules"), permissions=["change"])
    def resume(self, request: HttpRequest, rows: QuerySet[Schedule]) -> None:
        apply_verb(
            request, rows, lambda row: change_schedule(schedule=row, changes={"paused": False})
        )

    @admin.action(description=_("Run the selected schedules now"), permissions=["change"])
    def run(self, request: HttpRequest, rows: QuerySet[Schedule]) -> None:
        apply_verb(request, rows, lambda row: run_now(schedule=row))


@admin.register(Firing)
class FiringAdmin(ReadOnlyAdmin):
    list_display = ["id", "schedule", "due_at", "fired_at", "outcome", "seed", "batch", "reason"]
    list_filter = ["outcome"]
    list_select_related = ["schedule", "batch"]
    search_fields = ["schedule__name"]
