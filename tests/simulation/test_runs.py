import subprocess
import sys

import pytest

from calculations import __version__
from calculations.jobs import life_cycle
from simulation.engines.firmware.device import Device
from simulation.kinds import KINDS
from simulation.local import simulate_locally
from simulation.models import Chunk, Run
from simulation.plan import Plan
from simulation.tasks import simulate_chunk, tick
from simulation.working import compute_summary

pytestmark = pytest.mark.usefixtures("db", "short_chunks")

ORDER = {"kind": "firmware", "trials": 60_000, "seed": 2**64 - 1}


def start(api, **changes):
    response = api.post("/api/v1/simulations/", ORDER | changes)
    assert response.status_code == 202, response.data
    return f"/api/v1/simulations/{response.data['id']}/"


def undisturbed(trials=ORDER["trials"], **order):
    result = simulate_locally(KINDS["firmware"], Device(), trials=trials, seed=2**64 - 1, **order)
    return result.to_document()


def take_next_chunk():
    chunk = Chunk.objects.filter(status="queued").earliest("pk")
    simulate_chunk(chunk.pk)
    return chunk


def test_a_run_keeps_its_inputs_seed_and_version_with_its_result(api, work):
    address = start(api)
    assert api.get(address).data["status"] == "queued"
    work()
    run = api.get(address).json()
    assert (run["status"], run["progress"], run["error"]) == ("done", 1, "")
    assert (run["seed"], run["version"]) == ("18446744073709551615", __version__)
    assert run["inputs"] == Device().model_dump()
    assert run["result"] == undisturbed()


def test_a_run_without_a_seed_gets_one_that_repeats_it(api, work):
    first = start(api, seed=None, trials=500)
    second = start(api, seed=api.get(first).data["seed"], trials=500)
    work()
    assert api.get(first).data["result"] == api.get(second).data["result"]


def test_a_run_under_way_shows_its_progress_time_left_and_estimate(api):
    address = start(api)
    for _ in range(7):
        take_next_chunk()
    run = api.get(address).data
    assert (run["status"], run["result"]) == ("running", None)
    assert 0 < run["progress"] == run["trials_done"] / 60_000 < 1
    assert run["seconds_left"] >= 0
    assert run["estimate"]["value"] == undisturbed(run["trials_done"])["mean_seconds"]


def test_chunks_that_finish_in_reverse_give_the_same_precision_stop(api, work):
    address = start(api, trials=10**9, precision=0.02)
    take_next_chunk()
    held = Chunk.objects.filter(pk=Chunk.objects.get(status="queued").pk)
    held.update(status="running")
    tick()
    for _ in range(12):  # far past the stop
        take_next_chunk()
    held.update(status="queued")
    work()
    assert api.get(address).data["result"] == undisturbed(10**9, precision=0.02)


def test_the_tick_merges_for_a_worker_that_died_after_its_chunk(api, work):
    address = start(api, trials=50)
    life_cycle.perform(Chunk, Chunk.objects.get().pk, compute_summary)
    work()
    assert api.get(address).data["result"] == undisturbed(50)


@pytest.mark.parametrize("chunks_first", [0, 3])
def test_a_cancelled_run_stops_and_can_go_on(api, work, chunks_first):
    address = start(api)
    for _ in range(chunks_first):
        take_next_chunk()
    assert api.post(f"{address}cancel/").data["status"] == "cancelled"
    tick()
    assert not Chunk.objects.filter(status__in=["queued", "running"])
    assert api.post(f"{address}cancel/").status_code == 409
    assert api.get(f"{address}export/csv/").status_code == 409
    assert api.post(f"{address}retry/").status_code == 202
    work()
    assert api.get(address).data["result"] == undisturbed()
    assert api.post(f"{address}retry/").status_code == 409


