"""Whether the parts that a study depends on are answering."""

import socket
from contextlib import closing
from http.client import HTTPConnection, HTTPException

from celery import current_app
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from kombu.exceptions import OperationalError
from redis import RedisError

from config.service.parts import GENERAL_WORKER, SIMULATION_WORKER


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    # Only a general worker counts: without one, nothing is analysed or swept.
    parts = {"database": _database_answers(), **_queue_answers(f"{GENERAL_WORKER}-*")}
    failing = [name for name, answers in parts.items() if not answers]
    body = {"status": "unavailable" if failing else "ok", "failing": failing}
    return JsonResponse(body, status=503 if failing else 200)


def part_answers(name: str, listen: str) -> bool:
    """For one part on this host. Beat takes no questions, so it is as well as its broker."""
    if name == "web":
        return _web_answers(listen.replace("0.0.0.0", "127.0.0.1"))
    worker = {"worker": GENERAL_WORKER, "simulations": SIMULATION_WORKER}.get(name)
    found = _queue_answers(f"{worker}-*@{socket.gethostname()}")
    return found.get("worker" if worker else "broker", False)


def _web_answers(address: str) -> bool:
    try:
        with closing(HTTPConnection(address, timeout=10)) as server:
            server.request("GET", "/health/")
            return server.getresponse().status == 200
    except (OSError, HTTPException):
        return False


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except Error:
        return False
    return True


def _queue_answers(workers: str) -> dict[str, bool]:
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            replies = current_app.control.ping(
                pattern=workers, matcher="glob", connection=broker, limit=1, timeout=2
            )
    except (OperationalError, RedisError, OSError):
        return {"broker": False}
    return {"broker": True, "worker": bool(replies)}
