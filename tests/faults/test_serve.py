"""`relphi serve` as a supervisor, on its embedded broker."""

import signal
import socket
import subprocess
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from tests.load import Crowd, kill_everything
from tests.service import RELPHI, Service, wait_for

pytestmark = pytest.mark.service


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    # Too long a path for a socket, and a config.py that must not shadow ours.
    directory = tmp_path_factory.mktemp("serve") / ("long name " * 10).strip()
    with Service(directory, broker="") as service:
        (directory / "config.py").write_text("raise SystemExit('shadowed')")
        yield service


@pytest.fixture
def running(installation):
    if installation.process is None or installation.process.poll() is not None:
        installation.start()
    return installation


def are_gone(processes):
    return not any(
        each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in processes
    )


def serve(service, *options):
    command = [RELPHI, "serve", *options]
    return subprocess.run(
        command, env=service.environment, capture_output=True, text=True, timeout=60
    )


def test_a_taken_port_gets_a_plain_message(installation):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        refused = serve(installation, "--port", str(port))
    assert (refused.returncode, refused.stderr) == (
        1,
        f"Port {port} is taken. Choose another with --port.\n",
    )


def test_a_data_directory_is_served_once(running):
    assert "already running" in serve(running, "--port", "0").stderr
    assert running.is_healthy()


def test_health_names_the_part_that_is_away(running):
    def failing_without(part):
        processes = running.processes(part)
        for process in processes:
            process.suspend()
        try:
            response = requests.get(f"{running.url}/health/", timeout=60)
        finally:
            for process in processes:
                process.resume()
        return response.status_code, response.json()["failing"]

    assert failing_without("--queues default") == (503, ["worker"])
    assert failing_without("valkey-server") == (503, ["broker"])


def test_children_that_die_are_restarted(running):
    children = psutil.Process(running.process.pid).children()
    everyone = running.processes()
    for child in children:
        child.kill()
    wait_for(lambda: are_gone(everyone))
    wait_for(running.is_healthy)
    assert len(psutil.Process(running.process.pid).children()) == len(children) == 5


def test_orphans_of_a_killed_supervisor_do_not_block_the_next(running):
    orphans = running.processes()
    running.process.kill()
    running.process.wait()
    running.start(port=urlsplit(running.url).port)
    assert are_gone(orphans)
    assert "password" not in running.log.read_text()
    assert running.get("studies/")["count"] == 0  # the token from the first start still opens


def test_every_acknowledged_answer_outlives_a_kill_under_load(running):
    crowd = Crowd(running, panelists=30, items=30)
    crowd.save_everything(interrupt_after=60, interrupt=lambda: kill_everything(running))
    running.start(port=urlsplit(running.url).port)
    assert {save.status for save in crowd.saves} == {200, None}
    assert crowd.acknowledged() <= crowd.stored()


def test_a_round_closed_under_load_has_exactly_the_acknowledged_answers(running):
    crowd = Crowd(running, panelists=30, items=20)
    crowd.save_everything(
        interrupt_after=30, interrupt=lambda: running.post(f"{crowd.round}close/", expect=202)
    )
    assert {save.status for save in crowd.saves} == {200, 409}
    assert crowd.acknowledged() == crowd.stored()
    assert crowd.analysed() == len(crowd.stored())


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_leaves_no_process(running, stop):
    everyone = running.processes()
    running.process.send_signal(stop)
    assert running.process.wait(30) == 0
    assert wait_for(lambda: are_gone(everyone), 2)
    assert "Traceback" not in running.log.read_text()
