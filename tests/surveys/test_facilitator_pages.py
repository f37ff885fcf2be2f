import json
from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from matplotlib.figure import Figure

from surveys.answering import save_answers
from surveys.links import token_for
from surveys.models import Answer, Study
from surveys.panel import change_panelist
from surveys.proposals import accept_proposal, propose
from surveys.questionnaire import add_item, change_item
from surveys.rounds import open_round
from surveys.studies import change_study
from tests.pages import fields_of, submit
from tests.surveys.factories import (
    EVERY_ANSWER,
    EVERY_TYPE,
    make_study,
    numbers,
    play_round,
    upload,
)


def at(study, page=""):
    return study.get_absolute_url() + page


@pytest.mark.parametrize(
    ("template", "fields", "types", "rule"),
    [
        ("comet", {"items": "Pain\nSleep"}, ["rating", "rating"], "comet"),
        ("rand", {"items": "Replace it"}, ["rating"], "rand"),
        ("ranking", {"options": "Heat\nDust"}, ["ranking"], "band"),
        ("blank", {}, [], "band"),
        (
            "device",
            {"element_groups": "all", "new_elements": "chip = 3500 FIT"},
            ["number"] * 3,
            "band",
        ),
    ],
)
def test_each_template_makes_its_study(signed_in, template, fields, types, rule):
    submit(signed_in, f"/studies/new/{template}/", fields, title="Mine")
    study = Study.objects.get()
    assert (
        [item.type for item in study.items.all()],
        study.rules["consensus"]["rating"]["name"],
    ) == (types, rule)


def test_a_refusal_is_shown_at_its_field_with_the_text_kept(signed_in):
    page = submit(
        signed_in, "/studies/new/device/", title="Mine", failure_rate="-1", modules="a\nb"
    )
    assert list(page.context["form"].errors) == ["failure_rate"]
    assert (fields_of(page)["modules"], Study.objects.count()) == ("a\nb", 0)


def test_forms_sent_as_they_came_change_nothing(signed_in, facilitator):
    element = {"name": "chip", "parts": [{"count": 3, "rate": 1e-9}]}
    device = {"reference": {"failure_rate": 1.234e-5}, "new_elements": [element]}
    own_rule = numbers(
        "own", type="rating", rule={"name": "band", "threshold": 0.8, "band": [6, 9]}
    )
    study = make_study(facilitator, EVERY_TYPE + own_rule, device=device)
    pages = [f"settings/{part}/" for part in ("basics", "rules", "device", "sharing")]
    pages += [f"items/{item.pk}/" for item in study.items.all()]
    pages += [
        f"items/sections/{study.sections.first().pk}/",
        f"panel/{study.panelists.first().pk}/",
    ]
    events = study.events.count()
    for page in pages:
        assert submit(signed_in, at(study, page)).redirect_chain, page
    assert study.events.count() == events


def test_a_new_rule_does_not_inherit_the_old_threshold(signed_in, study):
    submit(signed_in, at(study, "settings/rules/"), rating="comet", choice_threshold="80%")
    study.refresh_from_db()
    rules = study.rules["consensus"]
    assert (rules["rating"]["name"], rules["choice"]["threshold"]) == ("comet", 0.8)


def test_items_are_added_moved_and_previewed(signed_in, facilitator):
    study = make_study(facilitator, [], panel=0)
    submit(signed_in, at(study, "items/new/"), text="First <b>", type="choice", options="a\nb")
    submit(signed_in, at(study, "items/new/"), text="Second")
    signed_in.post(at(study, f"items/{study.items.last().pk}/up/"))
    assert [(item.text, item.options) for item in study.items.all()] == [
        ("Second", ["a", "b"]),
        ("First <b>", ["a", "b"]),
    ]
    assert "First &lt;b&gt;" in signed_in.get(at(study, "preview/")).text


