import csv
import json

import pytest
from pytest import approx

from surveys.answering import save_answers
from surveys.importing.panel import paste_panel
from surveys.models import Answer
from surveys.rounds import close_round, open_round
from surveys.studies import change_study, copy_study, create_study
from tests.surveys.factories import EVERY_ANSWER, close_and_analyse, make_study, numbers, upload


@pytest.fixture
def send(api):
    def post(study, route, content, name="answers.csv", **settings):
        body = {"file": upload(content, name), **settings}
        return api.post(f"/api/v1/studies/{study.pk}/{route}/import/", body, format="multipart")

    return post


def stored(study):
    answers = Answer.objects.filter(panelist__study=study)
    return {(a.panelist.number, a.question.key): (a.value, a.dont_know, a.comment) for a in answers}


def test_experts_are_matched_or_become_panelists_without_an_address(round, study, send):
    table = "Expert,LOAD,notes\nEXPERT2@example.org,1,x\nexpert 3,2,\nStranger,3,\n"
    report = send(study, "rounds/1", table).json()
    assert (report["answers"], report["new_panelists"], report["unused_columns"]) == (
        3,
        1,
        ["notes"],
    )
    assert {who: value for (who, _), (value, *_rest) in stored(study).items()} == {2: 1, 3: 2, 4: 3}
    assert study.panelists.values_list("name", "email").last() == ("Stranger", "")


def test_every_bad_cell_is_listed_and_nothing_is_stored(round, study, send):
    table = "expert,load,need,split[wear],split[misuse]\nA,NaN,5,60,30\nB,3000,ten,x,1\n,1,1,,\n"
    response = send(study, "rounds/1", table)
    assert response.status_code == 400
    assert sorted(place.removeprefix("answers.csv, row ") for place in response.json()) == [
        "2, column “load”",
        "2, column “split[wear]”",
        "3, column “load”",
        "3, column “need”",
        "3, column “split[wear]”",
        "4, column “expert”",
    ]
    assert (stored(study), study.panelists.count()) == ({}, 3)


def test_what_survey_tools_write(round, study, send):
    table = (
        "ResponseId;Q1. How needed?;Load?;rate;pick;split [wear];split [misuse]\n"
        "R1;7 – Very important;1 200,5 kg;500 FIT;None;60%;40%\n"
        "R2;Don’t know;NA;;rubber;100;\n"
        "R3;vital;;;;;\n"
    )
    assert send(study, "rounds/1", table).status_code == 200
    assert {key: value[:2] for key, value in stored(study).items()} == {
        (4, "need"): (7, False),
        (4, "load"): (1200.5, False),
        (4, "rate"): (5e-7, False),
        (4, "pick"): ("none", False),
        (4, "split"): ({"wear": 0.6, "misuse": 0.4}, False),
        (5, "need"): (None, True),
        (5, "pick"): ("rubber", False),
        (5, "split"): ({"wear": 1, "misuse": 0}, False),
        (6, "need"): (9, False),
    }


@pytest.mark.parametrize(("repeated", "load"), [("first", 1), ("last", 2)])
def test_one_person_twice_needs_a_decision(round, study, send, repeated, load):
    table = "expert,load\nA,1\na,2\n"
    assert "row 2; set repeated" in send(study, "rounds/1", table).json()["answers.csv, row 3"][0]
    send(study, "rounds/1", table, repeated=repeated)
    assert stored(study) == {(4, "load"): (load, False, "")}


def test_a_panelists_own_answer_is_replaced_only_on_request(round, study, panelist, send):
    save_answers(panelist, answers={"load": 5}, comments={"load": "Mine"})
    assert send(study, "rounds/1", "expert,load\nExpert 1,6\n").status_code == 400
    assert (
        send(study, "rounds/1", "expert,load\nExpert 1,6\n", replace=True).json()["replaced"] == 1
    )
    assert stored(study) == {(1, "load"): (6, False, "Mine")}


def test_a_dry_run_stores_nothing(round, study, send):
    columns = json.dumps({"mass": "load"})
    report = send(study, "rounds/1", "expert,mass\nA,1\n", dry_run=True, columns=columns).json()
    assert (report["answers"], stored(study), study.panelists.count()) == (1, {}, 3)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("expert,mass\nA,1\n", "no column is named after an item"),
        ("load,need\n1,1\n", "no column names the experts"),
        ("expert,item,value\nA,mass,1\n", "“mass” is not an item"),
        ("round,expert,item,value\n2,A,load,1\n", "no row is for round 1"),
    ],
)
def test_a_table_that_fits_no_item_is_refused(round, study, send, table, cause):
    assert cause in str(send(study, "rounds/1", table).json())


