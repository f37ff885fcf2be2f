from celery import shared_task

from calculations.jobs.life_cycle import perform
from surveys.analysis.rounds import compute_result
from surveys.mail import post_letter, send_due_reminders
from surveys.models import Analysis, Letter
from surveys.rounds import close_due_rounds


@shared_task
def analyse(analysis_id: int) -> None:
    perform(Analysis, analysis_id, compute_result)


@shared_task
def deliver(letter_id: int) -> None:
    perform(Letter, letter_id, post_letter)


@shared_task
def tick() -> None:
    close_due_rounds()
    send_due_reminders()
