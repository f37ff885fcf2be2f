"""The panelist's form without JavaScript. tests/browser has it with."""

import logging

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from calculations.tables.numbers import parse_typed_number
from surveys.answering import save_answers
from surveys.links import token_for
from surveys.models import Answer, Item, Proposal
from surveys.panel import revoke_link
from surveys.rounds import close_round, open_round
from surveys.studies import change_study, finish_study
from tests.pages import fields_of, submit
from tests.surveys.factories import EVERY_ANSWER, close_and_analyse, make_study, play_round

TYPED = {
    "load.0": "1,2345678901234567",
    "rate.0": "1,1·10^-5",
    "need.0": "7",
    **{"order.0": "2", "order.1": "1", "order.2": "3"},
    "pick.0": "none",
    **{"split.0": "33,5", "split.1": "66%"},
    "ideas.0": EVERY_ANSWER["ideas"],
}


@pytest.fixture
def link(panelist):
    return reverse("panel", args=[token_for(panelist)])


def stored(**matching):
    return {
        answer.question.key: answer.value for answer in Answer.objects.given().filter(**matching)
    }


def test_answers_are_taken_as_people_type_them_and_survive_resending(round, client, link):
    assert "Thank you" in submit(client, link, TYPED).text
    assert stored() == EVERY_ANSWER
    assert "Saved as 1.1·10⁻⁵ per hour (11,000 FIT" in client.get(link).text
    for language in ("en", "pl"):
        submit(client, f"{link}?lang={language}")
        assert stored() == EVERY_ANSWER


@given(st.floats(0, 1))
def test_shares_come_back_from_their_boxes_exactly(share):
    item, value = Item(type="shares", options=["a", "b"]), {"a": share, "b": 1 - share}
    boxes = dict(zip("ab", item.item_type.write(item, value), strict=True))
    assert item.item_type.read(item, boxes, parse_typed_number) == value


def test_a_bad_value_loses_neither_its_text_nor_its_neighbours(round, client, link):
    page = submit(client, link, {"load.0": "heavy", "load.comment": "Guessing", "need.0": "3"})
    assert (page.status_code, fields_of(page)["load.0"], stored()) == (400, "heavy", {"need": 3})
    assert Answer.objects.get(question__key="load").comment == "Guessing"


@pytest.mark.parametrize(("meaning", "rate"), [("1.2 FIT", 1.2e-9), ("1200 FIT", 1.2e-6)])
def test_an_ambiguous_number_is_asked_about(round, client, link, meaning, rate):
    page = submit(client, link, {"rate.0": "1,200 FIT"})
    button = f"rate mean rate.0 {meaning}"
    assert (stored(), f'value="{button}"' in page.text) == ({}, True)
    client.post(link, fields_of(page) | {"button": button})
    assert stored() == {"rate": rate}


def test_a_stale_tab_overwrites_nothing(round, client, link):
    stale = fields_of(client.get(link))
    submit(client, link, {"load.0": "5", "need.0": "1", "need.comment": "First tab"})
    page = client.post(link, stale | {"need.0": "9", "pick.0": "rubber"})
    assert stored() == {"load": 5, "need": 1, "pick": "rubber"}
    assert "First tab" in page.text
    client.post(link, fields_of(page) | {"button": "need mine"})
    assert stored() == {"load": 5, "need": 9, "pick": "rubber"}


def test_a_page_left_open_past_the_close_keeps_its_text(round, client, link):
    overnight = fields_of(client.get(link)) | {"ideas.0": "A long thought"}
    close_round(round, by=None)
    open_round(round.study, by=round.study.owner)
    page = client.post(link, overnight)
    assert (page.status_code, fields_of(page)["ideas.0"], stored()) == (409, "A long thought", {})


