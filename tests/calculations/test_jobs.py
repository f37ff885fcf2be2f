import time
from datetime import timedelta

import pytest
from celery import current_app
from django.utils import timezone

from calculations import __version__
from calculations.errors import InputError, StateError
from calculations.jobs import life_cycle
from calculations.jobs.life_cycle import cancel, perform, retry, sweep
from calculations.models import Calculation
from calculations.submitting import submit_calculation
from calculations.tasks import calculate


@pytest.fixture
def job(facilitator):
    return submit_calculation(owner=facilitator, kind="forecast", inputs={"mechanics": [1.25]})


@pytest.fixture
def messages():
    """Call it to take the job ids that the in-memory broker holds."""

    def take():
        with (
            current_app.connection() as broker,
            broker.SimpleQueue(current_app.amqp.queues["default"], no_ack=True) as queue,
        ):
            return [queue.get_nowait().payload[0][0] for _ in range(queue.qsize())]

    take()
    return take


def state(job):
    job.refresh_from_db()
    return job.status, job.attempts


def expire(job):
    past = timezone.now() - timedelta(minutes=1)
    Calculation.objects.filter(pk=job.pk).update(lease_ends_at=past, send_at=past)


def die(job):
    raise SystemExit  # passes every handler, as a killed worker would


def test_a_repeated_message_changes_nothing(job):
    calculate(job.pk)
    assert not perform(Calculation, job.pk, lambda job: {"result": "other"})
    assert state(job) == ("done", 1)
    assert (job.result["alpha_k"], job.version, job.inputs["average"]) == (0.8, __version__, "mean")
    with pytest.raises(StateError):
        retry(job)


@pytest.mark.django_db(transaction=True)
def test_the_sweeper_rings_again_only_after_a_while(messages, job):
    assert messages() == [job.pk]
    sweep()
    assert messages() == []
    expire(job)
    sweep()
    assert messages() == [job.pk]


def test_a_job_that_kills_its_worker_ends_as_failed(job):
    for attempt in (1, 2, 3):
        with pytest.raises(SystemExit):
            perform(Calculation, job.pk, die)
        sweep()
        assert state(job) == ("running", attempt)
        expire(job)
        sweep()
    assert state(job) == ("failed", 3)
    assert job.error.startswith("Gave up after 3 attempts. The worker stopped")
    retry(job)
    calculate(job.pk)
    assert state(job) == ("done", 1)


def test_a_worker_that_lost_its_lease_cannot_store(job):
    def overtaken(job):
        expire(job)
        sweep()
        calculate(job.pk)
        return {"result": "stale"}

    assert not perform(Calculation, job.pk, overtaken)
    assert (state(job), job.result["km"]) == (("done", 2), 1.25)


@pytest.mark.django_db(transaction=True)
def test_long_work_keeps_its_lease(job, monkeypatch):
    monkeypatch.setattr(life_cycle, "RENEW_EVERY", timedelta(seconds=0.02))

    def slow(job):
        expire(job)
        for _ in range(500):
            if Calculation.objects.get().lease_ends_at < timezone.now():
                time.sleep(0.02)
        sweep()
        return {}

    assert perform(Calculation, job.pk, slow)


def test_a_crash_is_tried_again_and_bad_input_is_not(job):
    def refuse(job):
        raise InputError("is wrong", "x")

    perform(Calculation, job.pk, lambda job: 1 / 0)
    assert state(job) == ("queued", 1)
    perform(Calculation, job.pk, refuse)
    assert (state(job), job.error) == (("failed", 2), "x: is wrong")


def test_a_cancelled_job_stores_nothing(job):
    assert not perform(Calculation, job.pk, lambda job: cancel(job) or {"result": 1})
    assert (state(job), job.result) == (("cancelled", 1), None)