def test_a_deadline_is_in_the_studys_time_zone(signed_in, study, facilitator):
    change_study(study, by=facilitator, timezone="Europe/Warsaw")
    year = datetime.now(UTC).year + 1
    submit(signed_in, at(study, "rounds/next/"), deadline=f"{year}-07-01T17:00", closes_itself="on")
    assert study.rounds.get().deadline == datetime(year, 7, 1, 15, tzinfo=UTC)
    submit(signed_in, at(study, "rounds/1/timing/"), deadline=f"{year}-12-01T17:00")
    assert study.rounds.get().deadline == datetime(year, 12, 1, 16, tzinfo=UTC)


def test_the_next_round_is_prepared_in_one_step(signed_in, facilitator):
    study = make_study(facilitator, numbers("a", "b", unit="kg"))
    play_round(study, [{"a": 5, "b": b} for b in (1, 5, 9)])
    wanted, unwanted = (propose(study.panelists.first(), text) for text in ("Noise?", "Colour?"))
    changes = {
        f"item-{study.items.last().pk}-text": "Clearer b?",
        f"proposal-{wanted.pk}-state": "accepted",
        f"proposal-{unwanted.pk}-state": "declined",
    }
    submit(signed_in, at(study, "rounds/next/"), changes)
    second = study.rounds.last()
    assert [(q.text, q.unit) for q in second.questions.all()] == [
        ("Clearer b?", "kg"),
        ("Noise?", "kg"),
    ]
    assert second.standing == ["a"]


def test_an_import_is_shown_and_mapped_before_it_is_stored(signed_in, round, study):
    def send(**fields):
        table = upload("Our survey\n\nno;who;mass\n1;Expert 2;1,5\n2;Expert 3;2,5\n")
        return signed_in.post(at(study, "rounds/1/import/"), {"file": table, **fields})

    page = send()
    assert "separated by semicolons, with decimal commas" in page.text
    mapping = fields_of(page) | {"column-0": "", "column-1": "expert", "column-2": "load"}
    assert "Ready to import" in send(**mapping).text
    assert not Answer.objects.exists()
    send(**mapping, store="1")
    assert list(Answer.objects.values_list("panelist__number", "value")) == [(2, 1.5), (3, 2.5)]


def test_a_panels_columns_can_be_mapped(signed_in, study):
    def send(**fields):
        table = upload("Kontakt,Zespół\nnew@example.org,lab\n")
        return signed_in.post(at(study, "panel/import/"), {"file": table, **fields})

    send(**fields_of(send()) | {"column-0": "email", "column-1": "group", "store": "1"})
    assert study.panelists.values_list("email", "group").last() == ("new@example.org", "lab")


def test_the_report_has_what_the_guidelines_ask_for(signed_in, facilitator):
    study = make_study(facilitator, numbers("a", "b", "c"), panel=["lab"] * 3 + ["field"])
    play_round(study, [{"a": 5, "b": n, "c": n} for n in (1, 5, 9, 20)])
    change_study(
        study, by=facilitator, rules={"consensus": {"number": {"name": "cv", "threshold": 0.5}}}
    )
    change_item(study.items.get(key="b"), by=facilitator, text="New b?")
    add_item(study, by=facilitator, key="d", text="Added d?")
    play_round(study, [{"b": 5, "d": 1}] * 3, settle=["a"], drop=["c"])
    text = " ".join(signed_in.get(at(study, "report/")).text.split())
    for fact in (
        "field 1, lab 3",
        "the coefficient of variation is at most 0.2.",
        "→ the coefficient of variation is at most 0.5",
        "Items settled: 1 · dropped: 1 · added: 1 · reworded: 1",
        "Answered: 3 of 4",
        "3 (75%)",
        "before: How much b?",
        "Settled in earlier rounds",
        "Stop: the panel agrees",
    ):
        assert fact in text
    assert "Expert " not in text


def test_exports_use_pseudonyms_unless_asked(signed_in, study):
    play_round(study, [EVERY_ANSWER] * 3)
    for table in ("answers", "rounds/1/answers", "rounds/1/results"):
        for suffix in ("txt", "csv", "json", "xlsx"):
            response = signed_in.get(at(study, f"{table}.{suffix}"))
            assert (response.status_code, b"Expert 1" in response.content) == (200, False)
    named = json.loads(signed_in.get(at(study, "rounds/1/answers.json?names=1")).content)
    assert (named[0]["panelist name"], named[0]["rate"]) == ("Expert 1", 1.1e-5)


