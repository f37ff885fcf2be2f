"""The manual's steps for backing up and restoring, and for moving a study."""

import subprocess

import pytest
import requests

from tests.service import POSTGRESQL_URL, Service

pytestmark = pytest.mark.service

STUDY = {"title": "Kept", "items": [{"key": "a", "text": "A?"}, {"key": "b", "text": "B?"}]}


def start_a_study(service):
    study = f"studies/{service.post('studies/', STUDY)['id']}/"
    service.post(f"{study}rounds/")
    token = service.post(f"{study}panelists/", {"name": "Ann"})["token"]
    headers = {"Authorization": f"Panelist {token}"}
    service.api("PATCH", "panel/answers/", 200, json={"answers": {"a": 7}}, headers=headers)
    return headers


def answers_at(service, headers):
    return requests.get(f"{service.url}/api/v1/panel/", headers=headers, timeout=60).json()[
        "answers"
    ]


def needs_postgresql():
    if not POSTGRESQL_URL:
        pytest.skip("no PostgreSQL is named")


@pytest.fixture(scope="module")
def on_sqlite(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("sqlite"), database="") as service:
        yield service.start("--demo")


def test_a_backup_of_a_running_service_keeps_answers_and_links(on_sqlite, tmp_path):
    link = start_a_study(on_sqlite)
    on_sqlite.run("backup", str(tmp_path / "data"))
    with Service(tmp_path, database="") as restored:
        assert answers_at(restored.start(), link) == {"a": 7}


@pytest.mark.postgresql
def test_a_dump_of_postgresql_keeps_answers_and_links(service, tmp_path):
    needs_postgresql()
    link, dump = start_a_study(service), tmp_path / "relphi.dump"
    subprocess.run(
        ["pg_dump", "--format=custom", f"--file={dump}", service.environment["DATABASE_URL"]],
        check=True,
    )
    key = (service.directory / "data/secret_key").read_text()
    with Service(tmp_path, RELPHI_SECRET_KEY=key) as restored:
        target = restored.environment["DATABASE_URL"]
        subprocess.run(["pg_restore", "--no-owner", f"--dbname={target}", dump], check=True)
        assert answers_at(restored.start(), link) == {"a": 7}


@pytest.mark.postgresql
def test_a_study_moves_from_sqlite_to_postgresql_with_equal_results(on_sqlite, service):
    needs_postgresql()
    results = [on_sqlite.result(f"studies/1/rounds/{number}/") for number in (1, 2, 3)]
    archive = on_sqlite.session.get(f"{on_sqlite.url}/api/v1/studies/1/archive/").content
    moved = service.api("POST", "studies/restore/", 201, files={"file": ("s.zip", archive)})["id"]
    service.api("PATCH", f"studies/{moved}/", 200, json={"title": "Moved"})
    assert [service.result(f"studies/{moved}/rounds/{number}/") for number in (1, 2, 3)] == results
    recomputed = (
        "from surveys.analysis.rounds import analyse_round, result_of; "
        f"rounds = Round.objects.filter(study={moved}); "
        "print(*(analyse_round(r, r.analysis.seed) == result_of(r) for r in rounds))"
    )
    assert service.run("manage", "shell", "-v0", "-c", recomputed).split() == ["True"] * 3
