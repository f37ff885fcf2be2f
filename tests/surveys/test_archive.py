import io
import json
import zipfile

import pytest

from calculations.errors import InputError
from surveys.analysis.rounds import analyse_round, result_of
from surveys.answering import save_answers
from surveys.archive.layout import MANIFEST, columns, path_to_study, tables
from surveys.archive.packing import pack_study
from surveys.archive.unpacking import unpack_study
from surveys.links import token_for
from surveys.models import Study
from surveys.panel import erase_panelist
from surveys.proposals import accept_proposal, propose
from surveys.rounds import open_round
from tests.surveys.factories import EVERY_ANSWER, play_round, upload


@pytest.fixture
def lived_in(study, facilitator, panelist):
    play_round(study, [EVERY_ANSWER, EVERY_ANSWER | {"load": 1e-7}, EVERY_ANSWER | {"rate": "?"}])
    accept_proposal(propose(panelist, "Noise?"), by=facilitator)
    erase_panelist(study.panelists.last(), by=facilitator)
    open_round(study, by=facilitator, settle=["need"])
    save_answers(panelist, answers={"load": 3}, comments={"load": "Żółć"})
    return study


def contents(study):
    """Every table without its ids, and without the history's line about the restoring."""
    found = {}
    for table, model in tables().items():
        names = [f.name for f in columns(model) if not (f.is_relation or f.primary_key)]
        rows = (
            model.objects.filter(**{path_to_study(model): study.pk}).order_by("pk").values(*names)
        )
        found[table] = [row for row in rows if row.get("action") != "study_restored"]
    return found


def tampered(content, table, change):
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            document = json.loads(source.read(name))
            if name.endswith(table if table == MANIFEST else f"-{table}.json"):
                change(document)
            target.writestr(name, json.dumps(document))
    return changed.getvalue()


def set_cell(column, value):
    return lambda part: part["rows"][0].__setitem__(part["columns"].index(column), value)


def test_a_study_comes_back_whole(lived_in, api, panelist):
    archive = api.get(f"/api/v1/studies/{lived_in.pk}/archive/").content
    made = api.post(
        "/api/v1/studies/restore/", {"file": upload(archive, "s.zip")}, format="multipart"
    )
    copy = Study.objects.get(pk=made.json()["id"])
    assert contents(copy) == contents(lived_in)
    stored = result_of(copy.rounds.first())
    assert analyse_round(copy.rounds.first(), stored.seed) == stored
    assert token_for(copy.panelists.first()) not in (None, token_for(panelist))
    assert token_for(copy.panelists.last()) is None  # erased


@pytest.mark.parametrize(
    ("table", "change", "cause"),
    [
        (MANIFEST, lambda manifest: manifest.update(format=2), "has format 2.*upgrade"),
        (MANIFEST, lambda manifest: manifest["parts"].append("lost.json"), "incomplete"),
        (MANIFEST, lambda manifest: manifest.update(parts=[]), "exactly one study"),
        ("answer", set_cell("panelist_id", 10**6), "answer.json: is damaged"),
        ("answer", set_cell("value", "heavy"), "must be a number"),
        ("answer", lambda part: part["rows"].append(part["rows"][0]), "is damaged"),
        ("question", set_cell("type", "slider"), "is damaged"),
        ("analysis", set_cell("result", {"w": 1}), "is damaged"),
        ("round", set_cell("sections", 5), "is damaged"),
        ("study", set_cell("timezone", "../etc"), "timezone"),
        ("study", lambda part: part.update(table="user"), "is damaged"),
    ],
)
def test_a_damaged_archive_is_refused_whole(lived_in, table, change, cause):
    with pytest.raises(InputError, match=cause):
        unpack_study(tampered(pack_study(lived_in), table, change), "s.zip", owner=lived_in.owner)
    assert Study.objects.count() == 1


def test_what_is_no_archive_is_named(facilitator):
    with pytest.raises(InputError, match=r"a\.csv: is not a study archive"):
        unpack_study(b"expert,a\n", "a.csv", owner=facilitator)
