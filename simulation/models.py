from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.jobs.models import UNFINISHED, Job, Status
from simulation.declaration import SimulationKind, SimulationResult
from simulation.kinds import KINDS
from simulation.orders import NAME_LENGTH
from simulation.plan import Plan

BULKY_RUN_FIELDS = ("inputs", "summary", "result")  # for lists to defer


def seed_field(**options: Any) -> models.CharField:
    """Seeds are kept as text: neither database has an unsigned 64-bit integer."""
    return models.CharField(max_length=20, **options)


class Batch(models.Model):
    """Runs that were started together, to be compared."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="batches")
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    seed = seed_field()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "batches"

    def __str__(self) -> str:
        return self.name or gettext("Batch {number}").format(number=self.pk)

    @property
    def status(self) -> str:
        return _joint_status(run.status for run in self.runs.all())

    @property
    def progress(self) -> float:
        shares = [1 if run.is_finished else run.progress for run in self.runs.all()]
        return sum(shares) / len(shares)


class Run(models.Model):
    """One simulation. `inputs` is frozen when it is ordered, with every default written out."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="runs")
    batch = models.ForeignKey(Batch, models.CASCADE, null=True, blank=True, related_name="runs")
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    kind = models.CharField(max_length=40, db_index=True)
    inputs = models.JSONField()
    trials = models.PositiveBigIntegerField()
    seed = seed_field()
    precision = models.FloatField(null=True, blank=True)

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    error = models.TextField(blank=True)
    result = models.JSONField(null=True, blank=True)
    version = models.CharField("Relphi version", max_length=40, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    started_at = models.DateTimeField(null=True, editable=False)
    finished_at = models.DateTimeField(null=True, editable=False)

    # The first chunk's worker sizes the chunks, as that may need the engine.
    chunk_trials = models.PositiveBigIntegerField(null=True, editable=False)
    chunks_issued = models.PositiveBigIntegerField(default=0, editable=False)
    served_at = models.DateTimeField(null=True, editable=False)  # when the last one was issued

    # These describe the first `chunks_merged` chunks.
    chunks_merged = models.PositiveBigIntegerField(default=0, editable=False)
    summary = models.JSONField(default=dict, editable=False)
    trials_done = models.PositiveBigIntegerField(default=0)
    progress = models.FloatField(default=0)
    seconds_left = models.FloatField(null=True, blank=True)
    estimate = models.JSONField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name or f"{gettext(self.declaration.title)} {self.pk}"

    @property
    def is_finished(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def declaration(self) -> SimulationKind:
        return KINDS[self.kind]

    @property
    def typed_result(self) -> SimulationResult:
        return self.declaration.result.model_validate(self.result)

    @property
    def plan(self) -> Plan:
        assert self.chunk_trials is not None
        return Plan(
            kind=self.declaration,
            inputs=self.declaration.inputs.parse(self.inputs),
            trials=self.trials,
            seed=int(self.seed),
            precision=self.precision,
            chunk_trials=self.chunk_trials,
        )


class Chunk(Job):
    """A second or two of a run. Its summary is dropped once the run has merged it."""

    task_name = "simulation.tasks.simulate_chunk"
    queue = "simulations"

    run = models.ForeignKey(Run, models.CASCADE, related_name="chunks")
    index = models.PositiveBigIntegerField()
    summary = models.JSONField(null=True, editable=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "index"], name="one_chunk_per_index")]

    def __str__(self) -> str:
        return f"chunk {self.index} of run {self.run_id}"


class Conclusion(Job):
    """The last job of a run, which turns its summary into its result."""

    task_name = "simulation.tasks.conclude_run"
    queue = "simulations"

    run = models.OneToOneField(Run, models.CASCADE, related_name="conclusion")

    def __str__(self) -> str:
        return f"conclusion of run {self.run_id}"


class Schedule(models.Model):
    """A batch that starts at the times of a cron expression. `simulations` is kept as ordered."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="schedules")
    name = models.CharField(max_length=NAME_LENGTH)
    cron = models.CharField(max_length=200, help_text=_("minute hour day month weekday"))
    timezone = models.CharField(max_length=64, default="UTC")
    simulations = models.JSONField()
    seed = seed_field(blank=True, help_text=_("Leave it empty for a new seed at each firing."))
    paused = models.BooleanField(default=False)
    next_run_at = models.DateTimeField(null=True, editable=False, db_index=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name


class Firing(models.Model):
    """What became of one due time of a schedule, or of one request to run it now."""

    class Outcome(models.TextChoices):
        STARTED = "started", _("started")
        SKIPPED = "skipped", _("skipped")
        REFUSED = "refused", _("refused")

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="firings")
    due_at = models.DateTimeField(null=True, blank=True)  # empty when it was run by hand
    fired_at = models.DateTimeField(auto_now_add=True)
    outcome = models.CharField(max_length=10, choices=Outcome)
    reason = models.TextField(blank=True)
    seed = seed_field()
    batch = models.OneToOneField(Batch, models.PROTECT, null=True, blank=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["schedule", "due_at"], name="one_firing_per_due_time")
        ]

    def __str__(self) -> str:
        return f"firing {self.pk} of schedule {self.schedule_id}"


def _joint_status(statuses: Iterable[str]) -> str:
    present = set(statuses)
    if len(present) == 1:
        return present.pop()
    if present.intersection(UNFINISHED):
        return Status.RUNNING
    return Status.FAILED if Status.FAILED in present else Status.CANCELLED
