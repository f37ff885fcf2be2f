"""Data stored by each release opens whole in this one. The files in releases/ are never changed."""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from calculations import __version__
from surveys.analysis.rounds import result_of
from surveys.archive.unpacking import unpack_study
from tests.service import Service

RELEASES = Path(__file__).with_name("releases")
VERSIONS = sorted(
    {__version__, *(path.name.removesuffix(".sql.gz") for path in RELEASES.glob("*.sql.gz"))}
)
OURS = ("calculations_", "simulation_", "surveys_", "knox_", "auth_user")

OPEN_EVERY_PAGE = """
from django.test import Client
from surveys.links import link_for

pages = [round.get_absolute_url() for round in Round.objects.all()]
for study in Study.objects.all():
    pages += [f"/studies/{study.pk}/{page}/" for page in ("report", "field", "history")]
    pages.append(link_for(study.panelists.first()))
routes = {Run: "", Batch: "/batches", Schedule: "/schedules", StoredModel: "/models"}
pages += [f"/simulations{routes[m]}/{row.pk}/" for m in routes for row in m.objects.all()]
pages += [f"/calculations/{row.pk}/" for row in Calculation.objects.all()]
client = Client(headers={"Host": "localhost"})
client.force_login(User.objects.get())
print(*(client.get(page).status_code for page in pages))
"""


def rows_by_table(database):
    database.row_factory = sqlite3.Row
    tables = [
        row["name"]
        for row in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
    ]
    return {
        t: [dict(row) for row in database.execute(f'SELECT * FROM "{t}" ORDER BY 1')]
        for t in tables
        if t.startswith(OURS)
    }


@pytest.mark.parametrize("version", VERSIONS)
def test_a_releases_database_migrates_whole_and_opens(version, tmp_path):
    service = Service(tmp_path, database="", broker="")
    (tmp_path / "data").mkdir()
    with closing(sqlite3.connect(tmp_path / "data/relphi.sqlite3")) as database:
        database.executescript(
            gzip.decompress((RELEASES / f"{version}.sql.gz").read_bytes()).decode()
        )
        before = rows_by_table(database)
        service.run("manage", "migrate")
        after = rows_by_table(database)
    # A migration that reshapes a table must teach this test what became of its cells.
    for table, rows in before.items():
        assert all(
            old.items() <= new.items() for old, new in zip(rows, after[table], strict=True)
        ), table
    statuses = service.run("manage", "shell", "-v0", "-c", OPEN_EVERY_PAGE).split()
    assert (set(statuses), len(statuses) > 25) == ({"200"}, True)


@pytest.mark.parametrize("version", VERSIONS)
def test_a_releases_archive_opens(version, facilitator):
    archive = RELEASES / f"{version}.relphi.zip"
    study = unpack_study(archive.read_bytes(), archive.name, owner=facilitator)
    first, second = study.rounds.all()
    assert result_of(first).items["rate"].statistics.median == 1.1e-5
    assert second.questions.get(key="load").answers.get().comment == "Żółć"
    assert (study.panelists.count(), study.field_records.get().hours) == (4, 50_000)
