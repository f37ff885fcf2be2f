import secrets

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from surveys.models.questionnaire import Item
from surveys.models.studies import Study


def new_link_key() -> str:
    return secrets.token_hex(12)


def pseudonym(number: int) -> str:
    return f"P{number:03}"


class Panelist(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="panelists")
    number = models.PositiveIntegerField(editable=False)
    email = models.EmailField(_("address"), blank=True)
    name = models.CharField(_("name"), max_length=200, blank=True)
    group = models.CharField(_("group"), max_length=60, blank=True)
    weight = models.FloatField(
        _("competence weight"),
        default=1,
        validators=[MinValueValidator(0.001), MaxValueValidator(1000)],
    )
    # Half of the personal link; see surveys.links. Empty when the link is revoked.
    link_key = models.CharField(max_length=24, default=new_link_key, db_index=True, editable=False)
    consented_at = models.DateTimeField(null=True, editable=False)
    consented_to = models.TextField(blank=True, editable=False)
    withdrawn_at = models.DateTimeField(null=True, editable=False)
    erased_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["study_id", "number"]
        constraints = [
            models.UniqueConstraint("study", "number", name="one_panelist_per_number"),
            models.UniqueConstraint(
                "study", Lower("email"), condition=~models.Q(email=""), name="one_per_address"
            ),
        ]

    def __str__(self) -> str:
        return self.name or self.email or self.pseudonym

    @property
    def pseudonym(self) -> str:
        return pseudonym(self.number)

    @property
    def must_consent(self) -> bool:
        """Consent is to a text, so a changed text needs it again."""
        return self.study.consent_text not in ("", self.consented_to)


class Proposal(models.Model):
    """An item that a panelist would like the next round to ask."""

    class State(models.TextChoices):
        WAITING = "waiting", _("waiting")
        ACCEPTED = "accepted", _("accepted")
        DECLINED = "declined", _("declined")

    panelist = models.ForeignKey(Panelist, models.CASCADE, related_name="proposals")
    text = models.TextField(_("proposal"), max_length=2000)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    item = models.ForeignKey(Item, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text[:60]
