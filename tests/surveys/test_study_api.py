import pytest

from surveys.models import Panelist, Study
from tests.surveys.factories import EVERY_ANSWER, make_study, numbers, play_round

STUDIES = "/api/v1/studies/"


@pytest.fixture
def at(study):
    return f"{STUDIES}{study.pk}/"


def test_a_study_from_creation_to_result(api, client, work_off):
    created = api.post(STUDIES, {"title": "Pump", "items": numbers("a", "b", type="number")})
    assert created.status_code == 201
    at = f"{STUDIES}{created.json()['id']}/"
    assert api.post(f"{at}rounds/").json()["number"] == 1
    for n in range(3):
        panelist = api.post(f"{at}panelists/", {"email": f"e{n}@example.org", "name": "E"}).json()
        assert panelist["link"].endswith(f"/{panelist['token']}/")
        client.patch(
            "/api/v1/panel/answers/",
            {"answers": {"a": 1, "b": 2 + n}},
            content_type="application/json",
            headers={"Authorization": f"Panelist {panelist['token']}"},
        )
    assert api.post(f"{at}rounds/1/close/").status_code == 202
    assert api.get(f"{at}rounds/1/").json()["result"] is None
    work_off()
    round = api.get(f"{at}rounds/1/").json()
    assert (round["status"], round["result"]["sections"][0]["concordance"]["w"]) == ("closed", 1)


@pytest.mark.parametrize(
    ("body", "place"),
    [
        ({"items": numbers("a", "A")}, "items.1.key"),
        ({"items": numbers("a b")}, "items.0.key"),
        ({"items": numbers("a", minimum=2, maximum=1)}, "items.0.maximum"),
        ({"items": numbers("a", type="rate", minimum=0)}, "items.0.minimum"),
        ({"items": numbers("a", type="choice", options=["x"])}, "items.0.options"),
        ({"items": numbers("a", type="choice", options=["x", "X"])}, "items.0.options"),
        ({"items": numbers("a", type="text", unit="kg")}, "items.0.unit"),
        ({"items": numbers("a", rule={"name": "comet"})}, "items.0.rule"),
        ({"items": numbers("a", type="rating", maximum=5, rule={"name": "rand"})}, "items.0.rule"),
        ({"items": numbers("a", maximun=5)}, "items"),
        (
            {"sections": [{"items": numbers("a")}, {"items": numbers("a")}]},
            "sections.1.items.0.key",
        ),
        ({"rules": {"planned_rounds": 0}}, "rules.planned_rounds"),
        ({"rules": {"consensus": {"choice": {"name": "cv"}}}}, "rules.consensus.choice.rule"),
        ({"device": {"modules": ["a", "A"]}}, "device.modules"),
        ({"timezone": "Mars/Olympus"}, "timezone"),
        ({"title": "two\nlines"}, "title"),
    ],
)
def test_a_bad_design_is_named_and_nothing_is_made(api, body, place):
    response = api.post(STUDIES, {"title": "Pump", **body})
    assert (response.status_code, list(response.json())) == (400, [place])
    assert not Study.objects.exists()


def test_one_address_twice_in_different_case(api, at):
    response = api.post(f"{at}panelists/", {"email": "EXPERT1@Example.org"})
    assert response.status_code == 400
    assert "already on the panel" in response.json()["email"][0]
    assert Panelist.objects.count() == 3


def test_steps_that_the_state_forbids(api, at, round):
    assert api.post(f"{at}rounds/").status_code == 409
    assert api.post(f"{at}finish/").status_code == 409
    assert api.patch(f"{at}items/load/", {"key": "weight"}).status_code == 409
    assert api.delete(f"{at}items/load/").status_code == 409
    assert api.delete(at).status_code == 409
    assert [api.post(f"{at}rounds/1/close/").status_code for _ in range(2)] == [202, 409]
    assert api.patch(f"{at}rounds/1/", {"closes_itself": False}).status_code == 409


def test_each_round_freezes_its_wording(api, at, round):
    api.patch(f"{at}items/load/", {"text": "Peak load?"})
    api.post(f"{at}items/", {"key": "new", "text": "New?"})
    api.post(f"{at}rounds/1/close/")
    api.post(f"{at}rounds/", {"settle": ["rate", "need"], "drop": ["order", "pick", "split"]})
    first, second = (
        [i["text"] for i in api.get(f"{at}rounds/{n}/").json()["items"]] for n in (1, 2)
    )
    assert (first[0], len(first)) == ("Load?", 7)
    assert second == ["Peak load?", "Anything else?", "New?"]


def test_a_co_facilitator_shares_the_work_but_not_the_sharing(api, at, study, django_user_model):
    helper = django_user_model.objects.create_user("hal")
    api.patch(at, {"co_facilitators": ["hal"]})
    api.force_authenticate(helper)
    assert [each["id"] for each in api.get(STUDIES).json()["results"]] == [study.pk]
    assert api.post(f"{at}rounds/").status_code == 201
    assert api.patch(at, {"co_facilitators": []}).status_code == 403


def test_lists_are_paged_and_filtered(api, facilitator):
    study = make_study(facilitator, panel=["lab"] * 3 + ["field"])
    page = api.get(f"{STUDIES}{study.pk}/panelists/?group=lab&page_size=2&page=2").json()
    assert (page["count"], [each["pseudonym"] for each in page["results"]]) == (3, ["P003"])


def test_the_history_says_who_changed_what(api, at):
    api.patch(at, {"rules": {"consensus": {"number": {"name": "cv", "threshold": 0.3}}}})
    event = api.get(f"{at}history/").json()["results"][0]
    assert (event["actor"], event["action"]) == ("fay", "rules_changed")
    assert [rule["threshold"] for rule in event["changes"]["consensus.number"]] == [0.2, 0.3]


def test_erasing_removes_the_person_and_keeps_the_figures(api, at, study, panelist, panel_api):
    api.patch(f"{at}panelists/{panelist.pk}/", {"name": "Zed Unique"})
    play_round(study, [EVERY_ANSWER | {"ideas": "Ask Zed"}])
    link = panel_api(panelist)
    assert api.delete(f"{at}panelists/{panelist.pk}/").status_code == 204
    routes = ["panelists/", "history/", "rounds/1/", "export/answers/csv/?names=true"]
    everything = "".join(api.get(at + route).content.decode() for route in routes)
    assert not [word for word in ("Zed", "expert1@", "Expert 1") if word in everything]
    assert "P001,,,,1.0,load,,1.2345678901234567" in everything
    assert link.get("/api/v1/panel/").status_code == 401
