from django.conf import settings
from django.db import models
from django.utils.translation import gettext as _

from calculations.charts import Chart
from calculations.declaration import Kind
from calculations.errors import StateError
from calculations.jobs.models import Job, Status
from calculations.kinds import KINDS
from calculations.schema import Result


class Calculation(Job):
    """One calculation. `inputs` has every default and the seed written out."""

    task_name = "calculations.tasks.calculate"

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="calculations")
    kind = models.CharField(max_length=40, db_index=True)
    inputs = models.JSONField()
    result = models.JSONField(null=True, blank=True)
    version = models.CharField("Relphi version", max_length=40, blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def progress(self) -> float:
        return float(self.status == Status.DONE)

    @property
    def declaration(self) -> Kind:
        return KINDS[self.kind]

    @property
    def typed_result(self) -> Result:
        if self.result is None:
            raise StateError(_("The calculation has no result yet."))
        return self.declaration.result.model_validate(self.result)

    @property
    def charts(self) -> list[Chart]:
        return self.declaration.charts(self.typed_result)


class StoredModel(models.Model):
    """A system model as its owner wrote it. `simulation.stored_models` checks and saves it."""

    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="stored_models"
    )
    name = models.CharField(max_length=200)
    document = models.JSONField()
    revision = models.PositiveIntegerField(default=1, editable=False)
    changed_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name
