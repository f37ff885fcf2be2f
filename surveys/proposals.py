"""Items that panelists propose for the next round."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from calculations.errors import StateError
from surveys.changes import Action, assign, record
from surveys.limits import MOST_PROPOSALS
from surveys.models import Item, Panelist, Proposal
from surveys.questionnaire import add_item


def propose(panelist: Panelist, text: str) -> Proposal:
    if panelist.withdrawn_at or panelist.must_consent or panelist.study.finished_at:
        raise StateError(_("Only those who take part in a running study can propose items."))
    proposal = Proposal(panelist=panelist)
    assign(proposal, {"text": text.replace("\0", "")}, allowed=["text"])
    if same := panelist.proposals.filter(text=proposal.text).first():
        return same
    if panelist.proposals.count() >= MOST_PROPOSALS:
        raise StateError(
            _("One person may propose at most {most} items.").format(most=MOST_PROPOSALS)
        )
    proposal.save()
    return proposal


@transaction.atomic
def accept_proposal(proposal: Proposal, *, by: User, **fields: Any) -> Item:
    """The new item is asked like the study's last one, unless `fields` gives it a type."""
    study = proposal.panelist.study
    _decide(proposal, Proposal.State.ACCEPTED, by)
    model = study.items.exclude(type="text").last()
    if model and "type" not in fields:
        alike = ("section", "type", "unit", "minimum", "maximum", "options", "rule")
        fields = {name: getattr(model, name) for name in alike} | fields
    proposal.item = add_item(study, by=by, **{"text": proposal.text, **fields})
    proposal.save(update_fields=["item"])
    return proposal.item


@transaction.atomic
def decline_proposal(proposal: Proposal, *, by: User) -> None:
    _decide(proposal, Proposal.State.DECLINED, by)


def _decide(proposal: Proposal, state: Proposal.State, by: User) -> None:
    if not Proposal.objects.filter(pk=proposal.pk, state=Proposal.State.WAITING).update(
        state=state
    ):
        raise StateError(_("This proposal has already been decided."))
    proposal.state = state
    changes = {"state": [Proposal.State.WAITING, state]}
    record(proposal.panelist.study, by, Action.PROPOSAL_DECIDED, proposal.pk, changes)
