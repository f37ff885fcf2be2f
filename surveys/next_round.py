"""Prepare and open a round in one step."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from surveys.mail import invite
from surveys.models import Item, Proposal, Round, Study
from surveys.proposals import accept_proposal, decline_proposal
from surveys.questionnaire import change_item
from surveys.rounds import open_round

Revision = Mapping[str, str]  # its text and its state


@transaction.atomic
def revise_and_open(
    study: Study,
    *,
    by: User,
    items: Mapping[Item, Revision],
    proposals: Mapping[Proposal, Revision],
    send_invitations: bool = False,
    **timing: Any,
) -> Round:
    for item, revision in items.items():
        if revision != {"text": item.text, "state": item.state}:
            change_item(item, by=by, **revision)
    for proposal, revision in proposals.items():
        if revision["state"] == Proposal.State.ACCEPTED:
            accept_proposal(proposal, by=by, text=revision["text"])
        elif revision["state"] == Proposal.State.DECLINED:
            decline_proposal(proposal, by=by)
    round = open_round(study, by=by, **timing)
    if send_invitations:
        invite(round, by=by)
    return round
