from __future__ import annotations

from typing import Any

from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from surveys.item_types import ITEM_TYPES, ItemType
from surveys.limits import LONGEST_TEXT
from surveys.models.studies import Study

KEY_PATTERN = r"\A\w[\w-]*\Z"
key_validator = RegexValidator(
    KEY_PATTERN, _("Use letters, digits, hyphens and underscores, without spaces.")
)


def type_choices() -> list[tuple[str, Any]]:
    return [(name, _(item_type.label)) for name, item_type in ITEM_TYPES.items()]


class Section(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="sections")
    position = models.PositiveIntegerField(_("position"), default=0)
    title = models.CharField(_("title"), max_length=200, blank=True)
    description = models.TextField(_("description"), blank=True, max_length=LONGEST_TEXT)
    groups = models.JSONField(_("groups"), default=list, blank=True)  # empty: for everyone

    class Meta:
        ordering = ["position", "id"]

    def __str__(self) -> str:
        return self.title or str(_("Questions"))


class Wording(models.Model):
    """All that a panelist is asked. An item holds the latest, and each round a copy."""

    key = models.CharField(_("key"), max_length=64, validators=[key_validator])
    position = models.PositiveIntegerField(_("position"), default=0)
    type = models.CharField(_("type"), max_length=20, choices=type_choices, default="number")
    text = models.TextField(_("question"), max_length=2000)
    help = models.TextField(_("help"), blank=True, max_length=LONGEST_TEXT)
    unit = models.CharField(_("unit"), max_length=40, blank=True)
    minimum = models.FloatField(_("lowest value"), null=True, blank=True)
    maximum = models.FloatField(_("highest value"), null=True, blank=True)
    options = models.JSONField(_("options"), default=list, blank=True)
    rule = models.JSONField(_("consensus rule"), null=True, blank=True)  # null: the study's

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.key

    @property
    def item_type(self) -> ItemType:
        return ITEM_TYPES[self.type]

    def wording(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in Wording._meta.fields}

    def differences_from(self, earlier: Wording) -> list[str]:
        """What a panelist would notice."""
        shown = ("text", "help", "unit", "minimum", "maximum", "options")
        return [name for name in shown if getattr(self, name) != getattr(earlier, name)]

    def is_comparable_with(self, other: Wording) -> bool:
        """Whether an answer means the same under both wordings."""
        return self.type == other.type and self.item_type.means_the_same(self, other)


class ItemQuerySet(models.QuerySet):
    def true_values(self) -> dict[str, float]:
        """Of the seeds among these items, by key."""
        return dict(self.exclude(true_value=None).values_list("key", "true_value").distinct())


class Item(Wording):
    class State(models.TextChoices):
        ACTIVE = "active", _("asked")
        SETTLED = "settled", _("settled")  # no longer asked; its last answers stand
        DROPPED = "dropped", _("dropped")

    study = models.ForeignKey(Study, models.CASCADE, related_name="items")
    section = models.ForeignKey(Section, models.CASCADE, related_name="items")
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.ACTIVE)
    # Makes the item a seed. It is no part of the wording, which is all that panelists are sent.
    true_value = models.FloatField(_("true value"), null=True, blank=True)

    objects = ItemQuerySet.as_manager()

    class Meta:
        ordering = ["section__position", "section_id", "position", "id"]
        constraints = [models.UniqueConstraint("study", Lower("key"), name="one_item_per_key")]
