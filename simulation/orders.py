"""What a caller may ask for: one simulation, or a batch of them with sweeps."""

import copy
import itertools
import json
import math
import secrets
import unicodedata
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field, StringConstraints

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.schema import Inputs, Seed
from calculations.tables.loading import apply_settings

MOST_TRIALS = 10**12
MOST_RUNS = 200
NAME_LENGTH = 200


def _one_line(text: str) -> str:
    if any(unicodedata.category(character) == "Cc" for character in text):
        raise ValueError(_("must be one line of text"))
    return text


Name = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=NAME_LENGTH), AfterValidator(_one_line)
]


class RunOrder(Inputs):
    kind: str
    inputs: dict[str, Any] = {}
    trials: int = Field(ge=1, le=MOST_TRIALS)
    seed: Seed | None = None
    precision: float | None = Field(None, gt=0, lt=1)
    name: Name = ""


class SweepOrder(RunOrder):
    """A run for each combination of the values in `sweep`. With no sweep it is one run."""

    sweep: dict[str, Annotated[list[Any], Field(min_length=1)]] = {}

    @property
    def size(self) -> int:
        return math.prod(map(len, self.sweep.values()))

    def runs(self) -> list[RunOrder]:
        """In the order of the swept names, as seeds follow it and PostgreSQL reorders keys."""
        names = sorted(self.sweep)
        combinations = itertools.product(*(self.sweep[name] for name in names))
        return [self._run(dict(zip(names, values, strict=True))) for values in combinations]

    def _run(self, swept: dict[str, Any]) -> RunOrder:
        try:
            inputs = apply_settings(copy.deepcopy(self.inputs), copy.deepcopy(swept))
        except InputError as error:
            raise error.within("sweep") from None
        settings = [f"{path}={_spelled(value)}" for path, value in swept.items()]
        name = ", ".join(filter(None, [self.name, *settings]))[:NAME_LENGTH]
        return self.model_copy(update={"inputs": inputs, "name": name, "sweep": {}})


def _within_limit(simulations: list[SweepOrder]) -> list[SweepOrder]:
    runs = sum(simulation.size for simulation in simulations)
    if runs > MOST_RUNS:
        cause = _("with every sweep written out there are {runs} runs; the most is {most}")
        raise ValueError(cause.format(runs=runs, most=MOST_RUNS))
    return simulations


class BatchOrder(Inputs):
    name: Name = ""
    simulations: Annotated[list[SweepOrder], Field(min_length=1), AfterValidator(_within_limit)]
    seed: Seed | None = None


def seed_or_new(seed: int | None) -> int:
    return secrets.randbits(64) if seed is None else seed


def seeds_of_runs(batch_seed: int, runs: int) -> list[int]:
    return np.random.SeedSequence(batch_seed).generate_state(runs, np.uint64).tolist()


def _spelled(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
