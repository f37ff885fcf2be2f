from typing import Any

import numpy as np

from calculations.charts.systems import time_label
from calculations.language import gettext_noop as N_
from calculations.methods.systems.example import MODEL
from simulation.declaration import Curve, Sample, SimulationKind
from simulation.engines.system.model import SimulatedSystem
from simulation.kinds.system.charts import charts
from simulation.kinds.system.concluding import conclude, estimate
from simulation.kinds.system.result import SystemSimulation
from simulation.kinds.system.sheets import sheets
from simulation.kinds.system.summary import summarise


def chunk_trials(model: SimulatedSystem) -> int:
    from simulation.engines.system.running import trials_per_chunk  # loads Numba

    return trials_per_chunk(model)


def simulate(model: SimulatedSystem, trials: int, rng: np.random.Generator) -> Sample:
    from simulation.engines.system.running import run_trials  # loads Numba

    outcome = run_trials(model, trials, rng)
    return Sample(summarise(model, outcome), outcome.lifetimes)


def curve(result: SystemSimulation) -> Curve:
    times, reliability = zip(*((at.time, at.reliability) for at in result.curve), strict=True)
    return Curve(times, reliability, time_label(result.time_unit), "R(t)")


def figures(result: SystemSimulation) -> dict[str, Any]:
    columns: dict[str, Any] = {N_("MTTF, exact"): result.exact_mttf}
    if result.availability and result.outages:
        columns = {
            N_("Availability"): result.availability.mean,
            N_("MTBF"): result.outages.mtbf,
            N_("MTTR"): result.outages.mttr,
        }
    if result.times:
        columns |= {N_("Time"): result.times[-1], "R": result.reliability[-1]}
    return columns


KIND = SimulationKind(
    title=N_("System"),
    summary=N_("The lifetime and availability of a system, with repair and firmware devices."),
    inputs=SimulatedSystem,
    result=SystemSimulation,
    example=MODEL,
    sheets=sheets,
    charts=charts,
    chunk_trials=chunk_trials,
    simulate=simulate,
    estimate=estimate,
    conclude=conclude,
    curve=curve,
    figures=figures,
)
