import csv
import io
import json

import openpyxl
import pytest
from pytest import approx

from surveys.answering import save_answers
from surveys.importing.panel import paste_panel
from surveys.models import Answer
from surveys.panel import erase_panelist
from surveys.questionnaire import add_section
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
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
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


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_exported_items_and_panels_import_again(study, send, api, suffix):
    own = {"type": "choice", "options": ["A|B", "C"], "rule": {"name": "share", "threshold": 0.9}}
    add_section(
        study,
        by=study.owner,
        title="Lab",
        groups=["lab"],
        items=numbers("x", **own, state="dropped"),
    )
    blank = create_study(owner=study.owner, title="Blank")
    for table, route in (("items", "items"), ("links", "panelists")):
        exported = api.get(f"/api/v1/studies/{study.pk}/export/{table}/{suffix}/").content
        assert send(blank, route, exported, f"a.{suffix}").status_code == 201
    assert [item.wording() for item in blank.items.all()] == [
        i.wording() for i in study.items.all()
    ]
    assert (blank.items.last().state, blank.sections.last().groups) == ("dropped", ["lab"])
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


def test_a_workbooks_percentages_are_read_as_shown(facilitator, send):
    study = make_study(facilitator, numbers("share", unit="%") + numbers("fraction"), panel=0)
    open_round(study, by=facilitator)
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["expert", "share", "fraction"], ["A", 0.155, 0.07]):
        workbook.active.append(row)
    workbook.active["B2"].number_format, workbook.active["C2"].number_format = "0.0%", "0%"
    workbook.save(content)
    send(study, "rounds/1", content.getvalue(), "a.xlsx")
    assert [value for value, *_rest in stored(study).values()] == [15.5, 0.07]


@pytest.mark.parametrize("text", ["5 (years)", "10-year", "2 - thousand"])
def test_a_label_is_read_only_on_a_rating(round, study, send, text):
    assert "is not a finite number" in send(study, "rounds/1", f"expert,load\nA,1\nB,{text}\n").text


def test_free_text_is_never_taken_for_dont_know(round, study, send):
    words = "No opinion or data exists for the seal"
    send(study, "rounds/1", f"expert,load,ideas\nA,1,{words}\n")
    assert stored(study)[4, "ideas"] == (words, False, "")


def test_labels_that_look_alike_are_one_person_and_one_group(facilitator, send):
    study = make_study(facilitator, panel=["Lab A"])
    open_round(study, by=facilitator)
    send(study, "rounds/1", "expert,group,a\nExpert\u00a01,,1\nNew,Lab\u00a0 A,2\n")
    assert list(study.panelists.values_list("name", "group")) == [
        ("Expert 1", "Lab A"),
        ("New", "Lab A"),
    ]


def test_another_studys_pseudonyms_stay_with_their_people(facilitator, send):
    study = make_study(facilitator, panel=0)
    open_round(study, by=facilitator)
    send(study, "rounds/1", "pseudonym,a\nP002,2\nP003,3\n")
    send(study, "rounds/1", "pseudonym,a\nP001,1\nP003,3\n")
    assert dict(Answer.objects.values_list("panelist__name", "value")) == {
        "P001": 1,
        "P002": 2,
        "P003": 3,
    }


def test_rounds_are_told_by_their_number(round, study, send):
    table = "round,expert,item,value\n1,A,load,1\n1.0,B,load,2\n1st,C,load,3\n2,A,load,4\n"
    assert send(study, "rounds/1", table).json()["answers"] == 3
    assert "does not say which round" in send(study, "rounds/1", f"{table}n/a,D,load,5\n").text


@pytest.mark.parametrize(
    ("row", "cause"), [("P001,1,5", "has been erased"), ("P002,3,5", "another group or weight")]
)
def test_an_import_changes_nobody_on_the_panel(round, study, panelist, send, row, cause):
    erase_panelist(panelist, by=study.owner)
    assert cause in send(study, "rounds/1", f"pseudonym,weight,load\n{row}\n").text


@pytest.mark.parametrize("key", ["comment", "value", "item", "option", "round", "weight"])
@pytest.mark.parametrize("route", ["rounds/1/export", "export"])
def test_a_key_that_is_also_a_columns_name_survives_an_export(facilitator, send, api, key, route):
    study, copy = (make_study(facilitator, numbers(key)) for _ in range(2))
    for each in (study, copy):
        open_round(each, by=facilitator)
    save_answers(study.panelists.first(), answers={key: 4}, comments={key: "Why"})
    send(copy, "rounds/1", api.get(f"/api/v1/studies/{study.pk}/{route}/answers/csv/").content)
    assert stored(copy) == stored(study)


def test_items_made_from_answers_start_at_one_and_survive_a_typo(facilitator, send):
    study = make_study(facilitator, [], panel=0)
    table = "id,a,b\nA,3 - Fair,4 - Good\nB,5 - Great,3x\nC,4 - Good,5 - Great\n"
    made = send(study, "items", table).json()
    assert [(item["key"], item["minimum"], item["maximum"]) for item in made] == [
        ("a", 1, 5),
        ("b", 1, 5),
    ]


def test_a_panels_addresses_are_found_under_any_header(facilitator, send):
    study = make_study(facilitator, panel=0)
    (added,) = send(
        study, "panelists", "Imię;Nazwisko;Adres e-mail\nJan;Nowak;jan@example.org\n"
    ).json()
    assert (added["name"], added["email"]) == ("Jan Nowak", "jan@example.org")
