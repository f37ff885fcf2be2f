from datetime import timedelta

import pytest
from django.utils import timezone

from calculations.errors import StateError
from surveys.answering import save_answers
from surveys.links import link_for
from surveys.mail import invite, remind
from surveys.models import Letter, Round
from surveys.panel import add_panelist, change_panelist, revoke_link, withdraw
from surveys.rounds import close_round, time_round
from surveys.studies import change_study
from surveys.tasks import deliver, tick
from tests.smtp import MailServer
from tests.surveys.factories import EVERY_ANSWER


@pytest.fixture
def stopped_server(settings):
    server = MailServer()
    settings.CAN_SEND_MAIL = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    return server


@pytest.fixture
def server(stopped_server):
    with stopped_server:
        yield stopped_server


def recipients(server):
    return [message["To"].partition("@")[0] for message in server.messages]


def test_each_person_is_invited_once(server, round, panelist, facilitator, work_off):
    add_panelist(round.study, by=facilitator, name="Has no address")
    letters = invite(round, by=facilitator) + invite(round, by=facilitator)
    work_off()
    for letter in letters:
        deliver(letter.pk)
    assert invite(round, by=facilitator) == []
    assert recipients(server) == ["expert1", "expert2", "expert3"]
    assert link_for(panelist) in server.messages[0].get_content()
    assert set(Letter.objects.values_list("status", flat=True)) == {"done"}


def test_reminders_go_to_those_who_have_not_finished(server, round, facilitator, work_off):
    finished, begun, gone = round.study.panelists.all()
    save_answers(finished, answers={k: v for k, v in EVERY_ANSWER.items() if k != "ideas"})
    save_answers(begun, answers={"load": 1})
    withdraw(gone)
    remind(round, by=facilitator)
    work_off()
    assert recipients(server) == ["expert2"]
    assert server.messages[0]["Subject"] == "Reminder: Pump, round 1"


def test_the_clock_reminds_and_closes(server, round, facilitator, work_off):
    tomorrow = timezone.now() + timedelta(days=1)
    time_round(round, by=facilitator, deadline=tomorrow, closes_itself=True, remind_every_days=2)
    tick()
    assert not Letter.objects.exists()
    Round.objects.update(next_reminder_at=timezone.now() - timedelta(days=9))
    for _ in range(2):
        tick()
        work_off()
    assert (len(server.messages), Round.objects.get().status) == (3, "open")
    Round.objects.update(deadline=timezone.now())
    tick()
    assert Round.objects.get().analysis.status == "queued"


def test_mail_waits_for_a_server_that_is_down_or_busy(stopped_server, round, panelist, facilitator):
    (letter,) = invite(round, by=facilitator, again=panelist)
    deliver(letter.pk)
    letter.refresh_from_db()
    assert (letter.status, letter.send_at > timezone.now()) == ("queued", True)
    with stopped_server as server:
        server.refusals.append("451 Try later")
        deliver(letter.pk)
        deliver(letter.pk)
    letter.refresh_from_db()
    assert (letter.status, letter.attempts, recipients(server)) == ("done", 3, ["expert1"])


def test_a_refusal_is_that_persons_status(server, round, facilitator, work_off):
    server.refusals.append("550 No such user")
    invite(round, by=facilitator)
    work_off()
    assert list(Letter.objects.values_list("status", "error")) == [
        ("failed", "The mail server answered 550: No such user"),
        ("done", ""),
        ("done", ""),
    ]


def test_a_letter_that_may_have_left_is_not_sent_again(server, round, panelist, facilitator):
    server.hangs_up = True
    (letter,) = invite(round, by=facilitator, again=panelist)
    deliver(letter.pk)
    Letter.objects.update(status="queued")  # as the sweeper would, had the worker died
    deliver(letter.pk)
    assert recipients(server) == ["expert1"]
    assert "may or may not" in Letter.objects.get().error


def test_what_changed_since_queueing_is_heeded(server, round, panelist, facilitator, work_off):
    first, second, _third = invite(round, by=facilitator)
    revoke_link(panelist, by=facilitator)
    deliver(first.pk)
    deliver(second.pk)
    close_round(round, by=facilitator)
    work_off()
    assert recipients(server) == ["expert2"]


def test_users_text_stays_text_in_the_studys_language(
    server, round, panelist, facilitator, work_off
):
    change_study(round.study, by=facilitator, title="Żółć & <b> Bcc: x@example.org", language="pl")
    change_panelist(panelist, by=facilitator, name="O'Neil <i>")
    invite(round, by=facilitator, again=panelist)
    work_off()
    (message,) = server.messages
    assert message["Subject"].strip() == "Zaproszenie: Żółć & <b> Bcc: x@example.org, runda 1"
    assert (message["Bcc"], message.get_content_type()) == (None, "text/plain")
    assert "O'Neil <i>" in message.get_content()


def test_without_a_server_the_page_offers_the_links(round, panelist, facilitator, client):
    with pytest.raises(StateError, match="No mail server"):
        invite(round, by=facilitator)
    client.force_login(facilitator)
    page = client.get(round.get_absolute_url()).content.decode()
    assert "No mail server is set up" in page
    assert link_for(panelist) in page
