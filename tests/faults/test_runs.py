"""Runs on a real installation, with two beats, whose parts are killed under them.

The tests share it, in order. The run whose chunk kills its worker needs a minute of leases to
run out, so it starts first and is looked at last.
"""

import contextlib
import json
import sqlite3
import subprocess
import tempfile
import time
from pathlib import Path

import psutil
import psycopg
import pytest
import redis
from celery import Celery

from config.service import parts
from simulation.models import Chunk
from tests.faults.saboteur import FATAL_SEED, SLOW_SEED
from tests.service import Service, wait_for

pytestmark = pytest.mark.service

ORDER = {"kind": "firmware", "trials": 3_000_000, "seed": SLOW_SEED}


class Broker:
    """Our own, so that it stays down until a test brings it back, empty."""

    def __init__(self, folder):
        self.socket = Path(folder) / "broker"
        self.url = f"redis+socket://{self.socket}"

    def start(self):
        self.socket.unlink(missing_ok=True)
        self.process = subprocess.Popen(parts.broker_command(self.socket), cwd=self.socket.parent)
        wait_for(self.socket.exists)

    def kill(self):
        self.process.kill()
        self.process.wait()


@pytest.fixture(scope="module")
def broker():
    with tempfile.TemporaryDirectory() as folder:  # pytest's paths are too long for a socket
        own = Broker(folder)
        own.start()
        yield own
        own.kill()


@pytest.fixture(scope="module")
def site(broker, tmp_path_factory):
    environment = {
        "REDIS_URL": broker.url,
        "DJANGO_SETTINGS_MODULE": "tests.faults.saboteur_settings",
        "PYTHONPATH": str(Path(__file__).parents[2]),
    }
    with Service(tmp_path_factory.mktemp("faults"), broker="", **environment) as service:
        service.start(workers=2)
        service.doomed = start(service, seed=FATAL_SEED, trials=1_000_000)
        beat = subprocess.Popen(parts.beat_command(), env=service.environment)
        yield service
        beat.kill()
        beat.wait()


@pytest.fixture(scope="module")
def undisturbed(site):
    """From the command line, on one core."""
    options = ("--trials", str(ORDER["trials"]), "--seed", str(SLOW_SEED), "--workers", "1")
    return json.loads(site.run("simulate", "firmware", *options, "--format", "json"))


def start(site, **changes):
    return site.post("simulations/", ORDER | changes, expect=202)["id"]


def start_and_reach_the_middle(site):
    run = start(site)
    wait_for(lambda: site.get(f"simulations/{run}/")["progress"] > 0)
    return run


def result_of(site, run, seconds=60):
    return site.result(f"simulations/{run}/", seconds)


def sql(site, statement):
    if site.database:
        connection = psycopg.connect(site.environment["DATABASE_URL"])
    else:
        connection = sqlite3.connect(site.directory / "data/relphi.sqlite3", timeout=60)
    with contextlib.closing(connection), connection:
        return [row[0] for row in connection.execute(statement).fetchall()]


def chunks_of(site, run, column):
    return sql(site, f"SELECT {column} FROM simulation_chunk WHERE run_id = {run}")


def test_a_chunk_that_is_delivered_again_is_counted_once(site, broker, undisturbed):
    options = {"global_keyprefix": f"{site.name}:"}
    sender = Celery(broker=broker.url, broker_transport_options=options, set_as_current=False)
    run = start(site)

    def deliver_every_chunk_again():
        for chunk in chunks_of(site, run, "id"):
            sender.send_task(Chunk.task_name, [chunk], queue=Chunk.queue)
        return site.get(f"simulations/{run}/")["status"] == "done"

    with sender:
        wait_for(deliver_every_chunk_again)
    assert result_of(site, run) == undisturbed
    assert set(chunks_of(site, run, "attempts")) == {1}


def test_a_run_outlives_its_worker(site, undisturbed):
    run = start_and_reach_the_middle(site)
    for process in site.processes("--queues simulations"):
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()
    assert result_of(site, run) == undisturbed
    assert 2 in chunks_of(site, run, "attempts")


def test_runs_outlive_the_broker_and_are_accepted_without_it(site, broker, undisturbed):
    interrupted = start_and_reach_the_middle(site)
    broker.kill()
    try:
        submitted_meanwhile = start(site)
        time.sleep(4)
        assert site.get(f"simulations/{interrupted}/")["status"] == "running"
        assert site.get(f"simulations/{submitted_meanwhile}/")["status"] == "queued"
    finally:
        broker.start()
    runs = (interrupted, submitted_meanwhile)
    wait_for(lambda: all(site.get(f"simulations/{run}/")["result"] for run in runs), 60)
    assert [result_of(site, run) for run in runs] == [undisturbed, undisturbed]


def test_a_huge_run_lets_others_through_and_stops_when_cancelled(site, broker):
    huge = start(site, trials=10**12, seed=1)
    try:
        wait_for(lambda: site.get(f"simulations/{huge}/")["trials_done"] > 5e6)  # full-size chunks
        assert result_of(site, start(site, trials=10_000, seed=2), 30)["trials"] == 10_000
        test = {"kind": "chi-square", "inputs": {"times": [1, 2, 3]}}
        site.result(f"calculations/{site.post('calculations/', test, expect=202)['id']}/", 30)
        with redis.Redis(unix_socket_path=str(broker.socket)) as client:
            assert client.llen(f"{site.name}:{Chunk.queue}") <= 4
    finally:
        site.post(f"simulations/{huge}/cancel/", expect=202)
    statuses = chunks_of(site, huge, "status")
    assert set(statuses) == {"done", "cancelled"}
    result_of(site, start(site, trials=10_000, seed=2), 30)
    assert len(chunks_of(site, huge, "status")) == len(statuses)


def test_two_beats_fire_a_missed_schedule_once(site):
    order = ORDER | {"trials": 1000, "seed": None}
    leap_day = {"name": "leap day", "cron": "0 0 29 2 *", "simulations": [order]}
    firings = f"schedules/{site.post('schedules/', leap_day)['id']}/firings/"
    sql(site, "UPDATE simulation_schedule SET next_run_at = '2016-02-29 00:00:00' RETURNING id")
    batch = wait_for(lambda: site.get(firings)["results"])[0]["batch"]
    wait_for(lambda: site.get(f"batches/{batch}/")["status"] == "done")
    time.sleep(3.5)  # another tick from each
    assert site.get(firings)["count"] == 1


def test_a_chunk_that_always_kills_its_worker_fails_its_run_readably(site):
    wait_for(lambda: site.get(f"simulations/{site.doomed}/")["status"] == "failed", 120)
    assert site.get(f"simulations/{site.doomed}/")["error"] == (
        f"The chunk 1 of run {site.doomed} failed. Gave up after 3 attempts. "
        "The worker stopped during the job, perhaps out of memory."
    )