def test_a_closed_round_takes_no_import(round, study, send):
    close_round(round, by=None)
    assert send(study, "rounds/1", "expert,load\nA,1\n").status_code == 409


@pytest.mark.parametrize("route", ["rounds/1/export", "export"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_our_exports_import_again_unchanged(round, study, send, api, route, suffix):
    first, second, third = study.panelists.all()
    save_answers(first, answers=EVERY_ANSWER, comments={"order": "-5; @x", "load": "=SUM(A1)"})
    save_answers(second, dont_know=list(EVERY_ANSWER))
    save_answers(third, answers={"load": 1.234}, comments={"split": "Only a comment"})
    exported = api.get(f"/api/v1/studies/{study.pk}/{route}/answers/{suffix}/").content
    assert b"example.org" not in exported
    copy = copy_study(study, owner=study.owner, title="Copy")
    open_round(copy, by=study.owner)
    assert send(copy, "rounds/1", exported, f"a.{suffix}").status_code == 200
    assert stored(copy) == stored(study)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_exported_items_and_panels_import_again(study, send, api, suffix):
    blank = create_study(owner=study.owner, title="Blank")
    for table, route in (("items", "items"), ("links", "panelists")):
        exported = api.get(f"/api/v1/studies/{study.pk}/export/{table}/{suffix}/").content
        assert send(blank, route, exported, f"a.{suffix}").status_code == 201
    assert [item.wording() for item in blank.items.all()] == [
        i.wording() for i in study.items.all()
    ]
    assert [p.email for p in blank.panelists.all()] == [p.email for p in study.panelists.all()]


def test_bad_items_are_listed_by_row(study, send):
    response = send(
        study, "items", "key,text,type\nload,Again?,\nok,Fine?,\nx,What?,slider\n", "i.csv"
    )
    assert (list(response.json()), study.items.count()) == (["i.csv, row 2", "i.csv, row 4"], 7)


@pytest.mark.parametrize(
    ("text", "people"),
    [
        (
            "a@x.org, b@x.org\n\nc@x.org",
            [("a@x.org", "", ""), ("b@x.org", "", ""), ("c@x.org", "", "")],
        ),
        ('Al <a@x.org>; "Lee, Bo" <b@x.org>', [("a@x.org", "Al", ""), ("b@x.org", "Lee, Bo", "")]),
        ("Al <a@x.org>, lab", [("a@x.org", "Al", "lab")]),
        ("Lee, Bo\tb@x.org\tlab\t1,5", [("b@x.org", "Lee, Bo", "lab")]),
        ("a@x.org,,lab", [("a@x.org", "", "lab")]),
        (
            "Group;E-mail\nlab;a@x.org\nLAB;b@x.org",
            [("a@x.org", "", "lab"), ("b@x.org", "", "lab")],
        ),
    ],
)
def test_pasted_panels(facilitator, text, people):
    added = paste_panel(make_study(facilitator, panel=0), text, by=facilitator)
    assert [(each.email, each.name, each.group) for each in added] == people


def test_replicats_in_long_form(facilitator, send, reference):
    content = (reference / "delphi/replicats_long.csv").read_text()
    claims = {row["paper_id"] for row in csv.DictReader(content.splitlines())}
    study = make_study(facilitator, numbers(*sorted(claims)), panel=0)
    for w in (0.41987952, 0.60840081):
        round = open_round(study, by=facilitator)
        columns = {"item_column": "paper_id", "value_column": "three_point_best"}
        assert send(study, f"rounds/{round.number}", content, **columns).json()["answers"] == 625
        assert close_and_analyse(round).sections[0].concordance.w == approx(w, abs=1e-8)


def test_enlight_imports_as_its_survey_tool_saved_it(facilitator, send, reference):
    content = (reference / "delphi/enlight_round1.csv").read_bytes()
    study = make_study(facilitator, [], panel=0)
    assert len(send(study, "items", content).json()) == 61
    for counted, accepted in ((True, 24), (False, 30)):
        change_study(study, by=facilitator, rules={"count_dont_know": counted})
        round = open_round(study, by=facilitator)
        assert send(study, f"rounds/{round.number}", content).json()["experts"] == 65
        (section,) = close_and_analyse(round).sections
        assert sum(item.verdict.outcome == "in" for item in section.items) == accepted
        assert section.concordance.w == approx(0.3408521, abs=1e-7)
