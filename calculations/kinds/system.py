from typing import Self

from pydantic import model_validator

from calculations.charts.systems import system_charts
from calculations.declaration import Kind
from calculations.errors import InputError
from calculations.language import gettext_noop as N_
from calculations.methods.systems.analysis import SystemAnalysis, analyse
from calculations.methods.systems.example import MODEL
from calculations.methods.systems.model import SystemModel
from calculations.methods.systems.solver import obstacles


class ExactSystemInputs(SystemModel):
    """A system model without repair or firmware. Times, rates and counts are in `time_unit`."""

    @model_validator(mode="after")
    def _has_an_exact_answer(self) -> Self:
        if problems := list(obstacles(self)):
            raise InputError.of(problems)
        return self


KIND = Kind(
    title=N_("System reliability"),
    summary=N_("R(t), the MTTF and the part to improve, exactly, from a system's structure."),
    inputs=ExactSystemInputs,
    result=SystemAnalysis,
    example=MODEL,
    calculate=analyse,
    charts=system_charts,
)
