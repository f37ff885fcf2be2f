"""The demo: the three settings at which the firmware was measured, a system model and its plan."""

from django.contrib.auth.models import User

from calculations.methods.systems.example import MODEL, QUESTION
from calculations.submitting import submit_calculation
from simulation.batches import start_batch
from simulation.orders import BatchOrder
from simulation.schedules import ScheduleOrder, create_schedule
from simulation.stored_models import ModelOrder, save_model

MEASURED = {"kind": "firmware", "trials": 1_000_000, "sweep": {"tconst": [24, 32, 40]}}


def load_demo(owner: User) -> None:
    batch = {"name": "Demo: the three measured configurations", "simulations": [MEASURED]}
    start_batch(owner=owner, order=BatchOrder.parse(batch | {"seed": 1}))
    save_model(owner=owner, order=ModelOrder(name="Demo: a PLC and two sensors", document=MODEL))
    submit_calculation(owner=owner, kind="plan", inputs=QUESTION)
    nightly = {"name": "Demo: nightly run", "cron": "30 2 * * *", "timezone": "Europe/Warsaw"}
    create_schedule(owner=owner, order=ScheduleOrder.parse(batch | nightly | {"paused": True}))
