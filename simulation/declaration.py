"""How a kind of simulation is declared."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np
from pydantic import Field

from calculations.declaration import Declaration, InputsT
from calculations.language import gettext_noop as N_
from calculations.schema import Result, Seed

Summary = Counter[str]
"""Named whole-number totals over trials. Summaries merge by addition, so merging is exact."""


class Sample(NamedTuple):
    summary: Summary
    lifetimes: np.ndarray
    """One number for each trial, in trial order."""


class Estimate(Result):
    """A run's leading figure, with its 95% confidence interval where there is one."""

    label: str
    value: float
    low: float | None
    high: float | None


class Curve(NamedTuple):
    """A result's line in the chart that compares the runs of a batch."""

    x: Sequence[float]
    y: Sequence[float]
    x_label: str
    y_label: str


class SimulationResult(Result):
    trials: int = Field(title=N_("Trials"))
    seed: Seed = Field(title=N_("Seed"))


SimulationResultT = TypeVar("SimulationResultT", bound=SimulationResult)


@dataclass(frozen=True, kw_only=True)
class SimulationKind(Declaration[InputsT, SimulationResultT]):
    """Only `chunk_trials` and `simulate` may load Numba: the web server calls neither."""

    chunk_trials: Callable[[InputsT], int]
    """How many trials take a second or two. It must follow from the inputs alone, with no clock."""
    simulate: Callable[[InputsT, int, np.random.Generator], Sample]
    """Runs so many trials, with the GIL released."""
    estimate: Callable[[InputsT, Summary], Estimate]
    """Shown while a run goes on, and held against the requested precision. It must be cheap."""
    conclude: Callable[[InputsT, Summary, int], SimulationResultT]
    """Makes the result from the whole run's summary and its seed."""
    curve: Callable[[SimulationResultT], Curve]
    figures: Callable[[SimulationResultT], dict[str, Any]] = lambda result: {}
    """More columns for a batch's table, by their titles, which are marked with `gettext_noop`."""
