from celery import shared_task
from django.utils import timezone

from calculations.jobs import life_cycle
from simulation.models import Chunk, Conclusion
from simulation.schedules import fire_due_schedules
from simulation.working import advance_runs, compute_summary, store_result


@shared_task
def simulate_chunk(chunk_id: int) -> None:
    life_cycle.perform(Chunk, chunk_id, compute_summary)
    advance_runs()
    # If that was a run's last chunk, spare its conclusion a wait behind other runs' chunks.
    for conclusion in Conclusion.objects.filter(run__chunks=chunk_id):
        conclude_run(conclusion.pk)


@shared_task
def conclude_run(conclusion_id: int) -> None:
    life_cycle.perform(Conclusion, conclusion_id, store_result)


@shared_task
def tick() -> None:
    advance_runs()
    fire_due_schedules(now=timezone.now())
