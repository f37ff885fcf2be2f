"""`relphi simulate`: one run on local cores, with no server or database."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calculations.errors import InputError, Problem
from calculations.language import format_number
from config.commands.output import (
    ChartsOption,
    Format,
    FormatOption,
    OutputOption,
    SettingsOption,
    naming_file,
    read_inputs,
    show_result,
)

if TYPE_CHECKING:
    from simulation.declaration import Estimate, SimulationResult
    from simulation.orders import RunOrder


def simulate(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="Such as firmware.")],
    trials: Annotated[str, typer.Option(metavar="N", help="Such as 50000 or 1e9.")],
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A JSON document of inputs.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="S", help="From 0 to 2^64 - 1. By default, a new one.")
    ] = None,
    precision: Annotated[
        float | None,
        typer.Option(help="Stop once the 95% interval is within this share of the estimate."),
    ] = None,
    workers: Annotated[
        int, typer.Option(metavar="N", min=1, max=1024, help="Cores to use.")
    ] = os.cpu_count() or 1,
    settings: SettingsOption = None,
    lifetimes: Annotated[
        Path | None, typer.Option(metavar="OUT.npy", help="Save each trial's lifetime, in order.")
    ] = None,
    format: FormatOption = Format.TEXT,
    output: OutputOption = None,
    charts: ChartsOption = None,
) -> None:
    """Run a Monte Carlo simulation, with no server or database."""
    # Imported here so that the other commands start without NumPy and SciPy.
    from simulation.kinds import KINDS
    from simulation.lifetimes_file import LifetimesFile
    from simulation.local import simulate_locally

    with naming_file(None):
        declaration = KINDS[kind]
    order = _read_order(kind, trials, seed, precision)
    inputs = read_inputs(declaration, file, settings)
    with _saving(lifetimes), ExitStack() as stack:
        saved = lifetimes and stack.enter_context(
            LifetimesFile(lifetimes, 1 if precision else order.trials)
        )
        result: SimulationResult = simulate_locally(
            declaration,
            inputs,
            trials=order.trials,
            seed=order.seed,
            precision=order.precision,
            workers=workers,
            on_progress=stack.enter_context(_progress_bar()),
            on_lifetimes=saved.write if saved else lambda first_trial, lifetimes: None,
        )
        if saved:
            saved.complete(result.trials)
    show_result(declaration, result, format=format, output=output, charts=charts)


def _read_order(kind: str, trials: str, seed: int | None, precision: float | None) -> RunOrder:
    from simulation.orders import RunOrder

    try:
        count: float | str = float(trials)  # which, unlike a whole number, may be written 1e9
    except ValueError:
        count = trials
    try:
        return RunOrder.parse({"kind": kind, "trials": count, "seed": seed, "precision": precision})
    except InputError as error:
        problems = (Problem(f"--{place}", cause) for place, cause in error.problems)
        raise InputError.of(problems) from None


@contextmanager
def _saving(path: Path | None) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if path is None:
            raise
        raise InputError((error.strerror or str(error)).lower(), str(path)) from None


@contextmanager
def _progress_bar() -> Iterator[Callable[[float, Estimate], None]]:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Starting", total=1)

        def show(progress: float, estimate: Estimate) -> None:
            text = f"{estimate.label}: {format_number(estimate.value, 6)}"
            if estimate.high is not None:
                text += f" ± {format_number(estimate.high - estimate.value, 2)}"
            bar.update(task, completed=progress, description=text)

        yield show
