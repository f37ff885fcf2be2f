from typing import Any

import numpy as np

from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from simulation.declaration import Curve, Sample, SimulationKind
from simulation.engines.firmware.device import Device
from simulation.kinds.firmware.charts import charts
from simulation.kinds.firmware.concluding import conclude, estimate, summarise
from simulation.kinds.firmware.result import FirmwareResult
from simulation.kinds.firmware.sheets import sheets


def chunk_trials(device: Device) -> int:
    from simulation.engines.firmware.sizing import trials_per_chunk  # loads Numba

    return trials_per_chunk(device)


def simulate(device: Device, trials: int, rng: np.random.Generator) -> Sample:
    from simulation.engines.firmware.kernel import draw_checks, to_interrupts  # loads Numba

    checks = draw_checks(device, trials, rng)
    return Sample(summarise(checks), to_interrupts(device, checks))


def curve(result: FirmwareResult) -> Curve:
    seconds = [point.seconds for point in result.curve]
    return Curve(seconds, [point.reliability for point in result.curve], _("Time, s"), "R(t)")


def figures(result: FirmwareResult) -> dict[str, Any]:
    return {
        N_("Exact mean life, s"): result.exact_mean_seconds,
        N_("Censored trials"): result.censored,
        N_("Largest gap from the exponential"): result.chi_square.largest_gap,
        N_("p-value"): result.chi_square.p,
    }


KIND = SimulationKind(
    title=N_("Firmware device"),
    summary=N_("The lifetimes of the ATtiny13A failure model, exactly as its firmware gives them."),
    inputs=Device,
    result=FirmwareResult,
    example={"tconst": 24, "tcpom": 13, "noise": 0.5},
    sheets=sheets,
    charts=charts,
    chunk_trials=chunk_trials,
    simulate=simulate,
    estimate=estimate,
    conclude=conclude,
    curve=curve,
    figures=figures,
)
