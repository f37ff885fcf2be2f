"""A real installation for tests: `relphi serve` with its workers, broker and database."""

import contextlib
import os
import re
import subprocess
import sys
import time
import uuid
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import psycopg
import redis
import requests

RELPHI = os.environ.get("RELPHI_TEST_COMMAND") or str(Path(sys.executable).with_name("relphi"))
POSTGRESQL_URL = os.environ.get("RELPHI_TEST_DATABASE_URL", "")
REDIS_URL = os.environ.get("RELPHI_TEST_REDIS_URL", "")


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"still not true after {seconds} s"
        time.sleep(0.1)
    return outcome


class Service:
    """Uses PostgreSQL and Redis when the RELPHI_TEST_* addresses are set, unless told not to."""

    def __init__(self, directory, *, database=POSTGRESQL_URL, broker=REDIS_URL, **environment):
        self.directory = Path(directory)
        self.directory.mkdir(parents=True, exist_ok=True)
        self.log = self.directory / "serve.log"
        self.name = f"relphi_test_{uuid.uuid4().hex[:12]}"
        self.database, self.broker = database, broker
        self.process = None
        self.environment = {
            **os.environ,
            "DJANGO_SETTINGS_MODULE": "config.settings",
            "RELPHI_DATA_DIR": str(self.directory / "data"),
            "DATABASE_URL": database and urlsplit(database)._replace(path=self.name).geturl(),
            "REDIS_URL": broker,
            "RELPHI_QUEUE_PREFIX": f"{self.name}:",
            **environment,
        }
        self.session = requests.Session()

    def __enter__(self):
        self._administer(f"CREATE DATABASE {self.name}")
        return self

    def __exit__(self, *exception):
        self.stop()
        self._administer(f"DROP DATABASE {self.name} WITH (FORCE)")
        if self.broker:
            with redis.from_url(self.broker) as client, contextlib.suppress(redis.RedisError):
                for key in client.scan_iter(f"{self.name}:*"):
                    client.delete(key)

    def _administer(self, statement):
        if self.database:
            with psycopg.connect(self.database, autocommit=True) as connection:
                connection.execute(statement)

    def start(self, *options, port=0, workers=1):
        """Serve, wait until healthy, and send later requests as the administrator."""
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [RELPHI, "serve", "--port", str(port), "--workers", str(workers), *options],
                env=self.environment,
                cwd=self.directory,
                stdout=log,
                stderr=log,
            )
        self.url = wait_for(self._announced_address, 120)
        if password := re.search(r"password (\S+)", self.log.read_text()):
            self.password = password[1]
            self.session.headers["Authorization"] = f"Token {self.run('token', 'admin').strip()}"
        wait_for(self.is_healthy, 120)
        return self

    def _announced_address(self):
        assert self.process.poll() is None, self.log.read_text()
        found = re.search(r"Relphi is at (\S+)/ ", self.log.read_text())
        return found and found[1]

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.terminate()
            self.process.wait(30)

    def run(self, *arguments):
        """Another `relphi` command on this installation. Returns what it printed."""
        done = subprocess.run(
            [RELPHI, *arguments], env=self.environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def processes(self, containing=""):
        """The service's own descendants whose command line holds the text."""
        found = []
        for process in psutil.Process(self.process.pid).children(recursive=True):
            with contextlib.suppress(psutil.Error):
                if containing in " ".join(process.cmdline()):
                    found.append(process)
        return found

    def is_healthy(self):
        with contextlib.suppress(requests.ConnectionError):
            return requests.get(f"{self.url}/health/", timeout=60).status_code == 200

    def api(self, method, path, expect, **options):
        response = self.session.request(method, f"{self.url}/api/v1/{path}", timeout=60, **options)
        assert response.status_code == expect, response.text
        return response.json()

    def get(self, path):
        return self.api("GET", path, 200)

    def post(self, path, body=None, expect=201):
        return self.api("POST", path, expect, json=body)

    def result(self, path, seconds=60):
        """Wait for the worker to store the result of a job or a round."""

        def stored():
            job = self.get(path)
            assert job["status"] not in ("failed", "cancelled"), job
            return job["result"]

        return wait_for(stored, seconds)
