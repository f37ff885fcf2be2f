import pytest

from surveys.models import Answer
from surveys.panel import reissue_link, withdraw
from surveys.rounds import close_round, open_round
from surveys.studies import change_study
from tests.surveys.factories import EVERY_ANSWER, make_study, numbers

PANEL, ANSWERS = "/api/v1/panel/", "/api/v1/panel/answers/"


def test_every_type_of_answer_is_kept_exactly(round, panelist, panel_api):
    client = panel_api(panelist)
    body = {"answers": EVERY_ANSWER, "comments": {"load": "Measured once."}}
    assert client.patch(ANSWERS, body).status_code == 200
    seen = client.get(PANEL).json()
    assert [item["key"] for item in seen["items"]] == list(EVERY_ANSWER)
    assert (seen["answers"], seen["comments"]) == (EVERY_ANSWER, body["comments"])
    assert seen["feedback"] == {}


@pytest.mark.parametrize("ranking", [["dust", "HEAT", "damp"], [2, 1, 3]])
def test_a_ranking_may_be_a_list(round, panelist, panel_api, ranking):
    saved = panel_api(panelist).patch(ANSWERS, {"answers": {"order": ranking}}).json()
    assert saved["answers"] == {"order": EVERY_ANSWER["order"]}


def test_dont_know_differs_from_no_answer(round, panelist, panel_api):
    client = panel_api(panelist)
    client.patch(ANSWERS, {"answers": {"load": 1, "need": 2}, "comments": {"load": "Why"}})
    seen = client.patch(ANSWERS, {"answers": {"need": None}, "dont_know": ["load"]}).json()
    assert (seen["answers"], seen["dont_know"], seen["comments"]) == ({}, ["load"], {"load": "Why"})
    assert Answer.objects.given().get().question.key == "load"


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("load", 2001, "2001 is above the highest allowed, 2000"),
        ("load", "12", "must be a number"),
        ("load", True, "must be a number"),
        ("rate", 0, "must be above 0 on a log scale"),
        ("rate", 10**200, "must be a finite number"),
        ("need", 7.5, "must be a whole number from 1 to 9"),
        ("order", [1, 1, 2], "rank 1 is repeated"),
        ("order", [1, 2, 4], "ranks are whole numbers from 1 to 3"),
        ("order", ["heat", "dust"], "has nothing for: damp"),
        ("order", ["heat", "heat", "dust"], "names an option twice"),
        ("pick", "steel", "“steel” is not an option"),
        ("split", [0.5, 0.4], "the shares sum to 0.9, not 1"),
        ("split", [1.5, -0.5], "a share cannot be negative"),
        ("ideas", 5, "must be text"),
        ("nothing", 1, "is not among your items"),
    ],
)
def test_a_bad_answer_is_named_and_nothing_is_saved(round, panelist, panel_api, key, value, cause):
    response = panel_api(panelist).patch(ANSWERS, {"answers": {"need": 5, key: value}})
    assert response.status_code == 400
    assert response.json()[f"answers.{key}"][0].startswith(cause)
    assert not Answer.objects.exists()


def test_nan_is_named(round, panelist, panel_api):
    body = '{"answers": {"load": NaN}}'
    response = panel_api(panelist).patch(ANSWERS, body, content_type="application/json")
    assert response.status_code == 400
    assert "answers.load" in str(response.json())


def test_an_answer_after_closing_is_refused(round, panelist, panel_api, facilitator):
    close_round(round, by=facilitator)
    assert panel_api(panelist).patch(ANSWERS, {"answers": {"load": 1}}).status_code == 409
    open_round(round.study, by=facilitator)
    late = panel_api(panelist).patch(ANSWERS, {"answers": {"load": 1}, "round": 1})
    assert (late.status_code, Answer.objects.count()) == (409, 0)


def test_consent_comes_first_and_is_recorded(round, panelist, panel_api, facilitator):
    change_study(round.study, by=facilitator, consent_text="I agree.")
    client = panel_api(panelist)
    assert client.patch(ANSWERS, {"answers": {"load": 1}}).status_code == 409
    client.post(f"{PANEL}consent/")
    assert client.patch(ANSWERS, {"answers": {"load": 1}}).status_code == 200
    panelist.refresh_from_db()
    assert panelist.consented_to == "I agree."
    assert panelist.consented_at >= round.opened_at


def test_a_section_can_be_for_some_groups_only(facilitator, panel_api):
    sections = [{"groups": ["Lab"], "items": numbers("a")}, {"items": numbers("b")}]
    study = make_study(facilitator, sections=sections, panel=["lab", "field"])
    open_round(study, by=facilitator)
    lab, field = map(panel_api, study.panelists.all())
    assert [item["key"] for item in lab.get(PANEL).json()["items"]] == ["a", "b"]
    assert [item["key"] for item in field.get(PANEL).json()["items"]] == ["b"]
    assert field.patch(ANSWERS, {"answers": {"a": 1}}).status_code == 400


def test_a_reissued_link_replaces_the_old_one(round, panelist, panel_api, facilitator):
    old = panel_api(panelist)
    reissue_link(panelist, by=facilitator)
    assert (old.get(PANEL).status_code, panel_api(panelist).get(PANEL).status_code) == (401, 200)


def test_the_stored_half_of_a_link_opens_nothing(round, panelist, client):
    for token in (panelist.link_key, f"{panelist.link_key}.", f"{panelist.link_key}.x"):
        assert client.get(PANEL, headers={"Authorization": f"Panelist {token}"}).status_code == 401


def test_someone_who_withdrew_cannot_answer(round, panelist, panel_api):
    withdraw(panelist)
    assert panel_api(panelist).patch(ANSWERS, {"answers": {"load": 1}}).status_code == 409
