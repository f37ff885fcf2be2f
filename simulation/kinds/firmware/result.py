from pydantic import Field

from calculations.language import gettext_noop as N_
from calculations.methods.chi_square import GoodnessOfFit
from calculations.schema import Note, Result
from simulation.declaration import SimulationResult


class Quantile(Result):
    """A time that lies past the horizon, or a bound that the trials cannot give, is null."""

    share: float = Field(title=N_("Share failed"))
    seconds: float | None = Field(title=N_("Time, s"))
    low: float | None = Field(title=N_("95% low"))
    high: float | None = Field(title=N_("95% high"))


class Point(Result):
    """R(t) just after a check."""

    seconds: float = Field(title=N_("Time, s"))
    reliability: float = Field(title=N_("Simulated"))
    low: float = Field(title=N_("95% low"))
    high: float = Field(title=N_("95% high"))
    exact: float | None = Field(title=N_("Exact"))
    exponential: float = Field(title=N_("Exponential"))


class Bar(Result):
    """The trials that failed after `lower`, up to and at `upper`. The last bar is open."""

    lower: float = Field(title=N_("After, s"))
    upper: float | None = Field(title=N_("Until, s"))
    count: int = Field(title=N_("Trials"))
    exponential: float = Field(title=N_("Exponential"))


class FirmwareResult(SimulationResult):
    """The means are null if any trial was censored, and `notes` then says so."""

    mean_interrupts: float | None = Field(title=N_("Mean life, interrupts"))
    mean_seconds: float | None = Field(title=N_("Mean life, s"))
    mean_seconds_low: float | None = Field(title=N_("Mean life, 95% low"))
    mean_seconds_high: float | None = Field(title=N_("Mean life, 95% high"))
    exact_mean_seconds: float | None = Field(title=N_("Exact mean life, s"))
    restricted_mean_seconds: float = Field(title=N_("Mean life up to the horizon, s"))
    censored: int = Field(title=N_("Censored trials"))
    horizon_interrupts: int = Field(title=N_("Horizon, interrupts"))
    horizon_seconds: float = Field(title=N_("Horizon, s"))
    check_seconds: float = Field(title=N_("Time between checks, s"))
    failure_rate: float | None = Field(title=N_("Fitted failure rate, 1/s"))
    """Of the exponential law that fits best, given that a failure shows only at a check."""
    notes: list[Note] = Field(title=N_("Notes"))
    chi_square: GoodnessOfFit = Field(title=N_("Against the exponential"))
    exact_chi_square: GoodnessOfFit = Field(title=N_("Against the exact curve"))
    quantiles: list[Quantile] = Field(title=N_("Quantiles"))
    curve: list[Point] = Field(title="R(t)")
    histogram: list[Bar] = Field(title=N_("Histogram"))
