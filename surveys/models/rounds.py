import re
import secrets
from collections.abc import Iterable
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.jobs.models import Job
from surveys.limits import MOST_ITEMS
from surveys.models.panel import Panelist
from surveys.models.questionnaire import KEY_PATTERN, Item, Wording
from surveys.models.studies import Study


class Round(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="rounds")
    number = models.PositiveIntegerField()
    opened_at = models.DateTimeField(auto_now_add=True)
    closed_at = models.DateTimeField(null=True, editable=False)
    deadline = models.DateTimeField(_("deadline"), null=True, blank=True)
    closes_itself = models.BooleanField(_("close at the deadline"), default=False)
    remind_every_days = models.PositiveSmallIntegerField(
        _("days between reminders"), null=True, blank=True
    )
    next_reminder_at = models.DateTimeField(null=True, editable=False)

    # The study as it stood when the round opened.
    rules = models.JSONField()
    device = models.JSONField(null=True, blank=True)
    sections = models.JSONField()  # [{title, description, groups}]
    standing = models.JSONField(default=list, blank=True)  # keys not asked, whose answers stand
    postponed = models.JSONField(default=list, blank=True)  # those of them that are not settled

    true_values = models.JSONField(default=dict, blank=True)  # by key, as they stood at the close

    class Meta:
        ordering = ["study_id", "number"]
        constraints = [
            models.UniqueConstraint("study", "number", name="one_round_per_number"),
            models.UniqueConstraint(
                "study", condition=models.Q(closed_at=None), name="one_open_round"
            ),
        ]

    def __str__(self) -> str:
        return gettext("Round {number}").format(number=self.number)

    def get_absolute_url(self) -> str:
        return reverse("round", args=[self.study_id, self.number])

    @property
    def status(self) -> str:
        return "closed" if self.closed_at else "open"

    @property
    def result(self) -> dict[str, Any] | None:
        return self.analysis.result if self.closed_at else None

    def section_is_for(self, section: int, group: str) -> bool:
        groups = self.sections[section]["groups"]
        return not groups or group.casefold() in map(str.casefold, groups)

    def questions_for(self, group: str, keys: Iterable[str] | None = None) -> list["Question"]:
        asked = self.questions.all()
        if keys is not None:
            asked = asked.filter(
                key__in=[key for key in keys if re.match(KEY_PATTERN, key)][:MOST_ITEMS]
            )
        return [each for each in asked if self.section_is_for(each.section, group)]


class Question(Wording):
    """An item as one round asked it."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="questions")
    item = models.ForeignKey(Item, models.PROTECT, related_name="questions")
    section = models.PositiveIntegerField()  # an index into the round's sections

    class Meta:
        ordering = ["round_id", "position"]
        constraints = [models.UniqueConstraint("round", "item", name="one_question_per_item")]


class AnswerQuerySet(models.QuerySet):
    def given(self) -> "AnswerQuerySet":
        """A value or a “don't know”. A comment alone is not yet an answer."""
        return self.filter(models.Q(value__isnull=False) | models.Q(dont_know=True))


class Answer(models.Model):
    question = models.ForeignKey(Question, models.PROTECT, related_name="answers")
    panelist = models.ForeignKey(Panelist, models.PROTECT, related_name="answers")
    value = models.JSONField(null=True, blank=True)
    dont_know = models.BooleanField(default=False)
    comment = models.TextField(blank=True)
    hidden = models.BooleanField(default=False)  # its words are kept out of the feedback
    imported = models.BooleanField(default=False)
    saved_at = models.DateTimeField(default=timezone.now, editable=False)

    objects = AnswerQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint("question", "panelist", name="one_answer_per_question"),
            models.CheckConstraint(
                condition=models.Q(dont_know=False) | models.Q(value__isnull=True),
                name="dont_know_has_no_value",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.panelist.pseudonym}: {self.question.key}"

    @property
    def is_given(self) -> bool:
        return self.value is not None or self.dont_know


class Participant(models.Model):
    """A panelist as they stood when a round closed, so that later changes leave it alone."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="participants")
    panelist = models.ForeignKey(Panelist, models.PROTECT, related_name="participations")
    group = models.CharField(max_length=60, blank=True)
    weight = models.FloatField()

    class Meta:
        constraints = [models.UniqueConstraint("round", "panelist", name="one_seat_per_round")]

    def __str__(self) -> str:
        return self.panelist.pseudonym


def new_seed() -> int:
    return secrets.randbits(63)


class Analysis(Job):
    task_name = "surveys.tasks.analyse"

    round = models.OneToOneField(Round, models.CASCADE, related_name="analysis")
    seed = models.BigIntegerField(default=new_seed)
    result = models.JSONField(null=True, blank=True)  # surveys.analysis.results.RoundResult

    class Meta:
        verbose_name_plural = "analyses"

    def __str__(self) -> str:
        return f"{self.round.study}: {self.round}"
