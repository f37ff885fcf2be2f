from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from surveys.limits import LONGEST_TEXT

if TYPE_CHECKING:
    from surveys.models.rounds import Round


class StudyQuerySet(models.QuerySet):
    def run_by(self, user: Any) -> Self:
        """The studies that a facilitator owns or helps with."""
        shared = Study.co_facilitators.through.objects.filter(user=user.pk).values("study")
        return self.filter(models.Q(owner=user.pk) | models.Q(pk__in=shared))


class Study(models.Model):
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="studies")
    co_facilitators = models.ManyToManyField(
        settings.AUTH_USER_MODEL, blank=True, related_name="shared_studies"
    )
    title = models.CharField(_("title"), max_length=200)
    introduction = models.TextField(_("introduction"), blank=True, max_length=LONGEST_TEXT)
    consent_text = models.TextField(_("consent text"), blank=True, max_length=LONGEST_TEXT)
    language = models.CharField(
        _("language of the mails"),
        max_length=5,
        default="en",
        choices=[("en", "English"), ("pl", "Polski")],
    )
    timezone = models.CharField(_("time zone"), max_length=64, default="UTC")
    rules = models.JSONField(default=dict, blank=True)  # surveys.rules.Rules
    device = models.JSONField(null=True, blank=True)  # surveys.device.Device
    field_subject = models.CharField(max_length=64, blank=True)  # see surveys.field_data.Prior
    created_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True, blank=True, editable=False)

    objects = StudyQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "studies"

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.pk])

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def open_round(self) -> Round | None:
        return self.rounds.filter(closed_at=None).first()

    @property
    def takes_field_data(self) -> bool:
        if not self.finished_at:
            return self.field_records.exists()
        return bool(self.device) or self.items.filter(type__endswith="quantiles").exists()

    @property
    def has_seeds(self) -> bool:
        return self.items.exclude(true_value=None).exists()

    def lock(self) -> None:
        """Wait for other changes to this study, and see them. SQLite has one writer anyway."""
        self.refresh_from_db(from_queryset=Study.objects.select_for_update(no_key=True))


class Event(models.Model):
    """A line of a study's history. It names panelists by pseudonym only."""

    class Action(models.TextChoices):
        STUDY_CREATED = "study_created", _("Created the study")
        STUDY_CHANGED = "study_changed", _("Changed the study")
        STUDY_FINISHED = "study_finished", _("Finished the study")
        STUDY_RESTORED = "study_restored", _("Restored the study from an archive")
        RULES_CHANGED = "rules_changed", _("Changed the rules")
        SECTION_ADDED = "section_added", _("Added a section")
        SECTION_CHANGED = "section_changed", _("Changed a section")
        SECTION_REMOVED = "section_removed", _("Removed a section")
        ITEM_ADDED = "item_added", _("Added an item")
        ITEM_CHANGED = "item_changed", _("Changed an item")
        ITEM_REMOVED = "item_removed", _("Removed an item")
        PANELISTS_ADDED = "panelists_added", _("Added panelists")
        PANELIST_CHANGED = "panelist_changed", _("Changed a panelist")
        PANELIST_CONSENTED = "panelist_consented", _("A panelist consented")
        PANELIST_WITHDREW = "panelist_withdrew", _("A panelist withdrew")
        PANELIST_REJOINED = "panelist_rejoined", _("A panelist rejoined")
        PANELIST_ERASED = "panelist_erased", _("Erased a panelist")
        LINK_REVOKED = "link_revoked", _("Revoked a link")
        LINK_REISSUED = "link_reissued", _("Issued a new link")
        ROUND_OPENED = "round_opened", _("Opened a round")
        ROUND_CHANGED = "round_changed", _("Changed a round's timing")
        ROUND_CLOSED = "round_closed", _("Closed a round")
        ANSWERS_IMPORTED = "answers_imported", _("Imported answers")
        COMMENT_HIDDEN = "comment_hidden", _("Hid a comment")
        COMMENT_SHOWN = "comment_shown", _("Showed a comment again")
        PROPOSAL_DECIDED = "proposal_decided", _("Decided on a proposal")
        FIELD_DATA_ADDED = "field_data_added", _("Added field data")
        FIELD_DATA_CHANGED = "field_data_changed", _("Corrected field data")
        FIELD_DATA_REMOVED = "field_data_removed", _("Removed field data")
        MAIL_QUEUED = "mail_queued", _("Sent mail")

    study = models.ForeignKey(Study, models.CASCADE, related_name="events")
    at = models.DateTimeField(auto_now_add=True)
    actor = models.CharField(max_length=150, blank=True)  # empty for the clock and for panelists
    action = models.CharField(max_length=30, choices=Action)
    subject = models.CharField(max_length=200, blank=True)
    changes = models.JSONField(default=dict, blank=True)  # field: [before, after]

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.get_action_display()} {self.subject}"
