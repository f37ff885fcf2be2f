"""What the home page says of the runs."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.jobs.models import Status
from calculations.pages.handling import Attention
from simulation.models import BULKY_RUN_FIELDS, Firing, Run

RECENT = timedelta(days=7)


def runs_of(user: User) -> QuerySet[Run]:
    return Run.objects.filter(owner=user).defer(*BULKY_RUN_FIELDS)


def failed_runs(user: User) -> list[Attention]:
    since = timezone.now() - RECENT
    runs = runs_of(user).filter(status=Status.FAILED, finished_at__gt=since)
    refused = Firing.objects.filter(
        schedule__owner=user, outcome=Firing.Outcome.REFUSED, fired_at__gt=since
    )
    schedules = {firing.schedule for firing in refused.select_related("schedule")[:20]}
    return [
        Attention(str(run), _("the run failed"), reverse("run", args=[run.pk])) for run in runs[:5]
    ] + [
        Attention(
            str(each),
            _("the schedule could not start its runs"),
            reverse("schedule", args=[each.pk]),
        )
        for each in schedules
    ]
