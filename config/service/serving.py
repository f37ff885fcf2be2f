"""Start a whole installation on one machine."""

import errno
import os
import socket
import time

from calculations.errors import StateError
from config.data_directory import broker_socket, data_directory
from config.service import parts
from config.service.django_setup import prepare_database
from config.service.supervisor import Child, Supervisor


def serve(*, host: str, port: int, workers: int, demo: bool) -> None:
    with Supervisor(data_directory()) as supervisor, _listen(host, port) as listener:
        # The children start elsewhere, so a relative data directory would mislead them.
        os.environ["RELPHI_DATA_DIR"] = str(data_directory())
        address = _address(host, listener.getsockname()[1])
        os.environ["RELPHI_URL"] = os.environ.get("RELPHI_URL") or address
        if not os.environ.get("REDIS_URL"):
            broker_socket().unlink(missing_ok=True)
            supervisor.start(Child("broker", parts.broker_command(broker_socket())))
            if not supervisor.watch(until=broker_socket().exists):
                return
        set_up(demo=demo)
        descriptor = listener.fileno()
        supervisor.start(Child("web server", parts.web_command(f"fd://{descriptor}"), [descriptor]))
        supervisor.start(Child("worker", parts.general_worker_command()))
        supervisor.start(Child("simulation worker", parts.simulation_worker_command(workers)))
        supervisor.start(Child("beat", parts.beat_command()))
        print(f"Relphi is at {address}/ and keeps its data in {data_directory()}.", flush=True)
        supervisor.watch()


def set_up(*, demo: bool) -> None:
    prepare_database()
    from config.first_start import create_administrator, load_demo_once  # needs Django

    if password := create_administrator():
        print(f"Sign in as admin with the password {password} (shown only once).", flush=True)
    if demo:
        load_demo_once()


def _listen(host: str, port: int) -> socket.socket:
    """Hold the port ourselves, so that requests wait while the web server restarts."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    deadline = time.monotonic() + 1  # an orphan that was just killed may still hold it
    while True:
        try:
            return socket.create_server((host, port), family=family, backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise StateError(f"Cannot listen on {host}, port {port}: {error}") from None
            if time.monotonic() > deadline:
                raise StateError(f"Port {port} is taken. Choose another with --port.") from None
            time.sleep(0.1)


def _address(host: str, port: int) -> str:
    reachable = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{reachable}]:{port}" if ":" in reachable else f"http://{reachable}:{port}"
