"""Every route, called by everyone. A route that is not in the table fails the test."""

import re

import pytest
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import get_resolver, reverse

from calculations.kinds import KINDS
from calculations.methods.systems.example import MODEL
from calculations.submitting import submit_calculation
from config.accounts import issue_token
from simulation.schedules import ScheduleOrder, create_schedule, run_now
from simulation.stored_models import ModelOrder, save_model
from simulation.tasks import tick
from surveys.field_data import add_field_record
from surveys.links import token_for
from surveys.models import Answer, Letter
from surveys.proposals import propose
from surveys.rounds import open_round
from surveys.studies import finish_study
from tests.surveys.factories import make_study, numbers, play_round

STRANGER, PANELIST, OUTSIDER = "stranger", "panelist", "panelist of another study"
COLLEAGUE, OWNER = "another facilitator", "owner"
EVERYONE = (STRANGER, PANELIST, OUTSIDER, COLLEAGUE, OWNER)

# Who is let in. Whoever it is, only the owner and their panelist may ever see the study's words.
TABLE = {
    EVERYONE: "login logout set_language health schema api-docs",
    (COLLEAGUE, OWNER): """
        home account quick-forecast calculations new-calculation simulations new-simulation
        new-model new-study new-study-from study-restore api-study-restore api-study-list
        api-calculation-list api-simulation-list api-batch-list api-schedule-list api-model-list
    """,
    (PANELIST, OUTSIDER): """
        panel panel-save panel-consent panel-proposals panel-withdraw panel-rejoin
        api-panel api-panel-answers api-panel-consent api-panel-proposals api-panel-withdraw
    """,
    (OWNER,): """
        calculation calculation-chart calculation-export
        run run-cancel run-retry run-chart run-export batch batch-cancel
        comparison comparison-chart comparison-export model model-simulate model-delete
        schedule schedule-change schedule-delete schedule-pause schedule-resume schedule-run
        study study-settings study-change study-archive study-copy study-finish study-delete
        study-history study-report study-preview study-items study-panel
        study-export-answers study-export-items study-export-links
        study-field study-field-subject study-field-chart study-field-export
        field-record field-record-remove
        item item-add item-import item-up item-down item-remove section section-add section-remove
        panelist panelist-import panelist-erase panelist-reissue panelist-revoke panelist-withdraw
        round round-next round-timing round-close round-retry round-score round-import
        round-invite round-invite-one round-remind round-comments comment-hide comment-show
        round-chart round-export-answers round-export-results
        api-calculation-detail api-calculation-cancel api-calculation-retry
        api-calculation-chart api-calculation-export
        api-simulation-detail api-simulation-cancel api-simulation-retry
        api-simulation-chart api-simulation-export
        api-batch-detail api-batch-cancel api-batch-chart api-batch-comparison api-batch-export
        api-schedule-detail api-schedule-firings api-schedule-pause api-schedule-resume
        api-schedule-run api-model-detail api-model-diagram
        api-study-detail api-study-archive api-study-copy api-study-export api-study-finish
        api-section-list api-section-detail api-item-list api-item-import-table api-item-detail
        api-event-list api-event-detail
        api-field-record-list api-field-record-forecast api-field-record-detail
        api-panelist-list api-panelist-import-table api-panelist-detail
        api-panelist-reissue api-panelist-revoke
        api-proposal-list api-proposal-detail api-proposal-accept api-proposal-decline
        api-round-list api-round-detail api-round-close api-round-export api-round-import-table
        api-round-invite api-round-remind api-round-retry api-round-score
        api-answer-list api-answer-detail api-answer-hide api-letter-list api-letter-detail
    """,
}
ALLOWED = {name: roles for roles, names in TABLE.items() for name in names.split()}
SECRET = "Confidential"
NAMES = {
    "new-calculation": "forecast",
    "new-simulation": "firmware",
    "new-study-from": "blank",
    "calculation": "weights",
    "run": "histogram",
    "simulation": "histogram",
    "batch": "curves",
    "comparison": "curves",
    "round": "agreement",
    "study-field": "update",
}


