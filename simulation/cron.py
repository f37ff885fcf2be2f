"""The due times of a cron expression in a named time zone."""

import zoneinfo
from collections.abc import Iterator
from datetime import UTC, datetime

from cronsim import CronSim, CronSimError

from calculations.language import gettext as _
from calculations.time_zones import time_zones


def due_times(cron: str, zone: str, after: datetime) -> Iterator[datetime]:
    """The due times that follow a moment, in UTC."""
    for local in CronSim(cron, after.astimezone(zoneinfo.ZoneInfo(zone))):
        # During the hour that the clocks repeat, cronsim can offer a time in its first pass.
        if (due := local.astimezone(UTC)) > after:
            yield due
            after = due


def checked_cron(cron: str) -> str:
    fields = cron.split()
    if len(fields) != 5:
        raise ValueError(_("must have five fields: minute, hour, day, month and weekday"))
    try:
        first = next(due_times(cron, "UTC", datetime.now(UTC)), None)
    except (CronSimError, ValueError) as error:
        raise ValueError(_("is not a cron expression ({error})").format(error=error)) from None
    if first is None:
        raise ValueError(_("names a time that never comes"))
    return " ".join(fields)


def checked_zone(zone: str) -> str:
    if zone not in time_zones():
        raise ValueError(_("is not the name of a time zone, such as Europe/Warsaw or UTC"))
    return zone
