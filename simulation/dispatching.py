"""Choose whose chunk goes next.

Chunks are made one at a time, as workers take them. The queue so stays a message or two long,
however large the runs, and a newcomer waits for those alone.
"""

from collections import defaultdict
from datetime import UTC, datetime

from django.db import transaction
from django.db.models.functions import Now

from calculations.jobs.life_cycle import enqueue
from calculations.jobs.models import UNFINISHED, Status
from simulation.models import BULKY_RUN_FIELDS, Chunk, Run
from simulation.plan import SHORT_CHUNKS, chunk_range

BUSY_WORKERS_PER_WAITING_CHUNK = 4
# How far a run may get ahead of a chunk whose worker has died.
MOST_UNMERGED_CHUNKS = 512
NEVER = datetime.min.replace(tzinfo=UTC)


def dispatch() -> None:
    """Top up the queue. It is safe to call at any time, from any process."""
    while _queue_has_room() and (run := _next_in_turn()):
        with transaction.atomic():
            unchanged = Run.objects.filter(
                pk=run.pk, status__in=UNFINISHED, chunks_issued=run.chunks_issued
            )
            if unchanged.update(chunks_issued=run.chunks_issued + 1, served_at=Now()):
                enqueue(Chunk.objects.create(run=run, index=run.chunks_issued))


def _queue_has_room() -> bool:
    # A chunk that crashed waits for the sweeper, and must not hold up the other runs.
    waiting = Chunk.objects.filter(status=Status.QUEUED, attempts=0).count()
    busy = Chunk.objects.filter(status=Status.RUNNING).count()
    return waiting <= busy // BUSY_WORKERS_PER_WAITING_CHUNK


def _next_in_turn() -> Run | None:
    """Runs take turns, and a whole batch counts as one. Newcomers go first for a few chunks."""
    crashed = Chunk.objects.filter(status=Status.QUEUED, attempts__gt=0)
    runs = (
        Run.objects.filter(status__in=UNFINISHED, progress__lt=1)
        .exclude(pk__in=crashed.values("run"))
        .defer(*BULKY_RUN_FIELDS)
        .order_by("pk")
    )
    parties: dict[tuple[str, int], list[Run]] = defaultdict(list)
    for run in runs:
        parties[("batch", run.batch_id) if run.batch_id else ("run", run.pk)].append(run)
    for party in sorted(parties.values(), key=_place_in_line):
        if ready := next(filter(_has_chunk_to_give, party), None):
            return ready
    return None


def _place_in_line(party: list[Run]) -> tuple[int, datetime]:
    served = sum(run.chunks_issued for run in party)
    return min(served, SHORT_CHUNKS), max(run.served_at or NEVER for run in party)


def _has_chunk_to_give(run: Run) -> bool:
    if run.chunk_trials is None:
        return run.chunks_issued == 0
    return run.chunks_issued - run.chunks_merged < MOST_UNMERGED_CHUNKS and bool(
        chunk_range(run.chunks_issued, run.chunk_trials, run.trials)
    )
