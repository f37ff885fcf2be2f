"""What the home page says of each study."""

from collections.abc import Iterator

from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.jobs.models import Status
from calculations.pages.handling import Attention
from surveys.models import Panelist, Proposal, Round, Study
from surveys.phrases import DECISIONS
from surveys.progress import progress_of

MOST_WATCHED = 30


def with_stage(studies: QuerySet[Study]) -> QuerySet[Study]:
    latest = Round.objects.filter(study=OuterRef("pk")).order_by("-number")[:1]
    panel = (
        Panelist.objects.filter(study=OuterRef("pk"), withdrawn_at=None).order_by().values("study")
    )
    return studies.annotate(
        last_number=Subquery(latest.values("number")),
        last_closed_at=Subquery(latest.values("closed_at")),
        panel_size=Coalesce(Subquery(panel.annotate(size=Count("pk")).values("size")), 0),
    )


def needs_attention(studies: QuerySet[Study]) -> Iterator[Attention]:
    for study in studies.filter(finished_at=None)[:MOST_WATCHED]:
        if round := study.rounds.select_related("analysis").last():
            for matter in _closed_matters(round) if round.closed_at else _open_matters(round):
                yield Attention(study.title, matter, round.get_absolute_url())


def _open_matters(round: Round) -> Iterator[str]:
    progress = progress_of(round)
    if progress and all(each.has_finished for each in progress):
        yield _("everyone has answered, so the round can be closed")
    elif round.deadline and round.deadline < timezone.now():
        yield _("the deadline has passed")
    if any(each.last_letter and each.last_letter.status == Status.FAILED for each in progress):
        yield _("some mail could not be sent")


def _closed_matters(round: Round) -> Iterator[str]:
    if round.result:
        advice = DECISIONS[round.result["recommendation"]["decision"]]
        yield _("round {number} is analysed. {advice}").format(number=round.number, advice=advice)
    elif round.analysis.status == Status.FAILED:
        yield _("the analysis failed")
    if Proposal.objects.filter(panelist__study=round.study_id, state="waiting").exists():
        yield _("panelists have proposed items")
