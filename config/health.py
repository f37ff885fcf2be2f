"""Whether the parts that a study depends on are answering."""

from celery import current_app
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from kombu.exceptions import OperationalError
from redis import RedisError


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    parts = {"database": _database_answers(), **_queue_answers()}
    failing = [name for name, answers in parts.items() if not answers]
    body = {"status": "unavailable" if failing else "ok", "failing": failing}
    return JsonResponse(body, status=503 if failing else 200)


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except Error:
        return False
    return True


def _queue_answers() -> dict[str, bool]:
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            # Only the general workers count: without them nothing is analysed or swept.
            replies = current_app.control.ping(
                pattern="default*", matcher="glob", connection=broker, limit=1, timeout=2
            )
    except (OperationalError, RedisError, OSError):
        return {"broker": False}
    return {"broker": True, "worker": bool(replies)}
