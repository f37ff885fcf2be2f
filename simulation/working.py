"""The workers' side of a run: simulate its chunks, merge them in order, and conclude."""

from typing import Any

from django.db import transaction
from django.db.models import F, Max, Min, Q
from django.db.models.functions import Now

from calculations import __version__
from calculations.errors import InputError
from calculations.jobs import life_cycle
from calculations.jobs.models import UNFINISHED, Status
from simulation.declaration import Summary
from simulation.dispatching import dispatch
from simulation.models import Chunk, Conclusion, Run
from simulation.runs import end_runs

CHUNKS_TO_TIME = 12


def compute_summary(chunk: Chunk) -> dict[str, Any]:
    run = chunk.run
    if run.status == Status.QUEUED or run.chunk_trials is None:
        _begin(run)
    if run.version != __version__:
        # Another version may draw other numbers, and no seed would give the mixture again.
        raise InputError(
            f"The run began under Relphi {run.version}, and this worker has {__version__}."
        )
    dispatch()  # first, so that the next chunk is ready for whichever worker is free
    return {"summary": run.plan.summarise(chunk.index)}


def store_result(conclusion: Conclusion) -> dict[str, Any]:
    run = conclusion.run
    plan = run.plan
    result = plan.kind.conclude(plan.inputs, Summary(run.summary), plan.seed).to_document()
    end_runs(Run.objects.filter(pk=run.pk), Status.DONE, result=result, summary={})
    return {}


def advance_runs() -> None:
    """Take every step that is due. A worker may have died just before it took one."""
    _fail_runs_of_failed_jobs()
    mergeable = Chunk.objects.filter(
        run__in=Run.objects.filter(status=Status.RUNNING, progress__lt=1),
        index=F("run__chunks_merged"),
        status=Status.DONE,
    )
    for run_id in mergeable.values_list("run", flat=True):
        while _merge_next_chunk(run_id):
            pass
    dispatch()


def _begin(run: Run) -> None:
    this = Run.objects.filter(pk=run.pk)
    this.filter(status=Status.QUEUED).update(status=Status.RUNNING, started_at=Now())
    size = run.declaration.chunk_trials(run.declaration.inputs.parse(run.inputs))
    this.filter(chunk_trials=None).update(chunk_trials=size, version=__version__)
    run.refresh_from_db()


def _fail_runs_of_failed_jobs() -> None:
    failed = Q(status=Status.FAILED, run__status__in=UNFINISHED)
    # A chunk past the point where a run had its precision no longer matters.
    jobs: list[Chunk | Conclusion] = [*Chunk.objects.filter(failed, run__progress__lt=1)]
    jobs += Conclusion.objects.filter(failed)
    for job in jobs:
        error = f"The {job} failed. {job.error}"
        end_runs(Run.objects.filter(pk=job.run_id), Status.FAILED, error=error)


def _merge_next_chunk(run_id: int) -> bool:
    """Returns whether to look again."""
    going = Run.objects.filter(pk=run_id, status=Status.RUNNING, progress__lt=1)
    run = going.first()
    chunk = run and run.chunks.filter(index=run.chunks_merged, status=Status.DONE).first()
    if not run or not chunk:
        return False
    if chunk.summary is None:  # another process has just merged it
        return going.filter(chunks_merged__gt=chunk.index).exists()
    try:
        fields = _with_chunk(run, chunk)
    except Exception as error:  # it would recur at every tick, and hold up the other runs
        cause = f"The {chunk} could not be merged. {type(error).__name__}: {error}"
        end_runs(going, Status.FAILED, error=cause)
        return False
    with transaction.atomic():
        if going.filter(chunks_merged=chunk.index).update(**fields):
            run.chunks.filter(pk=chunk.pk).update(summary=None)
            if fields["progress"] == 1:
                life_cycle.cancel_all(run.chunks.all())
                life_cycle.enqueue(Conclusion.objects.create(run=run))
    return True


def _with_chunk(run: Run, chunk: Chunk) -> dict[str, Any]:
    plan = run.plan
    summary = Summary(run.summary)
    summary.update(chunk.summary)
    trials_done = plan.chunk(chunk.index).stop
    estimate = plan.kind.estimate(plan.inputs, summary)
    progress = plan.progress(trials_done, estimate)

    first = max(chunk.index + 1 - CHUNKS_TO_TIME, 0)
    recent = run.chunks.filter(index__range=(first, chunk.index))
    span = recent.aggregate(start=Min("started_at"), end=Max("finished_at"))
    pace = (span["end"] - span["start"]).total_seconds() / (trials_done - plan.chunk(first).start)
    return {
        "chunks_merged": chunk.index + 1,
        "summary": summary,
        "trials_done": trials_done,
        "estimate": estimate.to_document(),
        "progress": max(progress, run.progress),  # the trials that a precision needs are a guess
        "seconds_left": round(pace * (trials_done / progress - trials_done), 1),
    }
