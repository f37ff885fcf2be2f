from django.db import models
from django.utils.translation import gettext_lazy as _

from calculations.jobs.models import Job
from surveys.models.panel import Panelist
from surveys.models.rounds import Round


class Letter(Job):
    """One mail to one panelist. Its text is made when it is sent, so no link is stored."""

    class Purpose(models.TextChoices):
        INVITATION = "invitation", _("invitation")
        REMINDER = "reminder", _("reminder")

    task_name = "surveys.tasks.deliver"
    queue = "mail"  # its own, so that a slow mail server holds up nothing else
    attempt_limit = 8

    round = models.ForeignKey(Round, models.CASCADE, related_name="letters")
    panelist = models.ForeignKey(Panelist, models.CASCADE, related_name="letters")
    purpose = models.CharField(max_length=12, choices=Purpose)
    # Set while the mail server has the letter, so that a crash then does not send it twice.
    handed_over = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.get_purpose_display()}: {self.panelist.pseudonym}"
