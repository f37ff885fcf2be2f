"""The five functions of reliability, from failures counted in equal periods."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.life_data.observations import MOST_UNITS, Confidence, Count, TimeUnit
from calculations.methods.life_data.product_limit import product_limit
from calculations.schema import Inputs, Note, Result
from calculations.tables.sheets import TableTitle

MOST_PERIODS = 10_000

NO_SURVIVORS = N_(
    "The number of units was not given, so none is taken to have outlived the last period. "
    "If some did, set units."
)
NONE_AT_RISK = N_("No unit is left after period {period}, so some later figures are undefined.")


class LifeTableInputs(Inputs):
    counts: list[Count] = Field(min_length=1, max_length=MOST_PERIODS)
    """The failures in each period."""
    withdrawals: list[Count] | None = None
    """The units that left in each period while still working."""
    units: int | None = Field(None, ge=1, le=MOST_UNITS, title=N_("Units at the start"))
    """The units at the start. By default, the failures and the withdrawals together."""
    periods: list[str] | None = None
    """The periods' names. By default, 1, 2, 3 and so on."""
    time_unit: TimeUnit = Field("period", title=N_("Unit of time"))
    """The length of a period, such as "month"."""
    confidence: Confidence = Field(0.95, title=N_("Confidence of the bounds"))

    @property
    def accounted_for(self) -> int:
        return sum(self.counts) + sum(self.withdrawals or [])

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        for name in ("withdrawals", "periods"):
            if getattr(self, name) is not None and len(getattr(self, name)) != len(self.counts):
                cause = _("needs one entry for each period, {count} in all")
                raise InputError(cause.format(count=len(self.counts)), name)
        if self.units is None and not self.accounted_for:
            raise InputError(_("is required when every count is 0"), "units")
        if self.accounted_for > (self.units or MOST_UNITS):
            cause = _("{count} units failed or were withdrawn, which is more than {units}")
            shown = cause.format(count=self.accounted_for, units=self.units or MOST_UNITS)
            raise InputError(shown, "units" if self.units else "counts")
        return self


class LifeTable(Result):
    units: int = Field(title=N_("Units"))
    failures: int = Field(title=N_("Failures"))
    survivors: int = Field(title=N_("Still running at the end"))
    time_unit: str = Field(title=N_("Unit of time"))
    confidence: float = Field(title=N_("Confidence of the bounds"))
    notes: list[Note] = Field(title=N_("Notes"))
    periods: Annotated[list[str], TableTitle(N_("Life table"))] = Field(title=N_("Period"))
    at_risk: list[int | float] = Field(title=N_("At risk"))
    """The units at the period's start, less half of its withdrawals."""
    counts: list[int] = Field(title=N_("Failed"))
    withdrawals: list[int] = Field(title=N_("Withdrawn"))
    """Empty where there are none."""
    f: list[float | None] = Field(title="f")
    Q: list[float | None] = Field(title="Q")
    R: list[float | None] = Field(title="R")
    R_lower: list[float | None] = Field(title=N_("R, lower"))
    R_upper: list[float | None] = Field(title=N_("R, upper"))
    hazard: list[float | None] = Field(title=N_("Hazard"))
    cumulative_hazard: list[float | None] = Field(title=N_("Cumulative hazard"))


def life_table(inputs: LifeTableInputs) -> LifeTable:
    """The actuarial life table. The hazard is the share of the units at risk that fail.

    >>> life_table(LifeTableInputs(counts=[2, 3], units=8)).R
    [0.75, 0.375]
    """
    units, size = inputs.units or inputs.accounted_for, len(inputs.counts)
    periods = inputs.periods or [str(number) for number in range(1, size + 1)]
    failed = np.array(inputs.counts, float)
    withdrawn = np.array(inputs.withdrawals or [0] * size, float)
    at_risk = units - np.cumsum(failed + withdrawn) + failed + withdrawn / 2
    known = np.count_nonzero(at_risk)
    steps = product_limit(failed[:known], at_risk[:known], inputs.confidence)
    hazard = failed[:known] / at_risk[:known]

    def extend(values: np.ndarray, later: float | None) -> list[float | None]:
        """Once every unit has failed, R stays 0. Once the last is withdrawn, nothing is known."""
        return values.tolist() + [later if steps.R[-1] == 0 else None] * (size - known)

    notes = [] if inputs.units else [Note.of(NO_SURVIVORS)]
    if known < size:
        notes.append(Note.of(NONE_AT_RISK, period=periods[known - 1]))
    return LifeTable(
        units=units,
        failures=sum(inputs.counts),
        survivors=units - inputs.accounted_for,
        time_unit=inputs.time_unit,
        confidence=inputs.confidence,
        notes=notes,
        periods=periods,
        at_risk=[int(each) if each.is_integer() else each for each in at_risk.tolist()],
        counts=inputs.counts,
        withdrawals=inputs.withdrawals or [],
        f=extend(steps.f, 0),
        Q=extend(steps.Q, 1),
        R=extend(steps.R, 0),
        R_lower=extend(steps.lower, 0),
        R_upper=extend(steps.upper, steps.upper[-1]),
        hazard=extend(hazard, None),
        cumulative_hazard=extend(hazard.cumsum(), None),
    )