def test_a_chunk_that_always_raises_fails_its_run_readably(api, work, monkeypatch):
    address = start(api)
    with monkeypatch.context() as patch:
        patch.setattr(Plan, "summarise", lambda plan, index: 1 / 0)
        work()
    run = api.get(address).data
    assert run["status"] == "failed"
    assert run["error"] == (
        f"The chunk 0 of run {run['id']} failed. Gave up after 3 attempts. "
        "ZeroDivisionError: division by zero"
    )
    api.post(f"{address}retry/")
    work()
    assert api.get(address).data["result"] == undisturbed()


def test_a_run_is_not_finished_by_another_version(api, work):
    address = start(api)
    take_next_chunk()
    Run.objects.update(version="0.0.0")
    work()
    assert "began under Relphi 0.0.0" in api.get(address).data["error"]


def test_a_small_run_waits_for_one_chunk_of_a_huge_batch(api):
    sweep = ORDER | {"trials": 10**12, "sweep": {"match": list(range(50))}}
    api.post("/api/v1/batches/", {"simulations": [sweep]})
    tick()
    for _ in range(8):
        take_next_chunk()
        assert Chunk.objects.filter(status="queued").count() == 1
    address = start(api, trials=2000)
    served = []
    while api.get(address).data["status"] != "done":
        served.append(take_next_chunk().run.batch_id)
    assert len(list(filter(None, served))) == 1


def test_huge_runs_take_turns(api):
    for _ in range(2):
        start(api, trials=10**12)
    served = [take_next_chunk().run_id for _ in range(20)]
    assert served[-6:] == served[-2:] * 3
    assert served[-1] != served[-2]


def test_charts_and_exports(api, work):
    address = start(api, trials=500)
    work()
    wide, narrow = (api.get(f"{address}charts/reliability/{query}") for query in ("", "?narrow=1"))
    assert wide["Content-Type"] == "image/svg+xml"
    assert wide.content != narrow.content
    assert api.get(f"{address}export/json/").json() == undisturbed(500)
    assert b"Seed,18446744073709551615" in api.get(f"{address}export/csv/").content
    assert api.get(f"{address}charts/pie/").status_code == 404


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"kind": "dice"}, "kind"),
        ({"trials": 0}, "trials"),
        ({"trials": 10**12 + 1}, "trials"),
        ({"seed": 2**64}, "seed"),
        ({"seed": -1}, "seed"),
        ({"precision": 0}, "precision"),
        ({"precison": 0.1}, "precison"),
        ({"name": "a\0b"}, "name"),
        ({"inputs": []}, "inputs"),
        ({"inputs": {"tconst": 300}}, "inputs.tconst"),
    ],
)
def test_a_bad_order_is_refused_by_name(api, changes, field):
    response = api.post("/api/v1/simulations/", ORDER | changes)
    assert (response.status_code, list(response.data)) == (400, [field])
    assert not Run.objects.exists()


def test_runs_are_listed_filtered_and_hidden_from_others(api, django_user_model):
    address = start(api)
    api.post(f"{start(api)}cancel/")
    assert api.get("/api/v1/simulations/?status=queued").data["count"] == 1
    api.force_authenticate(django_user_model.objects.create_user("other"))
    assert api.get("/api/v1/simulations/").data["count"] == 0
    assert api.get(address).status_code == api.post(f"{address}cancel/").status_code == 404


def test_the_web_server_never_loads_numba():
    script = """
import sys, django
django.setup()
from django.contrib.auth.models import User
from django.core.management import call_command
import config.urls, simulation.tasks
from simulation.demo import load_demo
call_command("migrate", verbosity=0)
load_demo(User.objects.create_user("fay"))
sys.exit("numba" in sys.modules)
"""
    environment = {"DJANGO_SETTINGS_MODULE": "tests.settings"}
    assert subprocess.run([sys.executable, "-c", script], env=environment).returncode == 0


@pytest.mark.parametrize("query", ["simulations/?batch=", "batches/?schedule="])
def test_a_filter_on_an_impossible_id_is_refused(api, query):
    assert api.get(f"/api/v1/{query}{10**30}").status_code == 400
