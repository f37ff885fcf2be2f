from celery import shared_task

from calculations.jobs import life_cycle
from calculations.models import Calculation
from calculations.submitting import compute_result


@shared_task
def calculate(calculation_id: int) -> None:
    life_cycle.perform(Calculation, calculation_id, compute_result)


@shared_task
def sweep() -> None:
    life_cycle.sweep()
