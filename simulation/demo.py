"""The demo's batch and schedule: the three settings at which the device's authors measured it."""

from django.contrib.auth.models import User

from simulation.batches import start_batch
from simulation.orders import BatchOrder
from simulation.schedules import ScheduleOrder, create_schedule

MEASURED = {"kind": "firmware", "trials": 1_000_000, "sweep": {"tconst": [24, 32, 40]}}


def load_demo(owner: User) -> None:
    batch = {"name": "Demo: the three measured configurations", "simulations": [MEASURED]}
    start_batch(owner=owner, order=BatchOrder.parse(batch | {"seed": 1}))
    nightly = {"name": "Demo: nightly run", "cron": "30 2 * * *", "timezone": "Europe/Warsaw"}
    create_schedule(owner=owner, order=ScheduleOrder.parse(batch | nightly | {"paused": True}))
