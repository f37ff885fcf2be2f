"""System models through the API and the command line."""

import json
import sys
from pathlib import Path

import pytest

from calculations.methods.systems.example import MODEL
from config.commands import main
from tests.simulation.system.trials import simulate

EXAMPLES = Path(__file__).parents[3] / "examples"


def test_a_stored_run_gives_the_local_result(api, work):
    inputs = json.loads((EXAMPLES / "system-repair.json").read_text())
    order = {"kind": "system", "inputs": inputs, "trials": 20_000, "seed": 1}
    started = api.post("/api/v1/simulations/", order)
    work()
    run = api.get(f"/api/v1/simulations/{started.data['id']}/").json()
    assert run["result"] == simulate(inputs, 20_000).to_document()


def test_a_stored_calculation_and_a_refused_one(api, work_off):
    started = api.post("/api/v1/calculations/", {"kind": "system", "inputs": MODEL})
    work_off()
    result = api.get(f"/api/v1/calculations/{started.data['id']}/").json()["result"]
    assert result["reliability"][1] == pytest.approx(0.8962043)

    wrong = MODEL | {"structure": {"series": ["plc", "senser"]}}
    refused = api.post("/api/v1/calculations/", {"kind": "system", "inputs": wrong})
    assert (refused.status_code, list(refused.json())) == (400, ["inputs.structure.series.1"])


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("calc system system-bridge.json", "Mean time to failure 995.2"),
        ("calc plan plan.json", "The prices are made up."),
        ("simulate system system-bridge.json --trials 100", "MTTF, exact 995.2"),
    ],
)
def test_the_examples_print_as_text(command, words, monkeypatch, capsys):
    monkeypatch.chdir(EXAMPLES)
    monkeypatch.setattr(sys, "argv", ["relphi", *command.split()])
    with pytest.raises(SystemExit, match="0"):
        main()
    assert words in " ".join(capsys.readouterr().out.split())
