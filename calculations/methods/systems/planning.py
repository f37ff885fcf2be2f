"""The cheapest way to last a mission: how many to fit, how long to burn in, when to replace.

The stages are in series, so their costs add and so do their cumulative hazards. A plan that is
beaten on both for some stages stays beaten whatever the others do, and is dropped at once. The
front that remains is exact.
"""

import math
from typing import NamedTuple

import numpy as np
from pydantic import Field
from scipy import special

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.systems.lives import Chances, evaluate, life_of, survivors_of
from calculations.methods.systems.model import Sources, TimeUnit
from calculations.methods.systems.plan_inputs import PlanInputs, Stage, values_of
from calculations.schema import Note, Result

MOST_PAIRS = 4_000_000
MOST_SHOWN = 100
ROUNDING = 1e-12

OUT_OF_REACH = N_(
    "No plan meets the target. The best has R = {reliability}, which is {shortfall} short of it."
)
THINNED = N_("The front has {count} plans, of which {shown} are shown.")


class StageChoice(Result):
    component: str = Field(title=N_("Component"))
    copies: int = Field(title=N_("Copies"))
    burn_in: float = Field(title=N_("Burn-in"))
    replace_every: float | None = Field(title=N_("Replace every"))
    bought: float = Field(title=N_("Units bought"))
    """On average, with the replacements and the units lost in burn-in."""
    cost: float = Field(title=N_("Cost"))
    reliability: float = Field(title=N_("Reliability"))


class FrontPlan(Result):
    cost: float = Field(title=N_("Cost"))
    reliability: float = Field(title=N_("Reliability"))
    unreliability: float = Field(title=N_("Unreliability"))
    choices: list[StageChoice] = Field(title=N_("Choices"))


class Planning(Result):
    time_unit: TimeUnit = Field(title=N_("Unit of time"))
    mission: float = Field(title=N_("Mission time"))
    target: float = Field(title=N_("Target reliability"))
    meets_target: bool = Field(title=N_("The target is met"))
    shortfall: float = Field(title=N_("Short of the target by"))
    notes: list[Note] = Field(title=N_("Notes"))
    best: FrontPlan = Field(title=N_("Best plan"))
    """The cheapest that meets the target, or else the most reliable."""
    sources: Sources = Field(title=N_("Sources"))
    front: list[FrontPlan] = Field(title=N_("Cost against reliability"))
    """The plans that no other beats on both, cheapest first."""


class _Options(NamedTuple):
    """A stage's choices, with an element for each. An infinite period is no replacement."""

    copies: np.ndarray
    burn_in: np.ndarray
    period: np.ndarray
    bought: np.ndarray
    cost: np.ndarray
    hazard: np.ndarray

    def choice(self, component: str, at: int) -> StageChoice:
        return StageChoice(
            component=component,
            copies=self.copies[at],
            burn_in=self.burn_in[at],
            replace_every=self.period[at] if self.period[at] < math.inf else None,
            bought=self.bought[at],
            cost=self.cost[at],
            reliability=math.exp(-self.hazard[at]),
        )


def plan(inputs: PlanInputs) -> Planning:
    options = {name: _options(stage, inputs.mission) for name, stage in inputs.components.items()}
    cost, hazard, chosen = _front(options)
    enough = np.flatnonzero(hazard <= -math.log(inputs.target) * (1 + ROUNDING))
    best = int(enough[0]) if len(enough) else len(cost) - 1

    def written_out(at: int) -> FrontPlan:
        picks = zip(options.items(), chosen[at], strict=True)
        return FrontPlan(
            cost=cost[at],
            reliability=math.exp(-hazard[at]),
            unreliability=-math.expm1(-hazard[at]),
            choices=[stage.choice(name, pick) for (name, stage), pick in picks],
        )

    shown = sorted({best, *np.linspace(0, len(cost) - 1, MOST_SHOWN).round().astype(int).tolist()})
    reached = math.exp(-hazard[best])
    shortfall = 0.0 if len(enough) else -math.expm1(-hazard[best]) - (1 - inputs.target)
    notes = [Note.of("{text}", text=inputs.description)] if inputs.description else []
    if not len(enough):
        notes.append(Note.of(OUT_OF_REACH, reliability=reached, shortfall=shortfall))
    if len(shown) < len(cost):
        notes.append(Note.of(THINNED, count=len(cost), shown=len(shown)))
    return Planning(
        time_unit=inputs.time_unit,
        mission=inputs.mission,
        target=inputs.target,
        meets_target=len(enough) > 0,
        shortfall=shortfall,
        notes=notes,
        best=written_out(best),
        sources={name: stage.source for name, stage in inputs.components.items() if stage.source},
        front=[written_out(at) for at in shown],
    )


def _options(stage: Stage, mission: float) -> _Options:
    periods = [math.inf, *(t for t in reversed(values_of(stage.replace_every)) if t < mission)]
    copies, period = (each.ravel() for each in np.meshgrid(values_of(stage.copies), periods))
    # A replacement that falls on the mission's end is not made, and so not paid for.
    replacements = np.maximum(np.ceil(mission / period * (1 - ROUNDING)) - 1, 0)
    full = np.minimum(period, mission)
    last = (mission - replacements * full).clip(0, full)
    columns = []
    for burn_in in values_of(stage.burn_in):
        life = life_of(stage.life, burn_in)
        in_full, in_last = (
            _stage_hazard(evaluate(life, times), copies, stage.at_least) for times in (full, last)
        )
        hazard = in_last + replacements * np.where(replacements > 0, in_full, 0)
        bought = copies * (replacements + 1) / survivors_of(stage.life, burn_in)
        cost = bought * (stage.price + stage.burn_in_cost * burn_in)
        cost += replacements * stage.replacement_cost
        columns.append([copies, np.full_like(cost, burn_in), period, bought, cost, hazard])
    return _Options(*np.hstack(columns))


def _stage_hazard(unit: Chances, copies: np.ndarray, needed: int) -> np.ndarray:
    fatal = copies - needed + 1
    working, failed = special.betainc(needed, fatal, unit.R), special.betainc(fatal, needed, unit.Q)
    return unit._replace(R=working, Q=failed).cumulative_hazard


def _front(options: dict[str, _Options]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The cost, the cumulative hazard and each stage's option, for each plan on the front."""
    cost, hazard, chosen = np.zeros(1), np.zeros(1), np.zeros((1, 0), int)
    for name, stage in options.items():
        own = _unbeaten(stage.cost, stage.hazard)
        if len(cost) * len(own) > MOST_PAIRS:
            cause = _("more than {limit} plans are left to compare here; allow fewer choices")
            raise InputError(cause.format(limit=MOST_PAIRS), f"components.{name}")
        cost = np.add.outer(cost, stage.cost[own]).ravel()
        hazard = np.add.outer(hazard, stage.hazard[own]).ravel()
        kept = _unbeaten(cost, hazard)
        cost, hazard = cost[kept], hazard[kept]
        chosen = np.column_stack([chosen[kept // len(own)], own[kept % len(own)]])
    return cost, hazard, chosen


def _unbeaten(cost: np.ndarray, hazard: np.ndarray) -> np.ndarray:
    """Cheapest first. A plan that is sure to fail stays only if all are."""
    order = np.lexsort([hazard, cost])
    record = np.append(math.inf, np.minimum.accumulate(hazard[order])[:-1])
    kept = order[hazard[order] < record * (1 - ROUNDING)]
    if not len(kept):
        return order[:1]
    # Of costs that differ only by rounding, the last is the most reliable.
    return kept[np.append(cost[kept][1:] > cost[kept][:-1] * (1 + ROUNDING), True)]
