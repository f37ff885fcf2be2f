"""Rates that are known only as a list of equally likely values.

Lists of one length are read at the same index, as they may come from one resampled panel. Lists of
different lengths are independent. A scenario is an index for each length.
"""

import math
from collections import Counter
from functools import cached_property

import numpy as np

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.methods.systems.model import SystemModel
from calculations.methods.systems.wiring import Role

MOST_LENGTHS = 16
MOST_SCENARIOS = 10_000
BAND = (0.05, 0.95)
AROUND = 0.025


class UncertainRates:
    def __init__(self, model: SystemModel) -> None:
        self.draws = {
            name: np.array(component.life.draws)
            for name, component in model.fitted.items()
            if component.life.draws
        }
        self.lengths = sorted({len(draws) for draws in self.draws.values()})
        if len(self.lengths) > MOST_LENGTHS:
            cause = _("the lists of draws may have at most {limit} different lengths")
            raise InputError(cause.format(limit=MOST_LENGTHS), "components")
        self.are_all_listed = math.prod(self.lengths) <= MOST_SCENARIOS
        self._units = Counter(node.name for node in model.wiring.nodes if node.role == Role.UNIT)

    def __bool__(self) -> bool:
        return bool(self.draws)

    def column_of(self, name: str) -> int:
        return self.lengths.index(len(self.draws[name]))

    def pick(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Scenarios at random, one to a row."""
        raw = rng.bit_generator.random_raw((count, len(self.lengths)))
        return (raw % np.array(self.lengths, np.uint64)).astype(np.int32)

    @cached_property
    def scenarios(self) -> np.ndarray:
        """All of them, or a fixed sample if there are too many."""
        if self.are_all_listed:
            return np.indices(self.lengths).reshape(len(self.lengths), -1).T
        return self.pick(MOST_SCENARIOS, np.random.Generator(np.random.PCG64(0)))

    def rates_in(self, scenarios: np.ndarray, name: str) -> np.ndarray:
        return self.draws[name][scenarios[:, self.column_of(name)]]

    def near_the_band(self, scenarios: np.ndarray) -> list[np.ndarray]:
        """Which have a summed rate near its 5% point, and which near its 95% point."""
        summed = self._summed_rate(scenarios)
        return [(least <= summed) & (summed <= most) for least, most in self._band_rates]

    @cached_property
    def _band_rates(self) -> np.ndarray:
        shares = np.add.outer(BAND, [-AROUND, AROUND])
        return np.quantile(self._summed_rate(self.scenarios), shares, method="inverted_cdf")

    @cached_property
    def _sums(self) -> list[np.ndarray]:
        sums = [np.zeros(length) for length in self.lengths]
        for name, draws in self.draws.items():
            sums[self.column_of(name)] += self._units[name] * draws
        return sums

    def _summed_rate(self, scenarios: np.ndarray) -> np.ndarray:
        return np.sum([sums[at] for sums, at in zip(self._sums, scenarios.T, strict=True)], axis=0)
