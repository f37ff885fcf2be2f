import os
import subprocess
import time

import pytest
from django.urls import reverse

from config.guards import limits
from surveys.links import token_for
from tests.service import RELPHI
from tests.surveys.factories import make_study


@pytest.fixture(autouse=True)
def _one_minute(monkeypatch):
    """Counts start afresh on the minute, which must not fall inside a test."""
    now = time.time()
    monkeypatch.setattr(limits, "time", type("Clock", (), {"time": lambda: now}))


def sign_in(client, name, password, **request):
    return client.post("/login/", {"username": name, "password": password}, **request).status_code


def test_wrong_passwords_lock_one_name_at_one_address(client, facilitator, django_user_model):
    django_user_model.objects.create_user("colleague", password="theirs")
    assert [sign_in(client, "fay", "guess") for _ in range(5)] == [200] * 4 + [429]
    assert sign_in(client, "fay", "a long password") == 429
    assert sign_in(client, "colleague", "theirs") == 302
    assert sign_in(client, "fay", "a long password", REMOTE_ADDR="127.0.0.2") == 302


def test_trying_many_names_is_slowed(client, db):
    statuses = [sign_in(client, f"name{n}", "guess") for n in range(limits.SIGN_INS_A_MINUTE + 1)]
    assert statuses[-2:] == [200, 429]


@pytest.mark.parametrize("scheme", ["Token", "Panelist", None])
def test_wrong_tokens_are_throttled_and_the_office_is_not(client, facilitator, scheme):
    def guess(number):
        if scheme is None:
            return client.get(f"/p/wrong{number}/")
        route = "/api/v1/panel/" if scheme == "Panelist" else "/api/v1/studies/"
        return client.get(route, headers={"Authorization": f"{scheme} wrong{number}"})

    *_earlier, last_allowed, refused = map(guess, range(limits.WRONG_TOKENS_A_MINUTE + 1))
    assert last_allowed.status_code == (401 if scheme else 404)
    assert (refused.status_code, refused["Retry-After"]) == (429, "60")
    for panelist in make_study(facilitator, panel=30).panelists.all():
        assert client.get(reverse("panel", args=[token_for(panelist)])).status_code == 200


def test_the_request_rate_is_counted_for_each_caller(client, facilitator, monkeypatch):
    monkeypatch.setattr(limits, "REQUESTS_A_MINUTE", 2)
    busy, other = (
        reverse("panel", args=[token_for(p)])
        for p in make_study(facilitator, panel=2).panelists.all()
    )
    assert [client.get(link).status_code for link in (busy, busy, busy, other)] == [
        200,
        200,
        429,
        200,
    ]


def test_a_forwarded_address_counts_only_behind_the_proxy(rf, settings):
    request = rf.get("/", headers={"X-Forwarded-For": "127.0.0.9, 127.0.0.2"})
    assert limits.client_address(request) == "127.0.0.1"
    settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    assert limits.client_address(request) == "127.0.0.2"


@pytest.mark.service
def test_a_request_past_the_size_limit_is_refused_clearly(service):
    refusal = service.api(
        "POST", "studies/restore/", 413, files={"file": ("big.zip", bytes(22 * 2**20))}
    )
    assert refusal == {"detail": "A request may be at most 20 MB."}


@pytest.mark.parametrize(
    ("route", "body", "cause"),
    [
        ("studies/", {"title": "T", "items": [{"text": "?"}] * 501}, "no more than 500"),
        (
            "studies/",
            {
                "title": "T",
                "items": [{"text": "?", "type": "choice", "options": list(map(str, range(51)))}],
            },
            "at most 50",
        ),
        (
            "calculations/",
            {"kind": "concordance", "inputs": {"ratings": [[1, 2]] * 5001}},
            "at most 5000 raters",
        ),
    ],
)
def test_sizes_past_a_limit_are_refused(api, route, body, cause):
    response = api.post(f"/api/v1/{route}", body)
    assert (response.status_code, cause in response.text) == (400, True)


def test_a_panel_past_the_limit_is_refused(signed_in, facilitator):
    study = make_study(facilitator, panel=0)
    addresses = "\n".join(f"e{n}@example.org" for n in range(5001))
    assert "at most 5000" in signed_in.post(f"/studies/{study.pk}/panel/", {"text": addresses}).text


def test_the_deployment_check_is_clean_behind_https():
    environment = os.environ | {
        "RELPHI_URL": "https://relphi.example.org",
        "DJANGO_SETTINGS_MODULE": "config.settings",
    }
    command = [RELPHI, "manage", "check", "--deploy", "--fail-level", "WARNING"]
    checked = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (checked.returncode, checked.stderr) == (0, "")
