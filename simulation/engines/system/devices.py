"""A firmware device as a component. Its lifetimes come in seconds."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from calculations.errors import InputError
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.methods.systems.lives import Chances, Life
from calculations.methods.systems.model import HOURS_IN, Component
from simulation.engines.firmware.device import Device
from simulation.engines.firmware.exact import NEGLIGIBLE, exact_reliability

FEWEST_SURVIVORS = 0.01  # the others are drawn too, and thrown away
STEPS_PER_WORK = 200

_exact_reliability = lru_cache(maxsize=32)(exact_reliability)


@dataclass(frozen=True)
class FittedDevice:
    device: Device
    check_time: float
    """The time between checks, in the model's unit."""
    burn_in: float

    @classmethod
    def of(cls, component: Component, time_unit: str) -> "FittedDevice":
        try:
            device = Device.parse(component.life.firmware)
        except InputError as error:
            raise error.within("life.firmware") from None
        if device.horizon:
            raise InputError(_("belongs on the model, not on a device"), "life.firmware.horizon")
        seconds = device.check_interrupts / device.interrupt_hz
        fitted = cls(device, seconds / (3600 * HOURS_IN[time_unit]), component.burn_in or 0)
        if fitted.survivors < FEWEST_SURVIVORS:
            cause = _("fewer than 1% of these devices are known to survive a burn-in of {time}")
            raise InputError(cause.format(time=format_number(fitted.burn_in)), "burn_in")
        return fitted

    def times_of(self, checks: np.ndarray) -> np.ndarray:
        """Counted from the end of the burn-in. One that outlasts every check never fails."""
        times = checks * self.check_time - self.burn_in
        return np.where(checks > self.device.horizon_checks, np.inf, times)

    @cached_property
    def survivors(self) -> float:
        if not self.burn_in:
            return 1
        reliability = _exact_reliability(self.device)
        passed = np.count_nonzero(self.times_of(np.arange(len(reliability))) <= 0)
        return float(reliability[passed - 1]) if passed < len(reliability) else 0

    @property
    def work(self) -> float:
        """Roughly, for one lifetime, in the units of `SimulatedSystem.work_rate`."""
        device = self.device
        checks = 256 if 0.01 <= device.noise <= 0.99 else 4096
        draws = 1 if device.noise in (0, 0.5, 1) and device.fresh_bits == 8 else 15
        return (5 + checks * device.tcpom * draws / STEPS_PER_WORK) / self.survivors

    def exact_life(self) -> Life | None:
        reliability = _exact_reliability(self.device)
        if len(reliability) <= self.device.horizon_checks:
            return None
        times = self.times_of(np.arange(len(reliability)))
        ahead = times > 0
        left = np.where(reliability < NEGLIGIBLE, 0, reliability / self.survivors)
        return Stepped(times[ahead], np.append(1, left[ahead]))


class Stepped(Life):
    """A life that can end only at certain times, and so has no density."""

    def __init__(self, times: np.ndarray, reliability: np.ndarray) -> None:
        self.times, self.reliability = times, reliability

    def at(self, times: np.ndarray) -> Chances:
        working = self.reliability[self.times.searchsorted(times, "right")]
        return Chances(working, 1 - working, np.zeros_like(working))

    def kinks(self, end: float) -> np.ndarray:
        return self.times[(np.diff(self.reliability) != 0) & (self.times < end)]
