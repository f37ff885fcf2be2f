from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from surveys.models.studies import Study


class FieldRecord(models.Model):
    """What was seen in service over one period. A study's records add up."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="field_records")
    until = models.DateField(_("end of the period"))
    failures = models.PositiveIntegerField(_("failures"), validators=[MaxValueValidator(10**8)])
    hours = models.FloatField(
        _("operating hours"), validators=[MinValueValidator(0.001), MaxValueValidator(1e15)]
    )
    note = models.CharField(_("note"), max_length=200, blank=True)

    class Meta:
        ordering = ["until", "id"]

    def __str__(self) -> str:
        return str(self.until)
