"""Items that panelists propose for the next round."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from calculations.errors import StateError
from surveys.changes import Action, assign, record
from surveys.limits import MOST_PROPOSALS
from surveys.models import Item, Panelist, Proposal
from surveys.questionnaire import add_item, add_section, change_item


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
def accept_proposal(proposal: Proposal, *, by: User, text: str = "") -> Item:
    """It is asked like the study's last item, or joins it as an option if that is a ranking."""
    study, text = proposal.panelist.study, text or proposal.text
    _decide(proposal, Proposal.State.ACCEPTED, by)
    model = study.items.exclude(type="text").exclude(state=Item.State.DROPPED).last()
    if study.device or model is None:
        # A forecast's sections feed its formulas, so these stand apart, as free text.
        section = study.sections.filter(items__type="text").last() or add_section(study, by=by)
        proposal.item = add_item(study, by=by, section=section, text=text, type="text")
    elif model.type == "ranking":
        proposal.item = change_item(model, by=by, options=[*model.options, text], state="active")
    else:
        alike = ("section", "type", "unit", "minimum", "maximum", "options", "rule")
        proposal.item = add_item(study, by=by, text=text, **{n: getattr(model, n) for n in alike})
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
