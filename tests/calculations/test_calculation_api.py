import io
import json
from pathlib import Path

import pytest
from django.core.management import call_command
from knox.models import AuthToken
from typer.testing import CliRunner

from calculations.kinds import KINDS
from calculations.tables.loading import load_inputs
from config.accounts import issue_token
from config.commands import app

CALCULATIONS = "/api/v1/calculations/"
EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("kind", KINDS.names())
def test_each_kinds_example_gives_one_result_everywhere(api, work_off, kind):
    example = min(EXAMPLES.glob(f"{kind}.*"))
    inputs = load_inputs(KINDS[kind], example.read_bytes(), example.name, {})
    queued = api.post(CALCULATIONS, {"kind": kind, "inputs": inputs})
    assert (queued.status_code, queued.json()["status"]) == (202, "queued")
    work_off()
    at = f"{CALCULATIONS}{queued.json()['id']}/"
    job = api.get(at).json()
    assert (job["status"], job["progress"], job["error"]) == ("done", 1, "")
    printed = CliRunner().invoke(app, ["calc", kind, str(example), "--format", "json"]).stdout
    assert job["result"] == json.loads(printed)
    assert api.get(f"{at}export/xlsx/").content.startswith(b"PK")


@pytest.mark.parametrize("kind", KINDS.names())
def test_each_declared_example_calculates_and_draws(kind):
    declared = KINDS[kind]
    result = declared.calculate(declared.inputs.parse(declared.example))
    stored = declared.result.model_validate(result.to_document())
    assert stored.to_document() == result.to_document()
    assert all("<svg" in chart.svg() for chart in declared.charts(stored))


@pytest.mark.parametrize(
    ("body", "place"),
    [
        ({"kind": "horoscope", "inputs": {}}, "kind"),
        ({"kind": "forecast"}, "inputs"),
        ({"kind": "forecast", "inputs": []}, "inputs"),
        ({"kind": "forecast", "inputs": {"mechanics": [3]}}, "inputs.mechanics.0"),
        ({"kind": "concordance", "inputs": {"ratings": [[1, 2], [1]]}}, "inputs.ratings.1"),
    ],
)
def test_bad_inputs_are_refused_at_once(api, body, place):
    response = api.post(CALCULATIONS, body)
    assert (response.status_code, list(response.json())) == (400, [place])
    assert api.get(CALCULATIONS).json()["count"] == 0


def test_a_large_seed_survives_as_a_string(api, work_off):
    inputs = {"ratings": [[1, 2, 3], [1, 3, 2]], "seed": 2**64 - 1}
    number = api.post(CALCULATIONS, {"kind": "concordance", "inputs": inputs}).json()["id"]
    work_off()
    job = api.get(f"{CALCULATIONS}{number}/").json()
    assert job["inputs"]["seed"] == job["result"]["seed"] == str(2**64 - 1)


def test_tokens_are_stored_hashed(client, facilitator):
    token = issue_token(facilitator)
    assert token not in str(AuthToken.objects.values().get())
    assert client.get(CALCULATIONS, headers={"Authorization": f"Token {token}"}).status_code == 200
    wrong = token[:-1] + ("0" if token[-1] != "0" else "1")
    assert client.get(CALCULATIONS, headers={"Authorization": f"Token {wrong}"}).status_code == 401


def test_the_schema_is_valid_openapi(db):
    schema = io.StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=schema)
    assert "/api/v1/panel/answers/" in schema.getvalue()
