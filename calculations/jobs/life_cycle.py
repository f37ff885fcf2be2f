"""Send, claim, finish, retry and sweep jobs.

Every step is one conditional update, so it is safe to repeat and safe to race.
"""

import logging
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from typing import Any, TypeVar

from celery import current_app
from django.apps import apps
from django.db import DatabaseError, connection, transaction
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Now
from django.utils.translation import gettext as _
from kombu.exceptions import OperationalError

from calculations.errors import InputError, StateError
from calculations.jobs.models import UNFINISHED, Job, Status

logger = logging.getLogger(__name__)

JobT = TypeVar("JobT", bound=Job)

# All times come from the database's clock, so that workers' hosts need not agree on the time.
LEASE = timedelta(seconds=20)
RENEW_EVERY = timedelta(seconds=4)
RESEND_AFTER = timedelta(seconds=15)
SWEEP_SIZE = 200


class TryLater(Exception):
    """Raised by a job's work when something outside is down, and may come back."""

    def __init__(self, cause: str, delay: timedelta) -> None:
        super().__init__(cause)
        self.delay = delay


def enqueue(*jobs: Job) -> None:
    """Ring for saved jobs of one model, once the transaction commits."""
    if jobs:
        model, ids = type(jobs[0]), [job.pk for job in jobs]
        _jobs(model).filter(pk__in=ids).update(send_at=Now() + RESEND_AFTER)
        transaction.on_commit(lambda: _ring(model, ids))


def perform(model: type[JobT], job_id: int, work: Callable[[JobT], dict[str, Any]]) -> bool:
    """Claim a job, do its work, and store the fields that the work returns.

    Returns whether this call finished the job. A repeated message finds nothing to claim.
    """
    lease = uuid.uuid4()
    claimed = _jobs(model).filter(pk=job_id, status=Status.QUEUED)
    if not claimed.update(
        status=Status.RUNNING,
        lease=lease,
        lease_ends_at=Now() + LEASE,
        attempts=F("attempts") + 1,
        started_at=Now(),
    ):
        return False
    # Once the job is cancelled or handed to another worker, this matches nothing.
    held = _jobs(model).filter(pk=job_id, status=Status.RUNNING, lease=lease)
    try:
        with _renewing(held):
            job = held.first()
            return job is not None and _end(held, Status.DONE, error="", **work(job)) == 1
    except InputError as error:
        _end(held, Status.FAILED, error=str(error))
    except TryLater as error:
        _give_back(held, str(error), error.delay)
    except Exception as error:
        logger.exception("%s %s crashed", model.__name__, job_id)
        _give_back(held, f"{type(error).__name__}: {error}")
    return False


def cancel(job: Job) -> None:
    if not cancel_all(_jobs(type(job)).filter(pk=job.pk)):
        raise StateError(_("The job has already ended."))


def cancel_all(jobs: QuerySet[JobT]) -> int:
    """Cancel those of the jobs that are unfinished, and count them."""
    return _end(jobs.filter(status__in=UNFINISHED), Status.CANCELLED)


@transaction.atomic
def retry(job: Job) -> None:
    ended = _jobs(type(job)).filter(pk=job.pk, status__in=[Status.FAILED, Status.CANCELLED])
    if not ended.update(status=Status.QUEUED, attempts=0, error="", finished_at=None):
        raise StateError(_("Only a failed or cancelled job can be retried."))
    enqueue(job)


def sweep() -> None:
    """Take back the jobs of dead workers, and ring again for those that nobody has claimed."""
    for model in apps.get_models():
        if issubclass(model, Job):
            abandoned = _jobs(model).filter(status=Status.RUNNING, lease_ends_at__lt=Now())
            _give_back(abandoned, "The worker stopped during the job, perhaps out of memory.")
            due = _jobs(model).filter(Q(send_at=None) | Q(send_at__lte=Now()))
            enqueue(*due.filter(status=Status.QUEUED).only("pk").order_by("pk")[:SWEEP_SIZE])


def _jobs(model: type[JobT]) -> QuerySet[JobT]:
    return model._default_manager.all()


def _ring(model: type[Job], ids: Sequence[int]) -> None:
    try:
        for job_id in ids:
            current_app.send_task(model.task_name, [job_id], queue=model.queue)
    except OperationalError as error:
        logger.warning("The broker is away (%s); the sweeper will send the job later", error)


def _end(jobs: QuerySet[JobT], status: Status, **fields: Any) -> int:
    return jobs.update(status=status, lease=None, finished_at=Now(), **fields)


def _give_back(jobs: QuerySet[JobT], error: str, delay: timedelta = timedelta()) -> None:
    limit = jobs.model.attempt_limit
    spent = jobs.filter(attempts__gte=limit)
    _end(spent, Status.FAILED, error=f"Gave up after {limit} attempts. {error}")
    jobs.filter(attempts__lt=limit).update(
        status=Status.QUEUED, lease=None, error=error, send_at=Now() + delay
    )


@contextmanager
def _renewing(held: QuerySet[JobT]) -> Iterator[None]:
    finished = threading.Event()

    def renew() -> None:
        while not finished.wait(RENEW_EVERY.total_seconds()):
            try:
                held.update(lease_ends_at=Now() + LEASE)
            except DatabaseError:
                logger.warning("Could not renew a lease", exc_info=True)
            finally:
                connection.close()

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
