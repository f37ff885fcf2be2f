"""The compose file, without a Docker engine: its validity, and its commands as plain processes."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml

from tests.service import POSTGRESQL_URL, REDIS_URL, RELPHI, Service, wait_for

COMPOSE = Path(__file__).parents[2] / "docker-compose.yml"
REQUIRED = {
    "POSTGRES_PASSWORD": "p",
    "RELPHI_SECRET_KEY": "k" * 50,
    "RELPHI_URL": "http://localhost",
}


def compose_config(variables):
    if not shutil.which("docker-compose"):
        pytest.skip("docker-compose is not installed")
    with tempfile.NamedTemporaryFile() as empty:  # in place of a developer's own .env
        command = ["docker-compose", "--file", COMPOSE, "--env-file", empty.name, "config"]
        environment = {"PATH": os.environ["PATH"], **variables}
        return subprocess.run(command, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("missing", REQUIRED)
def test_no_secret_has_a_default(missing):
    refused = compose_config({name: value for name, value in REQUIRED.items() if name != missing})
    assert (refused.returncode, f"set {missing}" in refused.stderr) == (1, True)


@pytest.mark.service
@pytest.mark.postgresql
def test_its_commands_run_a_calculation_and_a_simulation(tmp_path):
    if not (POSTGRESQL_URL and REDIS_URL):
        pytest.skip("no PostgreSQL and Redis are named")
    services = yaml.safe_load(compose_config(REQUIRED).stdout)["services"]
    with socket.create_server(("127.0.0.1", 0)) as free:
        listen = f"127.0.0.1:{free.getsockname()[1]}"
    given = services["web"]["environment"].items()
    variables = {
        name: str(value) for name, value in given if name not in ("DATABASE_URL", "REDIS_URL")
    }

    with Service(tmp_path, **variables | {"RELPHI_LISTEN": listen}) as site, ExitStack() as running:

        def is_healthy(name):
            _cmd, _relphi, *arguments = services[name]["healthcheck"]["test"]
            return subprocess.run([RELPHI, *arguments], env=site.environment).returncode == 0

        assert "password" in site.run(*services["setup"]["command"][1:])
        assert not is_healthy("simulations")
        parts = ["web", "worker", "simulations", "simulations", "beat"]
        for name in parts:
            process = subprocess.Popen(
                [RELPHI, *services[name]["command"][1:]], env=site.environment
            )
            running.callback(process.wait, 60)
            running.callback(process.terminate)
        wait_for(lambda: all(map(is_healthy, set(parts))), 120)

        site.url = f"http://{listen}"
        site.session.headers["Authorization"] = f"Token {site.run('token', 'fay').strip()}"
        job = site.post("calculations/", {"kind": "forecast", "inputs": {"mechanics": [2]}}, 202)
        assert site.result(f"calculations/{job['id']}/")["alpha_k"] == 0.5
        run = site.post(
            "simulations/", {"kind": "firmware", "inputs": {"noise": 0}, "trials": 9}, 202
        )
        assert site.result(f"simulations/{run['id']}/", 120)["mean_interrupts"] == 9672