def test_the_last_answer_counts_only_when_it_is_kept(study, client, link):
    play_round(study, [EVERY_ANSWER] * 3)
    second = open_round(study, by=study.owner)
    for key in ("order", "split", "load"):
        submit(client, link, button=f"{key} keep")
    assert stored(question__round=second) == {
        k: EVERY_ANSWER[k] for k in ("order", "split", "load")
    }


def test_dont_know_and_a_change_of_mind(round, client, link):
    submit(client, link, {"load.unknown": "on"})
    assert Answer.objects.get().dont_know
    submit(client, link, {"load.0": "4"})
    assert stored() == {"load": 4}
    submit(client, link, button="load clear")
    assert stored() == {}


def test_a_get_changes_nothing(round, client, link, facilitator):
    change_study(round.study, by=facilitator, consent_text="I agree")
    with CaptureQueriesContext(connection) as queries:
        for page in ("", "?sent", "save/", "consent/", "withdraw/", "rejoin/", "proposals/?text=x"):
            response = client.get(link + page)
            assert (response["Referrer-Policy"], response.cookies) == ("no-referrer", {})
    assert all(query["sql"].startswith("SELECT") for query in queries)


def test_consent_proposing_and_withdrawing(round, client, link, facilitator):
    change_study(round.study, by=facilitator, consent_text="Terms")
    assert "Load?" not in client.get(link).text
    assert "Load?" in client.post(f"{link}consent/", follow=True).text
    submit(client, f"{link}proposals/", text="Ask about noise")
    assert Proposal.objects.get().text == "Ask about noise"
    assert "You have withdrawn" in submit(client, f"{link}withdraw/").text
    assert "Load?" in client.post(f"{link}rejoin/", follow=True).text


def test_a_revoked_link_says_what_to_do(round, panelist, client, link, facilitator):
    revoke_link(panelist, by=facilitator)
    page = client.get(link)
    assert (page.status_code, "Ask the facilitator" in page.text) == (404, True)


def test_links_stay_out_of_the_log(link):
    record = logging.makeLogRecord({"msg": "Internal Server Error: %s", "args": (link,)})
    assert logging.getLogger().handlers[0].format(record).endswith("Error: /p/…/")


def test_users_text_stays_text_in_feedback_and_summary(round, study, client, link):
    for each in study.panelists.all():
        save_answers(each, answers=EVERY_ANSWER, comments={"load": "<script>x</script>"})
    close_and_analyse(round)
    finish_study(study, by=study.owner)
    summary = client.get(link).text
    open_round(study, by=study.owner)
    for page in (summary, client.get(link).text):
        assert "&lt;script&gt;x" in page
        assert not [word for word in ("<script>x", "P00", "Expert ", "example.org") if word in page]


def test_the_summary_does_not_give_one_experts_gain_away(facilitator, client):
    elements = [{"name": name, "rate": 1e-6} for name in ("lone chip", "shared chip")]
    study = make_study(facilitator, device={"element_groups": ["all"], "new_elements": elements})
    common = {"km": 1, "gain_1": 2, "element_2": 4}
    play_round(study, [common | {"element_1": 8}, common, common])
    finish_study(study, by=facilitator)
    page = client.get(reverse("panel", args=[token_for(study.panelists.last())])).text
    assert ("2.5·10⁻⁷" in page, "1.25·10⁻⁷" in page) == (True, False)


@pytest.mark.parametrize("text", ["1e16", "-0"])
def test_a_number_that_the_database_rewrites_is_no_conflict(facilitator, client, text):
    study = make_study(facilitator)
    open_round(study, by=facilitator)
    save = reverse("panel-save", args=[token_for(study.panelists.first())])
    fields = fields_of(client.get(save.removesuffix("save/"))) | {"key": "a"}
    seen = client.post(save, fields | {"a.0": text}).json()["seen"]
    assert not client.post(save, fields | {"a.0": "7", "a.seen": seen}).json()["refused"]
    assert client.post(save, fields | {"key": "x\0"}).status_code == 404
