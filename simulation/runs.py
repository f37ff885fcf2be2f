"""Start, cancel and resume runs."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from calculations.errors import InputError, StateError
from calculations.jobs import life_cycle
from calculations.jobs.models import UNFINISHED, Status
from calculations.sources import write_out
from simulation.dispatching import dispatch
from simulation.kinds import KINDS
from simulation.models import Chunk, Conclusion, Run
from simulation.orders import RunOrder, seed_or_new


def draft_run(*, owner: User, order: RunOrder) -> Run:
    """An unsaved run. This is the one way from an order to frozen inputs, for batches too."""
    schema = KINDS[order.kind].inputs
    try:
        inputs = schema.parse(write_out(order.inputs, owner=owner)).model_dump(
            mode="json", by_alias=True
        )
    except InputError as error:
        raise error.within("inputs") from None
    return Run(
        owner=owner,
        name=order.name,
        kind=order.kind,
        inputs=inputs,
        trials=order.trials,
        seed=str(seed_or_new(order.seed)),
        precision=order.precision,
    )


def start_run(*, owner: User, order: RunOrder) -> Run:
    run = draft_run(owner=owner, order=order)
    run.save()
    dispatch()
    return run


def cancel_run(*, run: Run) -> None:
    if not end_runs(Run.objects.filter(pk=run.pk), Status.CANCELLED):
        raise StateError(_("The run has already ended."))


def retry_run(*, run: Run) -> None:
    """Go on with a failed or cancelled run. The chunks that were done are kept."""
    stopped = [Status.FAILED, Status.CANCELLED]
    with transaction.atomic():
        if not Run.objects.filter(pk=run.pk, status__in=stopped).update(
            status=Status.QUEUED, error="", finished_at=None
        ):
            raise StateError(_("Only a failed or cancelled run can be retried."))
        Run.objects.filter(pk=run.pk).exclude(started_at=None).update(status=Status.RUNNING)
        for job in Conclusion.objects.filter(run=run, status__in=stopped):
            life_cycle.retry(job)
        for chunk in Chunk.objects.filter(run=run, run__progress__lt=1, status__in=stopped):
            life_cycle.retry(chunk)
    dispatch()


@transaction.atomic
def end_runs(runs: QuerySet[Run], status: Status, **fields: Any) -> int:
    """End those of the runs that are unfinished, and withdraw their jobs."""
    ids = list(runs.filter(status__in=UNFINISHED).values_list("pk", flat=True))
    ended = Run.objects.filter(pk__in=ids, status__in=UNFINISHED).update(
        status=status, finished_at=Now(), seconds_left=None, **fields
    )
    life_cycle.cancel_all(Chunk.objects.filter(run__in=ids))
    if status != Status.DONE:
        life_cycle.cancel_all(Conclusion.objects.filter(run__in=ids))
    return ended
