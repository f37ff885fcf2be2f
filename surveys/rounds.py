"""Open, time and close rounds."""

from collections.abc import Collection
from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.errors import InputError, StateError
from calculations.jobs.life_cycle import enqueue, retry
from surveys.changes import Action, Changes, assign, record
from surveys.models import Analysis, Answer, Item, Participant, Question, Round, Study
from surveys.questionnaire import change_item
from surveys.rules import Rules

TIMING_FIELDS = ("deadline", "closes_itself", "remind_every_days")


@transaction.atomic
def open_round(
    study: Study,
    *,
    by: User,
    items: Collection[str] | None = None,
    settle: Collection[str] = (),
    drop: Collection[str] = (),
    **timing: Any,
) -> Round:
    """Ask the active items, or just those whose keys `items` lists, as they are worded now."""
    study.lock()
    if current := study.open_round:
        raise StateError(_("Round {number} is still open.").format(number=current.number))
    for place, keys, state in (("settle", settle, "settled"), ("drop", drop, "dropped")):
        for item in _items_with(study, keys, place):
            change_item(item, by=by, state=state)
    active = study.items.filter(state=Item.State.ACTIVE).values_list("key", flat=True)
    asked = _items_with(study, set(active if items is None else items), "items")
    if not asked:
        raise StateError(_("A round needs at least one item to ask."))

    rules = Rules.parse(study.rules)
    sections = list(dict.fromkeys(item.section for item in asked))
    standing = study.items.exclude(state=Item.State.DROPPED).exclude(pk__in=[i.pk for i in asked])
    round = Round(
        study=study,
        number=study.rounds.count() + 1,
        rules=rules.model_dump(mode="json"),
        device=study.device,
        sections=[
            {"title": section.title, "description": section.description, "groups": section.groups}
            for section in sections
        ],
        standing=list(standing.values_list("key", flat=True)),
        postponed=list(standing.filter(state=Item.State.ACTIVE).values_list("key", flat=True)),
    )
    _assign_timing(round, timing)
    round.save()
    Question.objects.bulk_create(
        Question(
            round=round,
            item=item,
            section=sections.index(item.section),
            **item.wording() | {"position": position, "rule": _rule_document(item, rules)},
        )
        for position, item in enumerate(asked)
    )
    study.finished_at = None
    study.save(update_fields=["finished_at"])
    record(study, by, Action.ROUND_OPENED, round.number)
    return round


@transaction.atomic
def time_round(round: Round, *, by: User, **timing: Any) -> Round:
    """Set or extend the deadline, and say whether the clock closes the round and reminds."""
    hold_open(round)
    if changes := _assign_timing(round, timing):
        round.save(update_fields=[*changes, "next_reminder_at"])
        record(round.study, by, Action.ROUND_CHANGED, round.number, changes)
    return round


@transaction.atomic
def close_round(round: Round, *, by: User | None) -> Analysis:
    round.study.lock()
    hold_open(round)
    round.closed_at = timezone.now()
    round.true_values = true_values_for(round)
    round.save(update_fields=["closed_at", "true_values"])
    answered = Answer.objects.filter(question__round=round).values("panelist")
    panel = round.study.panelists.filter(
        Q(withdrawn_at=None) | Q(withdrawn_at__gt=round.opened_at) | Q(pk__in=answered)
    )
    Participant.objects.bulk_create(
        Participant(round=round, panelist=panelist, group=panelist.group, weight=panelist.weight)
        for panelist in panel
    )
    analysis = Analysis.objects.create(round=round)
    enqueue(analysis)
    record(round.study, by, Action.ROUND_CLOSED, round.number)
    return analysis


def true_values_for(round: Round) -> dict[str, float]:
    """Today's, of the seeds asked up to this round. A settled or dropped seed still counts."""
    return round.study.items.filter(questions__round__number__lte=round.number).true_values()


def retry_analysis(round: Round) -> None:
    if not round.closed_at:
        raise StateError(_("Round {number} is still open.").format(number=round.number))
    retry(round.analysis)


def close_due_rounds() -> None:
    due = Round.objects.filter(closed_at=None, closes_itself=True, deadline__lte=timezone.now())
    for round in due.select_related("study"):
        with transaction.atomic():
            round.study.lock()
            # Looked at again under the lock: the deadline may just have been extended.
            if due.select_for_update(no_key=True).filter(pk=round.pk).first():
                close_round(round, by=None)


def hold_open(round: Round) -> None:
    """Keep the round from closing until this transaction ends, or refuse if it has closed.

    So an answer is either stored before the close, and analysed, or it is refused.
    """
    fresh = ["closed_at", "next_reminder_at", *TIMING_FIELDS]
    round.refresh_from_db(fields=fresh, from_queryset=Round.objects.select_for_update(no_key=True))
    if round.closed_at:
        raise StateError(_("Round {number} is closed.").format(number=round.number))


def _items_with(study: Study, keys: Collection[str], place: str) -> list[Item]:
    items = [item for item in study.items.select_related("section") if item.key in keys]
    if unknown := sorted(set(keys) - {item.key for item in items}):
        raise InputError(_("no item has the key {keys}").format(keys=", ".join(unknown)), place)
    return items


def _rule_document(item: Item, rules: Rules) -> dict[str, Any] | None:
    rule = rules.rule_for(item)
    return rule.model_dump(mode="json") if rule else None


def _assign_timing(round: Round, timing: dict[str, Any]) -> Changes:
    changes = assign(round, timing, allowed=TIMING_FIELDS)
    now = timezone.now()
    if round.closes_itself and not round.deadline:
        raise InputError(_("is needed for the round to close by itself"), "deadline")
    if (
        "deadline" in changes
        and round.deadline
        and not now < round.deadline < now + timedelta(3650)
    ):
        raise InputError(_("must be in the future, and within ten years"), "deadline")
    if "remind_every_days" in changes:
        days = round.remind_every_days
        if days is not None and not 1 <= days <= 365:
            raise InputError(_("must be from 1 to 365"), "remind_every_days")
        round.next_reminder_at = now + timedelta(days=days) if days else None
    return changes
