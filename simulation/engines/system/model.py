"""What a simulation asks of a system model, beyond what the exact solver does."""

import math
from functools import cached_property
from typing import Self

import numpy as np
from pydantic import model_validator

from calculations.errors import InputError, Problem
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.methods.systems.laws import Law
from calculations.methods.systems.lives import evaluate, life_of
from calculations.methods.systems.model import SystemModel
from calculations.methods.systems.wiring import Role
from simulation.engines.system.devices import FittedDevice
from simulation.engines.system.program import COLUMN, Program, compile_model
from simulation.engines.system.uncertainty import UncertainRates

# Work is counted in steps of a kernel, of some 10 ns each, and never on a clock.
MOST_TRIAL_WORK = 5e7
USUAL_TRIAL_WORK = 1e5
MOST_DEVICE_SETTINGS = 10
AVAILABILITY_STEPS = 50
_OCTAVES = 2.0 ** np.arange(-250, 250)


class SimulatedSystem(SystemModel):
    """A system model. Every time, rate and count in it is in its `time_unit`."""

    @model_validator(mode="after")
    def _can_be_simulated(self) -> Self:
        self.uncertain_rates  # noqa: B018
        if self.has_repair and not self.horizon:
            raise InputError(_("is required where a component has a repair"), "horizon")
        for number, time in enumerate(self.times):
            if time > (self.horizon or math.inf):
                raise InputError(_("lies past the horizon"), f"times.{number}")
        if COLUMN * sum(self.unit_work) > 10 * MOST_TRIAL_WORK:
            raise InputError(_("one trial of so many devices would take too long"), "structure")
        if self.work_rate and self.work_rate * self.end > MOST_TRIAL_WORK:
            cause = _(
                "one trial would have too many repairs and replacements; "
                "this model can be followed for about {time}"
            )
            longest = format_number(MOST_TRIAL_WORK / self.work_rate, 2)
            raise InputError(cause.format(time=longest), "horizon" if self.horizon else "times")
        return self

    @cached_property
    def has_repair(self) -> bool:
        return any(component.repair for component in self.fitted.values())

    @cached_property
    def devices(self) -> dict[str, FittedDevice]:
        devices: dict[str, FittedDevice] = {}
        problems: list[Problem] = []
        settings = set()
        for name, component in self.components.items():
            if component.life.firmware is None:
                continue
            settings.add(repr(sorted(component.life.firmware.items())))
            if len(settings) > MOST_DEVICE_SETTINGS:
                cause = _("a model may have at most {limit} different firmware devices")
                raise InputError(cause.format(limit=MOST_DEVICE_SETTINGS), f"components.{name}")
            try:
                devices[name] = FittedDevice.of(component, self.time_unit)
            except InputError as error:
                problems += error.within(f"components.{name}").problems
        if problems:
            raise InputError.of(problems)
        return {name: device for name, device in devices.items() if name in self.fitted}

    @cached_property
    def uncertain_rates(self) -> UncertainRates:
        return UncertainRates(self)

    @cached_property
    def program(self) -> Program:
        return compile_model(self)

    @cached_property
    def end(self) -> float:
        """Where a trial is cut off. Replacement can go on for ever, so it always has an end."""
        if self.horizon or not self.work_rate:
            return self.horizon or math.inf
        usual = max(USUAL_TRIAL_WORK, 1000 * len(self.wiring.nodes))
        return max([float(f"{min(usual / self.work_rate, 1e30):.1g}"), *self.times])

    @cached_property
    def availability_times(self) -> np.ndarray:
        if not self.has_repair:
            return np.empty(0)
        even = np.linspace(0, self.end, AVAILABILITY_STEPS + 1)[:-1]
        return np.unique([*(float(f"{time:.12g}") for time in even), self.end, *self.times])

    @cached_property
    def unit_work(self) -> list[float]:
        """For each node, the work of drawing its life if it is a device."""
        return [
            self.devices[node.name].work
            if node.role == Role.UNIT and node.name in self.devices
            else 0
            for node in self.wiring.nodes
        ]

    @cached_property
    def work_rate(self) -> float:
        """About how much work the repairs and replacements make per unit of time."""
        nodes = self.wiring.nodes
        cycles = {name: self._cycle(name) for name, each in self.fitted.items() if each.repair}
        everything = sum(1 + len(node.children) + len(node.edges) for node in nodes)
        upwards = [0.0] * len(nodes)  # the work of passing a node's change on to the system
        rate = 0.0
        for index, node in reversed(list(enumerate(nodes))):
            held = self.wiring.below(index) if node.role >= Role.STANDBY else []
            upwards[index] = min(upwards[index] + 1 + len(node.edges) + len(held), everything)
            for child in node.children:
                upwards[child] += upwards[index]
            if node.role == Role.REPLACED:
                renewal = sum(2 + self.unit_work[at] + len(nodes[at].edges) for at in held)
                rate += (renewal + upwards[index]) / node.period
            elif node.name in cycles:
                rate += (2 * upwards[index] + 4 + self.unit_work[index]) / cycles[node.name]
        return rate

    def _cycle(self, name: str) -> float:
        """A short time from one failure to the next. Unlike means, medians bound their number."""
        component = self.components[name]
        assert component.repair
        if name in self.devices:
            life = self.devices[name].check_time
        elif component.life.draws:
            life = math.log(2) / max(component.life.draws)
        else:
            life = _half_life(component.life, component.burn_in or 0)
        return life + _half_life(component.repair, 0)


def _half_life(law: Law, burn_in: float) -> float:
    """The power of two that is next below the median."""
    halved = int(np.count_nonzero(evaluate(life_of(law, burn_in), _OCTAVES).R > 0.5))
    return _OCTAVES[max(halved - 1, 0)]
