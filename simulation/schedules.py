"""Keep schedules, and fire each of their due times once."""

import logging
from datetime import datetime
from itertools import islice
from typing import Annotated, Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from pydantic import AfterValidator, Field

from calculations.errors import InputError, StateError
from calculations.jobs.models import UNFINISHED
from simulation.batches import draft_runs, start_batch
from simulation.cron import checked_cron, checked_zone, due_times
from simulation.models import Firing, Run, Schedule
from simulation.orders import BatchOrder, Name, seed_or_new

logger = logging.getLogger(__name__)

STILL_RUNNING = gettext_noop("The schedule's last batch has not finished.")
OWNER_INACTIVE = gettext_noop("The owner's account is deactivated.")


class ScheduleOrder(BatchOrder):
    name: Name = Field(min_length=1)
    cron: Annotated[str, Field(max_length=200), AfterValidator(checked_cron)]
    timezone: Annotated[str, AfterValidator(checked_zone)] = "UTC"
    paused: bool = False


def create_schedule(*, owner: User, order: ScheduleOrder) -> Schedule:
    return _save(Schedule(owner=owner), order)


@transaction.atomic
def change_schedule(*, schedule: Schedule, changes: dict[str, Any]) -> Schedule:
    """Change some fields. Setting `paused` pauses it, and times that pass meanwhile are dropped."""
    schedule = _locked(schedule)
    stored = {name: getattr(schedule, name) for name in ScheduleOrder.model_fields}
    if changes == {"paused": True}:  # must work even if the simulations are no longer valid
        schedule.paused, schedule.next_run_at = True, None
        schedule.save()
        return schedule
    return _save(schedule, ScheduleOrder.parse(stored | {"seed": schedule.seed or None} | changes))


def next_due_times(schedule: Schedule, count: int = 5) -> list[datetime]:
    if schedule.next_run_at is None:
        return []
    later = due_times(schedule.cron, schedule.timezone, max(schedule.next_run_at, timezone.now()))
    return [schedule.next_run_at, *islice(later, count - 1)]


@transaction.atomic
def run_now(*, schedule: Schedule) -> Firing:
    """Fire a schedule by hand, paused or not. Its due times stay as they are."""
    schedule = _locked(schedule)
    if obstacle := _obstacle(schedule):
        raise StateError(_(obstacle))
    return _fire(schedule, due_at=None)


def fire_due_schedules(*, now: datetime) -> None:
    for schedule in Schedule.objects.filter(next_run_at__lte=now).order_by("next_run_at"):
        try:
            _fire_if_due(schedule, now)
        except Exception:  # one broken schedule must not hold up the rest
            logger.exception("Schedule %s could not fire", schedule.pk)


@transaction.atomic
def _fire_if_due(schedule: Schedule, now: datetime) -> None:
    schedule = _locked(schedule)
    due_at = schedule.next_run_at
    if due_at is None or due_at > now:  # another tick was first
        return
    # Counting from now, not from the due time, makes all missed times one firing.
    schedule.next_run_at = _first_due_time(schedule, now)
    schedule.save(update_fields=["next_run_at"])
    if not schedule.firings.filter(due_at=due_at).exists():  # a clock may have been set back
        _fire(schedule, due_at)


def _fire(schedule: Schedule, due_at: datetime | None) -> Firing:
    seed = str(seed_or_new(int(schedule.seed) if schedule.seed else None))
    firing = Firing(schedule=schedule, due_at=due_at, seed=seed, outcome=Firing.Outcome.STARTED)
    if obstacle := _obstacle(schedule):
        firing.outcome, firing.reason = Firing.Outcome.SKIPPED, obstacle
    else:
        batch = {"name": schedule.name, "simulations": schedule.simulations, "seed": seed}
        try:
            firing.batch = start_batch(owner=schedule.owner, order=BatchOrder.parse(batch))
        except (InputError, StateError) as error:
            firing.outcome, firing.reason = Firing.Outcome.REFUSED, str(error)
    firing.save()
    return firing


def _obstacle(schedule: Schedule) -> str:
    if Run.objects.filter(batch__firing__schedule=schedule, status__in=UNFINISHED).exists():
        return STILL_RUNNING
    return "" if schedule.owner.is_active else OWNER_INACTIVE


def _save(schedule: Schedule, order: ScheduleOrder) -> Schedule:
    draft_runs(owner=schedule.owner, simulations=order.simulations, seed=0)  # to refuse at once
    timing = (schedule.cron, schedule.timezone, schedule.paused)
    schedule.name, schedule.seed = order.name, "" if order.seed is None else str(order.seed)
    schedule.cron, schedule.timezone, schedule.paused = order.cron, order.timezone, order.paused
    schedule.simulations = [
        simulation.model_dump(mode="json", exclude_defaults=True)
        for simulation in order.simulations
    ]
    if timing != (order.cron, order.timezone, order.paused):
        schedule.next_run_at = None if order.paused else _first_due_time(schedule, timezone.now())
    schedule.save()
    return schedule


def _first_due_time(schedule: Schedule, after: datetime) -> datetime | None:
    return next(due_times(schedule.cron, schedule.timezone, after), None)


def _locked(schedule: Schedule) -> Schedule:
    """The row as it is now, held until the transaction ends. A write locks on both databases."""
    row = Schedule.objects.filter(pk=schedule.pk)
    if not row.update(paused=F("paused")):
        raise StateError(_("The schedule has been deleted."))
    return row.get()
