"""Schemathesis finds no fault and no undocumented answer on a real installation."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.service import Service

pytestmark = pytest.mark.service

EXAMPLES = os.environ.get("RELPHI_TEST_API_EXAMPLES", "4")
CONFORMANCE = [f"{part}_conformance" for part in ("status_code", "content_type", "response_schema")]
SCHEMATHESIS = Path(sys.executable).with_name("schemathesis")
OPTIONS = [
    f"--checks=not_a_server_error,{','.join(CONFORMANCE)}",
    *("--phases=fuzzing", f"--max-examples={EXAMPLES}", "--seed=1", "--no-shrink"),
    *("--suppress-health-check=all", "--generation-database=none", "--warnings=off"),
]
# Most made-up ids lead nowhere, so the demo's are given.
CONFIGURATION = """
[parameters]
"path.id" = 1
"path.study" = 1
"path.number" = 3

[[operations]]
include-path-regex = "^/api/v1/panel/"
headers = {{ Authorization = "Panelist {panelist}" }}

[[operations]]
exclude-path-regex = "^/api/v1/panel/"
headers = {{ Authorization = "{facilitator}" }}
"""


def without_long_lists(node):
    """Schemathesis builds lists just past `maxItems`, and nested long ones exhaust its memory."""
    return {key: value for key, value in node.items() if not (key == "maxItems" and value > 100)}


def test_answers_keep_to_the_schema(tmp_path):
    with Service(tmp_path) as service:
        service.start("--demo").result("studies/1/rounds/3/")
        service.post("studies/1/rounds/")
        panelist = service.get("studies/1/panelists/")["results"][-1]["token"]
        facilitator = service.session.headers["Authorization"]
        (tmp_path / "schemathesis.toml").write_text(
            CONFIGURATION.format(panelist=panelist, facilitator=facilitator)
        )
        served = service.session.get(f"{service.url}/api/v1/schema/?format=json")
        (tmp_path / "schema.json").write_text(
            json.dumps(served.json(object_hook=without_long_lists))
        )
        command = [SCHEMATHESIS, "run", "schema.json", f"--url={service.url}", *OPTIONS]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout[-8000:] + service.log.read_text()[-4000:]
