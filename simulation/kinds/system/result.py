from typing import Annotated

from pydantic import Field

from calculations.language import gettext_noop as N_
from calculations.methods.systems.model import Sources, TimeUnit
from calculations.schema import Note, Result
from calculations.tables.sheets import TableTitle
from simulation.declaration import SimulationResult


class ReliabilityPoint(Result):
    time: float = Field(title=N_("Time"))
    reliability: float = Field(title=N_("Simulated"))
    low: float = Field(title=N_("95% low"))
    high: float = Field(title=N_("95% high"))
    exact: float | None = Field(title=N_("Exact"))


class BandPoint(Result):
    """The range of R(t) over the uncertain rates. More trials do not narrow it."""

    time: float = Field(title=N_("Time"))
    low: float = Field(title=N_("5% point"))
    high: float = Field(title=N_("95% point"))


class AvailabilityPoint(Result):
    time: float = Field(title=N_("Time"))
    availability: float = Field(title=N_("Simulated"))
    low: float = Field(title=N_("95% low"))
    high: float = Field(title=N_("95% high"))
    exact: float | None = Field(title=N_("Exact"))


class Availability(Result):
    """The share of the time up to the horizon in which the system works."""

    mean: float = Field(title=N_("Mean"))
    low: float | None = Field(title=N_("95% low"))
    high: float | None = Field(title=N_("95% high"))
    exact: float | None = Field(title=N_("Exact"))
    long_run: float | None = Field(title=N_("Exact, in the long run"))
    curve: list[AvailabilityPoint] = Field(title=N_("Over time"))


class Outages(Result):
    """MTBF is the uptime, and MTTR the downtime, per system failure up to the horizon.

    Where no failure was seen, the estimates are null and the bounds remain.
    """

    failures: int = Field(title=N_("System failures in all trials"))
    per_trial: float | None = Field(title=N_("System failures per trial"))
    per_trial_low: float | None = Field(title=N_("Per trial, 95% low"))
    per_trial_high: float | None = Field(title=N_("Per trial, 95% high"))
    exact_per_trial: float | None = Field(title=N_("Per trial, exact"))
    unavailability: float | None = Field(title=N_("Unavailability"))
    unavailability_low: float | None = Field(title=N_("Unavailability, 95% low"))
    unavailability_high: float | None = Field(title=N_("Unavailability, 95% high"))
    exact_unavailability: float | None = Field(title=N_("Unavailability, exact"))
    mtbf: float | None = Field(title=N_("MTBF"))
    mtbf_low: float | None = Field(title=N_("MTBF, 95% low"))
    mtbf_high: float | None = Field(title=N_("MTBF, 95% high"))
    exact_mtbf: float | None = Field(title=N_("MTBF, exact"))
    mttr: float | None = Field(title=N_("MTTR"))
    mttr_low: float | None = Field(title=N_("MTTR, 95% low"))
    mttr_high: float | None = Field(title=N_("MTTR, 95% high"))
    exact_mttr: float | None = Field(title=N_("MTTR, exact"))


class SystemSimulation(SimulationResult):
    """R, Q and the MTTF are of the system's first failure. `notes` explain every null estimate.

    The lists from `times` to `band_high` run side by side. One that does not apply is empty.
    """

    time_unit: TimeUnit = Field(title=N_("Unit of time"))
    mttf: float | None = Field(title=N_("Mean time to failure"))
    mttf_low: float | None = Field(title=N_("MTTF, 95% low"))
    mttf_high: float | None = Field(title=N_("MTTF, 95% high"))
    exact_mttf: float | None = Field(title=N_("MTTF, exact"))
    horizon: float | None = Field(title=N_("Horizon"))
    censored: int = Field(title=N_("Trials without a failure"))
    times: Annotated[list[float], TableTitle(N_("At the given times"))] = Field(title=N_("Time"))
    reliability: list[float] = Field(title="R")
    reliability_low: list[float] = Field(title=N_("R, 95% low"))
    reliability_high: list[float] = Field(title=N_("R, 95% high"))
    exact_reliability: list[float] = Field(title=N_("R, exact"))
    unreliability: list[float | None] = Field(title="Q")
    unreliability_low: list[float] = Field(title=N_("Q, 95% low"))
    unreliability_high: list[float] = Field(title=N_("Q, 95% high"))
    exact_unreliability: list[float] = Field(title=N_("Q, exact"))
    band_low: list[float] = Field(title=N_("R over the rates, 5%"))
    band_high: list[float] = Field(title=N_("R over the rates, 95%"))
    notes: list[Note] = Field(title=N_("Notes"))
    sources: Sources = Field(title=N_("Sources"))
    availability: Availability | None = Field(title=N_("Availability"))
    outages: Outages | None = Field(title=N_("Outages"))
    curve: list[ReliabilityPoint] = Field(title="R(t)")
    band: list[BandPoint] = Field(title=N_("R(t) over the uncertain rates"))
