"""Start and cancel batches."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from calculations.errors import InputError, Problem, StateError
from calculations.jobs.models import Status
from simulation.dispatching import dispatch
from simulation.models import Batch, Run
from simulation.orders import BatchOrder, SweepOrder, seed_or_new, seeds_of_runs
from simulation.runs import draft_run, end_runs


def draft_runs(*, owner: User, simulations: list[SweepOrder], seed: int) -> list[Run]:
    """The unsaved runs of a batch. One that names no seed gets its own from the batch's."""
    seeds = iter(seeds_of_runs(seed, sum(simulation.size for simulation in simulations)))
    runs = []
    for position, simulation in enumerate(simulations):
        try:
            for order, derived in zip(simulation.runs(), seeds, strict=False):
                seeded = order.model_copy(update={"seed": derived}) if order.seed is None else order
                runs.append(draft_run(owner=owner, order=seeded))
        except InputError as error:
            raise _blame_sweep(error, simulation).within(f"simulations.{position}") from None
    return runs


def start_batch(*, owner: User, order: BatchOrder) -> Batch:
    seed = seed_or_new(order.seed)
    runs = draft_runs(owner=owner, simulations=order.simulations, seed=seed)
    with transaction.atomic():
        batch = Batch.objects.create(owner=owner, name=order.name, seed=str(seed))
        for run in runs:
            run.batch = batch
        Run.objects.bulk_create(runs)
        transaction.on_commit(dispatch)
    return batch


def cancel_batch(*, batch: Batch) -> None:
    if not end_runs(Run.objects.filter(batch=batch), Status.CANCELLED):
        raise StateError(_("Every run of the batch has already ended."))


def _blame_sweep(error: InputError, simulation: SweepOrder) -> InputError:
    """Point at the sweep where the bad value came from it."""
    swept = {f"inputs.{path}": f"sweep.{path}" for path in simulation.sweep}
    return InputError.of(Problem(swept.get(place, place), cause) for place, cause in error.problems)