def routes(patterns=None, prefix=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(each, "url_patterns"):
            for name, pattern in routes(each.url_patterns, prefix + str(each.pattern)):
                yield (f"{each.namespace}:{name}" if each.namespace else name), pattern
        else:
            yield each.name, prefix + str(each.pattern)


class World:
    """One of everything, owned by one facilitator, and a client for each role."""

    def __init__(self, owner, colleague, work_off):
        device = {"reference": {"failure_rate": 1e-4}, "element_groups": ["all"]}
        study = make_study(owner, numbers("a", "b"), title=SECRET, device=device)
        for _ in range(2):
            play_round(study, [{"km": 1, "gain_1": n, "a": 1, "b": 2} for n in (1, 2, 3)])
        finish_study(study, by=owner)
        entry = add_field_record(study, by=owner, failures=1, hours=1000)
        panelist, elsewhere = study.panelists.first(), make_study(colleague)
        open_round(elsewhere, by=colleague)
        run = {"kind": "firmware", "trials": 50, "name": SECRET}
        order = ScheduleOrder.parse({"name": SECRET, "cron": "0 0 * * *", "simulations": [run]})
        firing = run_now(schedule=create_schedule(owner=owner, order=order))
        example = KINDS["module-weights"].example
        calculation = submit_calculation(owner=owner, kind="module-weights", inputs=example)
        for _ in range(4):
            tick()
            work_off()
        study.finished_at = None
        self.objects = {
            "study": study,
            "calculation": calculation,
            "batch": firing.batch,
            "schedule": firing.schedule,
            "model": save_model(owner=owner, order=ModelOrder(name=SECRET, document=MODEL)),
            "section": study.sections.first(),
            "item": study.items.last(),
            "event": study.events.first(),
            "panelist": panelist,
            "proposal": propose(panelist, SECRET),
            "answer": Answer.objects.filter(question__round__number=2).first(),
            "letter": Letter.objects.create(round=study.rounds.last(), panelist=panelist),
            **dict.fromkeys(["run", "simulation"], firing.batch.runs.get()),
            **dict.fromkeys(["entry", "field"], entry),
        }
        self.links = {
            PANELIST: token_for(panelist),
            OUTSIDER: token_for(elsewhere.panelists.first()),
        }
        self.clients = {
            role: Client(headers={"Authorization": f"Panelist {link}"})
            for role, link in self.links.items()
        }
        self.clients[STRANGER] = Client()
        for role, user in ((OWNER, owner), (COLLEAGUE, colleague)):
            self.clients[role] = Client(headers={"Authorization": f"Token {issue_token(user)}"})
            self.clients[role].force_login(user)

    def address(self, name, pattern, role):
        subject = name.removeprefix("api-").removesuffix("-chart")
        plain = {
            "number": 2,
            "key": "b",
            "part": "rules",
            "table": "answers",
            "name": NAMES.get(subject),
        }
        plain |= dict.fromkeys(["format", "suffix", "extension"], "csv")
        plain["token"] = self.links.get(role, f"{self.objects['panelist'].link_key}.unsigned")
        path = {
            part: plain[part]
            if part in plain
            else self.objects[subject.split("-")[0] if part == "pk" else part].pk
            for part in re.findall(r"<(?:\w+:)?(\w+)>", pattern)
        }
        return f"{reverse(name, kwargs=path)}?run={self.objects['run'].pk}"

    def call(self, role, method, address):
        """The response, and whether the call wrote anything. What it wrote is undone."""
        client, cookies = self.clients[role], self.clients[role].cookies.copy()
        with transaction.atomic(), CaptureQueriesContext(connection) as queries:
            if method == "POST" and not address.startswith("/api/"):
                response = client.post(address, {"round": 1, "key": "a"})
            else:
                response = client.generic(method, address, "{}", "application/json")
            transaction.set_rollback(True)
        client.cookies = cookies
        return response, any(re.match("INSERT|UPDATE|DELETE", each["sql"]) for each in queries)


def is_refusal(response):
    elsewhere = response.get("Location", "")
    return response.status_code in (401, 403, 404, 405) or elsewhere.startswith(
        ("/login/?", "/admin/login/")
    )


@pytest.fixture
def world(facilitator, django_user_model, work_off, monkeypatch):
    monkeypatch.setattr("config.guards.limits.WRONG_TOKENS_A_MINUTE", 10**6)
    monkeypatch.setattr("config.health._queue_answers", lambda workers: {})
    return World(facilitator, django_user_model.objects.create_user("olga"), work_off)


def test_the_table_has_every_route_and_no_other():
    assert {name for name, _pattern in routes() if not name.startswith("admin:")} == ALLOWED.keys()


def test_each_route_admits_only_those_in_the_table(world):
    faults = []
    for name, pattern in routes():
        for role in EVERYONE if name in ALLOWED else ():
            address = world.address(name, pattern, role)
            calls = [
                world.call(role, method, address) for method in ("GET", "POST", "PATCH", "DELETE")
            ]
            got_in = not all(is_refusal(response) for response, _wrote in calls)
            if got_in != (role in ALLOWED[name]):
                faults.append((name, role, [response.status_code for response, _wrote in calls]))
            if calls[0][1] or (
                role not in ALLOWED[name] and any(wrote for _response, wrote in calls)
            ):
                faults.append((name, role, "wrote"))
            if role not in (OWNER, PANELIST) and any(
                SECRET.encode() in r.content for r, _wrote in calls
            ):
                faults.append((name, role, "saw the secret"))
    assert faults == []


def test_the_admin_is_for_staff_only(world):
    for name, pattern in routes():
        if name.startswith("admin:") and name != "admin:login" and "(" not in pattern:
            address = "/" + re.sub(r"<[^>]+>", "1", pattern)
            for role in EVERYONE:
                response = world.clients[role].get(address)
                assert response["Location"].startswith("/admin/"), (address, role)
                assert response.status_code == 302
