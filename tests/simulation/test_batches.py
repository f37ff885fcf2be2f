import json
from pathlib import Path

import pytest

from calculations.methods.systems.example import MODEL
from simulation.demo import load_demo
from simulation.models import Batch, Run, Schedule

pytestmark = pytest.mark.django_db

SMALL = {"kind": "firmware", "trials": 2000}


def start(api, *simulations, **fields):
    response = api.post("/api/v1/batches/", {"simulations": simulations, **fields})
    assert response.status_code == 202, response.data
    return f"/api/v1/batches/{response.data['id']}/"


def test_the_example_sweep_is_a_run_for_each_combination(api):
    api.post("/api/v1/batches/", json.loads(Path("examples/firmware-batch.json").read_text()))
    runs = Run.objects.order_by("pk")
    assert [(run.inputs["tconst"], run.inputs["noise"]) for run in runs] == [
        (tconst, noise) for noise in (0.5, 0.01, 0.001) for tconst in (24, 32, 40)
    ]
    assert runs[1].name == "noise=0.5, tconst=32"
    assert len({run.seed for run in runs}) == 9


def test_the_order_of_a_sweeps_keys_changes_no_seed(api):
    sweep = {"tconst": [24, 32], "noise": [0, 1]}
    for keys in (sweep, dict(reversed(sweep.items()))):
        start(api, SMALL | {"sweep": keys}, seed=1)
    runs = list(Run.objects.order_by("pk").values_list("inputs", "seed"))
    assert runs[:4] == runs[4:]


def test_a_sweep_reaches_into_a_list(api):
    sweep = {"structure.series.1.replace_every": [6, 12]}
    start(api, {"kind": "system", "inputs": MODEL, "trials": 9, "sweep": sweep})
    blocks = [run.inputs["structure"]["series"][1] for run in Run.objects.order_by("pk")]
    assert [block["replace_every"] for block in blocks] == [6, 12]


def test_the_batchs_seed_gives_a_seed_to_each_run_without_one(api):
    def seeds(seed):
        address = start(api, SMALL, SMALL | {"seed": 5}, SMALL, seed=seed)
        return [run["seed"] for run in api.get(address).data["runs"]]

    first, again, other = seeds(1), seeds("1"), seeds(2)
    assert first == again
    assert [mine == theirs for mine, theirs in zip(first, other, strict=True)] == [0, 1, 0]


def test_the_comparison_has_the_inputs_that_differ_and_each_result(api, work):
    stuck = SMALL | {"inputs": {"noise": 0}}
    address = start(api, stuck | {"sweep": {"tconst": [24, 48]}}, stuck | {"name": "=1+1"})
    assert api.get(f"{address}charts/curves/").status_code == 404
    work()
    assert (api.get(address).data["status"], api.get(address).data["progress"]) == ("done", 1)
    table = api.get(f"{address}comparison/").json()
    assert table["header"][:6] == ["Run", "Name", "tconst", "Status", "Trials", "Mean life, s"]
    assert [row[1:6] for row in table["rows"]] == [
        ["tconst=24", 24, "done", 2000, 9672 / 4800],
        ["tconst=48", 48, "done", 2000, 2 * 9672 / 4800],
        ["=1+1", 24, "done", 2000, 9672 / 4800],
    ]
    assert b",=1+1" not in api.get(f"{address}export/csv/").content
    for name in ("curves", "estimates"):
        assert b"tconst=48" in api.get(f"{address}charts/{name}/").content


def test_cancelling_a_batch_cancels_its_runs(api):
    address = start(api, SMALL, SMALL)
    assert api.post(f"{address}cancel/").data["status"] == "cancelled"
    assert api.get("/api/v1/simulations/?status=cancelled").data["count"] == 2
    assert api.post(f"{address}cancel/").status_code == 409


@pytest.mark.parametrize(
    ("second", "field"),
    [
        ({"sweep": {"tconst": [24, 999]}}, "simulations.1.sweep.tconst"),
        ({"sweep": {"tconts": [24]}}, "simulations.1.sweep.tconts"),
        ({"sweep": {"tconst": []}}, "simulations.1.sweep.tconst"),
        ({"sweep": {"noise.of": [1]}, "inputs": {"noise": 0}}, "simulations.1.sweep.noise.of"),
        ({"inputs": {"noise": 2}}, "simulations.1.inputs.noise"),
        ({"kind": "dice"}, "simulations.1.kind"),
        ({"sweep": {name: list(range(1000)) for name in "abcdef"}}, "simulations"),
    ],
)
def test_one_bad_run_refuses_the_whole_batch_by_name(api, second, field):
    response = api.post("/api/v1/batches/", {"simulations": [SMALL, SMALL | second]})
    assert (response.status_code, list(response.data)) == (400, [field])
    assert not Batch.objects.exists()
    assert not Run.objects.exists()


def test_a_batch_is_hidden_from_others(api, django_user_model):
    address = start(api, SMALL)
    api.force_authenticate(django_user_model.objects.create_user("other"))
    assert api.get("/api/v1/batches/").data["count"] == 0
    assert api.get(f"{address}comparison/").status_code == 404


def test_the_demo_has_the_measured_configurations_and_a_paused_schedule(facilitator):
    load_demo(facilitator)
    assert sorted(run.inputs["tconst"] for run in Batch.objects.get().runs.all()) == [24, 32, 40]
    assert (Schedule.objects.get().paused, Schedule.objects.get().next_run_at) == (True, None)
