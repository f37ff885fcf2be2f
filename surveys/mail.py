"""Invitations and reminders."""

import contextlib
import smtplib
from collections.abc import Collection
from datetime import timedelta
from email.utils import make_msgid
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.models import User
from django.core.mail import EmailMessage, get_connection
from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_

from calculations.errors import InputError, StateError
from calculations.jobs.life_cycle import TryLater, enqueue
from calculations.jobs.models import UNFINISHED, Status
from surveys.changes import Action, record
from surveys.links import link_for
from surveys.models import Letter, Panelist, Round
from surveys.progress import progress_of
from surveys.rounds import hold_open

Purpose = Letter.Purpose
FIRST_RETRY = timedelta(seconds=5)  # then three times as long each time: 90 minutes in all


@transaction.atomic
def invite(round: Round, *, by: User, again: Panelist | None = None) -> list[Letter]:
    """Invite those who have not been invited to this round, or one panelist once more."""
    hold_open(round)
    if again:
        return _queue(round, [again], Purpose.INVITATION, by)
    invited = round.letters.exclude(status__in=[Status.FAILED, Status.CANCELLED])
    panel = round.study.panelists.exclude(pk__in=invited.values("panelist"))
    return _queue(round, list(panel), Purpose.INVITATION, by)


@transaction.atomic
def remind(round: Round, *, by: User | None) -> list[Letter]:
    hold_open(round)
    unfinished = [each.panelist for each in progress_of(round) if each.answered < each.asked]
    return _queue(round, unfinished, Purpose.REMINDER, by)


def send_due_reminders() -> None:
    now = timezone.now()
    due = Round.objects.filter(closed_at=None, next_reminder_at__lte=now).exclude(deadline__lt=now)
    for round in due if settings.CAN_SEND_MAIL else []:
        later = now + timedelta(days=round.remind_every_days or 1)
        with transaction.atomic():
            if due.filter(pk=round.pk).update(next_reminder_at=later):
                remind(round, by=None)


def _queue(
    round: Round, panelists: Collection[Panelist], purpose: Purpose, by: User | None
) -> list[Letter]:
    if not settings.CAN_SEND_MAIL:
        raise StateError(_("No mail server is set up. Copy or download the links instead."))
    waiting = set(round.letters.filter(status__in=UNFINISHED).values_list("panelist", flat=True))
    letters = Letter.objects.bulk_create(
        Letter(round=round, panelist=panelist, purpose=purpose)
        for panelist in panelists
        if _can_be_mailed(panelist) and panelist.pk not in waiting
    )
    if letters:
        enqueue(*letters)
        record(round.study, by, Action.MAIL_QUEUED, round.number, {purpose: [0, len(letters)]})
    return letters


def _can_be_mailed(panelist: Panelist) -> bool:
    return bool(panelist.email and panelist.link_key and not panelist.withdrawn_at)


def post_letter(letter: Letter) -> dict[str, Any]:
    """Send at most once. Where it cannot be known whether a letter left, a person decides."""
    in_doubt = InputError(
        N_("The connection broke while sending. The mail may or may not have left.")
    )
    if letter.handed_over:
        raise in_doubt
    if letter.round.closed_at or not _can_be_mailed(letter.panelist):
        raise InputError(
            N_("Not sent: the round has closed, or the panelist no longer takes part.")
        )
    message, delay = _compose(letter), FIRST_RETRY * 3 ** (letter.attempts - 1)
    row = Letter.objects.filter(pk=letter.pk)
    connection = get_connection()
    try:
        connection.open()
    except OSError as error:
        raise TryLater(f"The mail server cannot be used: {error}", delay) from None
    try:
        row.update(handed_over=True)
        connection.send_messages([message])
    except (smtplib.SMTPResponseException, smtplib.SMTPRecipientsRefused) as error:
        row.update(handed_over=False)
        code, reply = _reply_in(error)
        cause = f"The mail server answered {code}: {reply}"
        raise (InputError(cause) if code >= 500 else TryLater(cause, delay)) from None
    except OSError:
        raise in_doubt from None
    finally:
        with contextlib.suppress(OSError):
            connection.close()
    return {}


def _reply_in(
    error: smtplib.SMTPResponseException | smtplib.SMTPRecipientsRefused,
) -> tuple[int, str]:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, reply = next(iter(error.recipients.values()))
        return code, reply.decode(errors="replace")
    text = error.smtp_error
    return error.smtp_code, text.decode(errors="replace") if isinstance(text, bytes) else text


def _compose(letter: Letter) -> EmailMessage:
    round, study = letter.round, letter.round.study
    with translation.override(study.language), timezone.override(study.zone):
        if letter.purpose == Purpose.REMINDER:
            subject = _("Reminder: {study}, round {number}")
        else:
            subject = _("Invitation: {study}, round {number}")
        context = {
            "letter": letter,
            "round": round,
            "study": study,
            "link": link_for(letter.panelist),
        }
        body = render_to_string("surveys/mail/letter.txt", context)
    return EmailMessage(
        subject=subject.format(study=study.title, number=round.number),
        body=body,
        to=[letter.panelist.email],
        reply_to=[study.owner.email] if study.owner.email else None,
        headers={
            "Auto-Submitted": "auto-generated",
            "Message-ID": make_msgid(domain=urlsplit(settings.PUBLIC_URL).hostname),
        },
    )