def test_the_home_page_says_what_needs_attention(signed_in, facilitator):
    study = make_study(facilitator, numbers("a"), panel=1)
    open_round(study, by=facilitator)
    assert "Needs your attention" not in signed_in.get("/").text
    save_answers(study.panelists.get(), answers={"a": 1})
    assert "everyone has answered" in signed_in.get("/").text


def test_a_section_title_stays_text_in_a_chart(signed_in, facilitator):
    sections = [
        {"title": t, "items": numbers(f"a{n}", f"b{n}")}
        for n, t in enumerate(["<script>$x^$", "_y"])
    ]
    study = make_study(facilitator, sections=sections)
    for _ in range(2):
        play_round(study, [{"a0": 1, "b0": 2, "a1": 1, "b1": 2}] * 3)
    chart = signed_in.get(at(study, "rounds/2/charts/agreement.svg"))
    assert (chart.status_code, "<script" in chart.text) == (200, False)
    assert chart["Content-Security-Policy"].startswith("default-src 'none'")


def test_queries_do_not_grow_with_the_panel(signed_in, facilitator, api):
    pages = ["", "panel/", "report/", "rounds/1/", "rounds/1/comments/", "rounds/2/", "answers.csv"]
    routes = ["panelists/", "rounds/1/", "rounds/2/answers/"]
    counts = []
    for size in (3, 12):
        study = make_study(facilitator, EVERY_TYPE, panel=size)
        play_round(study, [EVERY_ANSWER] * size)
        open_round(study, by=facilitator)
        for panelist in study.panelists.all():
            save_answers(panelist, answers=EVERY_ANSWER)
        table = upload("expert,load\n" + "".join(f"E{n},1\n" for n in range(size)))
        with CaptureQueriesContext(connection) as queries:
            responses = [signed_in.get(at(study, page)) for page in pages]
            responses.append(signed_in.get(reverse("panel", args=[token_for(panelist)])))
            responses += [api.get(f"/api/v1{at(study, route)}") for route in routes]
            responses.append(
                api.post(
                    f"/api/v1{at(study, 'rounds/2/import/')}", {"file": table}, format="multipart"
                )
            )
            responses.append(api.post(f"/api/v1{at(study, 'rounds/2/close/')}"))
        assert {response.status_code for response in responses} == {200, 202}
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_chart_of_w_does_not_join_different_sections(signed_in, facilitator):
    study = make_study(facilitator, sections=[{"items": numbers(*"ab")}, {"items": numbers(*"cd")}])
    play_round(study, [{"a": 1, "b": 2, "c": c, "d": 2} for c in (1, 1, 3)])
    play_round(study, [{"c": 1, "d": 2}] * 3, settle=["a", "b"])
    axes = Figure().add_subplot()
    signed_in.get(at(study)).context["charts"][0].draw(axes)
    assert [list(line.get_ydata()) for line in axes.lines] == [[1], [pytest.approx(1 / 9), 1]]


def test_progress_counts_only_a_panelists_present_sections(signed_in, facilitator):
    sections = [{"groups": [group], "items": numbers(group)} for group in "ab"]
    study = make_study(facilitator, sections=sections, panel=["a", "neither"])
    open_round(study, by=facilitator)
    save_answers(study.panelists.first(), answers={"a": 1})
    change_panelist(study.panelists.first(), by=facilitator, group="b")
    assert signed_in.get(at(study, "rounds/1/")).context["finished"] == 0


def test_a_proposal_joins_a_ranking_and_stays_out_of_a_forecast(facilitator):
    ranking = make_study(facilitator, numbers("a", type="ranking", options=["Heat", "Dust"]))
    device = make_study(facilitator, device={"modules": ["fan"]})
    items = [
        accept_proposal(propose(s.panelists.first(), "Rust"), by=facilitator)
        for s in (ranking, device)
    ]
    assert items[0].options == ["Heat", "Dust", "Rust"]
    assert [item.type for item in items[1].section.items.all()] == ["text"]
