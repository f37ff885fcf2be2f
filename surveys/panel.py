"""Who is on a study's panel."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.errors import InputError, Problem, StateError
from calculations.tables.table import tidy_label
from surveys.changes import Action, assign, collecting, record, refuse
from surveys.device import BOTH_ROLES
from surveys.limits import MOST_GROUPS, MOST_PANELISTS
from surveys.models import Answer, Panelist, Study
from surveys.models.panel import new_link_key

PANELIST_FIELDS = ("email", "name", "group", "weight")
PERSONAL = ("email", "name")


class _Roster:
    """The addresses and groups that a panel has, to check newcomers without a query each."""

    def __init__(self, study: Study, *, apart_from: Panelist | None = None) -> None:
        rows = study.panelists.values_list("number", "email", "group")
        others = [row for row in rows if not apart_from or row[0] != apart_from.number]
        self.study = study
        self.last_number = max((number for number, _email, _group in others), default=0)
        self.addresses = {email.casefold() for _number, email, _group in others}
        self.groups = {group.casefold(): group for _number, _email, group in others}

    def admit(self, panelist: Panelist, fields: Mapping[str, Any]) -> dict[str, list[Any]]:
        changes = assign(panelist, fields, allowed=PANELIST_FIELDS)
        if not (panelist.email or panelist.name):
            raise InputError(_("give an address or a name"), "email")
        if panelist.email and panelist.email.casefold() in self.addresses:
            cause = _("{email} is already on the panel; letter case makes no difference")
            raise InputError(cause.format(email=panelist.email), "email")
        self.addresses.add(panelist.email.casefold())
        group = tidy_label(panelist.group) or (BOTH_ROLES if self.study.device else "")
        panelist.group = self.groups.setdefault(group.casefold(), group)
        if len(self.groups) > MOST_GROUPS:
            cause = _("a panel may have at most {most} groups")
            raise InputError(cause.format(most=MOST_GROUPS), "group")
        return changes


@transaction.atomic
def add_panelists(
    study: Study,
    people: Sequence[Mapping[str, Any]],
    *,
    by: User,
    places: Sequence[str] | None = None,
) -> list[Panelist]:
    """Add all of them, or none. `places` says where each stood, for the messages."""
    study.lock()
    roster = _Roster(study)
    if roster.last_number + len(people) > MOST_PANELISTS:
        raise InputError(_("A panel may have at most {most} people.").format(most=MOST_PANELISTS))
    problems: list[Problem] = []
    added = [Panelist(study=study, number=roster.last_number + n + 1) for n in range(len(people))]
    for index, (panelist, fields) in enumerate(zip(added, people, strict=True)):
        with collecting(problems, places[index] if places else str(index)):
            roster.admit(panelist, fields)
    refuse(problems)
    if added:
        Panelist.objects.bulk_create(added)
        span = dict.fromkeys((added[0].pseudonym, added[-1].pseudonym))
        record(study, by, Action.PANELISTS_ADDED, "–".join(span))
    return added


def add_panelist(study: Study, *, by: User, **fields: Any) -> Panelist:
    return add_panelists(study, [fields], by=by, places=[""])[0]


@transaction.atomic
def change_panelist(panelist: Panelist, *, by: User, **fields: Any) -> Panelist:
    _lock_unless_erased(panelist)
    changes = _Roster(panelist.study, apart_from=panelist).admit(panelist, fields)
    if changes:
        panelist.save(update_fields=PANELIST_FIELDS)
        # The history outlives an erasure, so it holds no names.
        shown = {name: [] if name in PERSONAL else change for name, change in changes.items()}
        record(panelist.study, by, Action.PANELIST_CHANGED, panelist.pseudonym, shown)
    return panelist


def revoke_link(panelist: Panelist, *, by: User) -> None:
    _update(panelist, by, Action.LINK_REVOKED, link_key="")


def reissue_link(panelist: Panelist, *, by: User) -> None:
    """The old link stops working. The answers stay."""
    _update(panelist, by, Action.LINK_REISSUED, link_key=new_link_key())


def give_consent(panelist: Panelist) -> None:
    if panelist.must_consent:
        consent = {"consented_at": timezone.now(), "consented_to": panelist.study.consent_text}
        _update(panelist, None, Action.PANELIST_CONSENTED, **consent)


def withdraw(panelist: Panelist, *, by: User | None = None) -> None:
    """No more rounds and no more mail. The answers given so far still count."""
    if not panelist.withdrawn_at:
        _update(panelist, by, Action.PANELIST_WITHDREW, withdrawn_at=timezone.now())


def rejoin(panelist: Panelist) -> None:
    if panelist.withdrawn_at:
        _update(panelist, None, Action.PANELIST_REJOINED, withdrawn_at=None)


@transaction.atomic
def erase_panelist(panelist: Panelist, *, by: User) -> None:
    """Remove the person and their words. Their figures stay, under the pseudonym."""
    now = timezone.now()
    gone = {"erased_at": now, "withdrawn_at": panelist.withdrawn_at or now}
    _update(panelist, by, Action.PANELIST_ERASED, name="", email="", link_key="", **gone)
    answers = Answer.objects.filter(panelist=panelist)
    answers.update(comment="")
    answers.filter(question__type="text", value__isnull=False).update(value="–", hidden=True)
    panelist.proposals.all().delete()
    panelist.letters.all().delete()  # a mail server's refusal may quote the address


@transaction.atomic
def _update(panelist: Panelist, by: User | None, action: Action, **fields: Any) -> None:
    _lock_unless_erased(panelist)
    Panelist.objects.filter(pk=panelist.pk).update(**fields)
    panelist.refresh_from_db(fields=list(fields))
    record(panelist.study, by, action, panelist.pseudonym)


def _lock_unless_erased(panelist: Panelist) -> None:
    panelist.study.lock()
    panelist.refresh_from_db()
    if panelist.erased_at:
        raise StateError(_("This panelist has been erased."))
