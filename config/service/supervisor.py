"""Keep child processes running, and leave none behind."""

import contextlib
import fcntl
import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import psutil

from calculations.errors import StateError

SHORTEST_LIFE = 2  # seconds; keeps a child that cannot start from spinning
GRACE = 5  # seconds between asking a child to stop and killing it


@dataclass
class Child:
    name: str
    command: Sequence[str]
    inherited_files: Sequence[int] = ()
    stop_signal: signal.Signals = signal.SIGTERM
    process: subprocess.Popen[bytes] | None = None
    started_at: float = 0


class Supervisor:
    """Owns a data directory while it is open, and stops its children on the way out."""

    def __init__(self, directory: Path) -> None:
        self._directory = directory
        self._record = directory / "children.json"
        self._children: list[Child] = []
        self._stopping = False

    def __enter__(self) -> Self:
        self._lock = (self._directory / "serve.lock").open("w")
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._lock.close()
            raise StateError(f"Relphi is already running from {self._directory}.") from None
        self._kill_orphans()
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, self._request_stop)
        return self

    def __exit__(self, *exception: object) -> None:
        # The first child may be the broker, which the others need in order to stop cleanly.
        _stop(self._children[1:])
        _stop(self._children[:1])
        self._record.unlink(missing_ok=True)
        self._lock.close()

    def start(self, child: Child) -> None:
        self._children.append(child)
        self._spawn(child)

    def watch(self, until: Callable[[], bool] = lambda: False) -> bool:
        """Restart children that die. Returns false on a stop signal, true once `until` holds."""
        while not self._stopping:
            if until():
                return True
            for child in self._children:
                self._revive(child)
            time.sleep(0.1)
        return False

    def _request_stop(self, *details: object) -> None:
        self._stopping = True

    def _revive(self, child: Child) -> None:
        rested = time.monotonic() - child.started_at > SHORTEST_LIFE
        if child.process and rested and child.process.poll() is not None:
            code = child.process.returncode
            print(f"The {child.name} ended with status {code}; restarting it.", file=sys.stderr)
            _kill_group(child.process.pid)
            self._spawn(child)

    def _spawn(self, child: Child) -> None:
        child.started_at = time.monotonic()
        child.process = subprocess.Popen(
            child.command,
            # Celery puts the working directory on the path, where a stray config.py would win.
            cwd=self._directory,
            stdin=subprocess.DEVNULL,
            pass_fds=child.inherited_files,
            start_new_session=True,
        )
        pids = [each.process.pid for each in self._children if each.process]
        draft = self._record.with_suffix(".draft")
        draft.write_text(json.dumps({pid: _birth(pid) for pid in pids}))
        draft.replace(self._record)

    def _kill_orphans(self) -> None:
        """End the children of a supervisor that was killed; they would still hold the port."""
        births = json.loads(self._record.read_text() or "{}") if self._record.exists() else {}
        for pid, birth in births.items():
            # The time of birth tells our child from a stranger that was given its id.
            if birth is not None and _birth(int(pid)) == birth:
                _kill_group(int(pid))


def _birth(pid: int) -> float | None:
    try:
        return psutil.Process(pid).create_time()
    except psutil.Error:
        return None


def _stop(children: Iterable[Child]) -> None:
    running = {child.process: child.stop_signal for child in children if child.process}
    for process, stop_signal in running.items():
        process.send_signal(stop_signal)
    deadline = time.monotonic() + GRACE
    for process in running:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(max(0, deadline - time.monotonic()))
        _kill_group(process.pid)
        process.wait()


def _kill_group(leader: int) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)
