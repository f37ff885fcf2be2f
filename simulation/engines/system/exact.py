"""The exact answers that a simulated model has, to show beside the estimates."""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from calculations.errors import InputError
from calculations.methods.systems.analysis import NOTABLE_ERROR, mean_life
from calculations.methods.systems.lives import Chances, Exponential, Life, evaluate, life_of
from calculations.methods.systems.solver import Solution
from calculations.methods.systems.tabulation import Tabulated
from calculations.methods.systems.wiring import Role
from simulation.engines.system.model import SimulatedSystem

MOST_MIXTURE_COST = 2**21
MOST_MEAN_COST = 2**17


class Mixture(Life):
    """The average over equally likely scenarios, which are the rows of another life."""

    def __init__(self, scenarios: Life) -> None:
        self.scenarios, self.cost = scenarios, scenarios.cost

    def at(self, times: np.ndarray) -> Chances:
        return Chances(*(np.atleast_2d(each).mean(axis=0) for each in self.scenarios.at(times)))

    def kinks(self, end: float) -> np.ndarray:
        return self.scenarios.kinks(end)


class Alternating(Life):
    """A unit with constant rates of failure and repair.

    Its availability stands for R and its frequency of failure for f. Independent units' combine
    through a structure just as R and f do.
    """

    def __init__(self, failure: float | np.ndarray, repair: float) -> None:
        self.failure, self.repair = failure, repair

    def at(self, times: np.ndarray) -> Chances:
        both = self.failure + self.repair
        up = (self.repair + self.failure * np.exp(-both * times)) / both
        return Chances(up, -self.failure / both * np.expm1(-both * times), self.failure * up)


class Settled(Life):
    """A unit with any laws, in the long run."""

    def __init__(self, up: float | np.ndarray, down: float) -> None:
        self.up, self.down = up, down

    def at(self, times: np.ndarray) -> Chances:
        cycle = self.up + self.down + 0 * times
        return Chances(self.up / cycle, self.down / cycle, 1 / cycle)


class ExactOutages(NamedTuple):
    """Up to the horizon."""

    uptime: float
    downtime: float
    failures: float | None


def exact_life(model: SimulatedSystem) -> Life | None:
    """The time to the first failure. With uncertain rates it has a row for each scenario."""
    return None if model.has_repair else _solve(model, {})


def exact_mean(model: SimulatedSystem, life: Life) -> float | None:
    if life.cost > MOST_MEAN_COST and model.uncertain_rates:
        return None
    mean, error = mean_life(Mixture(life) if model.uncertain_rates else life)
    return mean if error < 10 * NOTABLE_ERROR and math.isfinite(mean) else None


def exact_availability(model: SimulatedSystem) -> Life | None:
    """Where repairable units have constant rates and do not affect one another."""
    units: dict[str, Life] = {}
    for name, each in model.fitted.items():
        if each.repair:
            if not (each.life.exponential and each.repair.exponential):
                return None
            units[name] = Alternating(_rates(model, name), each.repair.exponential.point_rate)
    return _solve_repairable(model, units)


def exact_outages(model: SimulatedSystem, availability: Life) -> ExactOutages | None:
    if availability.cost > MOST_MEAN_COST:
        return None
    table = Tabulated(availability, end=model.end, keep_small_q=True)
    if table.relative_error > NOTABLE_ERROR:
        return None
    nodes, weights = np.polynomial.legendre.leggauss(12)
    half = table.panels.width[:, None] / 2
    times = table.panels.start[:, None] + half * (nodes + 1)
    failures = math.fsum((half * weights).ravel() * evaluate(availability, times.ravel()).f)
    return ExactOutages(*table.areas(), None if model.devices else failures)


def long_run_availability(model: SimulatedSystem) -> Chances | None:
    """Where every unit is repaired, whatever its laws, and they do not affect one another."""
    units: dict[str, Life] = {}
    for name, each in model.fitted.items():
        if not each.repair or name in model.devices:
            return None
        if each.life.exponential:
            up = 1 / _rates(model, name)
        else:
            up = mean_life(life_of(each.life, each.burn_in or 0))[0]
        units[name] = Settled(up, mean_life(life_of(each.repair))[0])
    settled = _solve_repairable(model, units)
    return evaluate(settled, np.zeros(1)) if settled else None


def _rates(model: SimulatedSystem, name: str) -> float | np.ndarray:
    law, uncertain = model.components[name].life.exponential, model.uncertain_rates
    assert law
    return uncertain.rates_in(uncertain.scenarios, name)[:, None] if law.draws else law.point_rate


def _solve_repairable(model: SimulatedSystem, units: dict[str, Life]) -> Life | None:
    if model.wiring.names_within(Role.STANDBY, Role.REPLACED) & units.keys():
        return None
    life = _solve(model, units) if model.uncertain_rates.are_all_listed else None
    return Mixture(life) if life else None


def _solve(model: SimulatedSystem, repaired: dict[str, Life]) -> Life | None:
    uncertain = model.uncertain_rates
    scenarios = len(uncertain.scenarios) if uncertain else 1
    if scenarios * len(uncertain.draws) > MOST_MIXTURE_COST or _needs_convolution(model):
        return None
    units: dict[str, Life] = {name: Exponential(_rates(model, name)) for name in uncertain.draws}
    for name, device in model.devices.items():
        if (life := device.exact_life()) is None:
            return None
        units[name] = life
    with suppress(InputError):
        system = Solution(model, units | repaired).system
        system.cost *= scenarios
        return system if system.cost <= MOST_MIXTURE_COST else None
    return None


def _needs_convolution(model: SimulatedSystem) -> bool:
    """Of a device, which has no density, or of an uncertain rate, once for each scenario."""
    wiring = model.wiring
    for index, node in enumerate(wiring.nodes):
        if node.role == Role.STANDBY:
            names = set(wiring.names_below(index))
            is_erlang = len(names) == 1 and _are_units(model, node.children)
            if names & model.devices.keys():
                return True
            if names & model.uncertain_rates.draws.keys() and not is_erlang:
                return True
    return False


def _are_units(model: SimulatedSystem, indexes: Iterable[int]) -> bool:
    return all(model.wiring.nodes[index].role == Role.UNIT for index in indexes)
