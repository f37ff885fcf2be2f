"""All that is worked out exactly for a system model."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from calculations.errors import InputError
from calculations.language import gettext_noop as N_
from calculations.methods.systems.importance import importances
from calculations.methods.systems.lives import Life, Replaced, evaluate
from calculations.methods.systems.model import Sources, SystemModel, TimeUnit
from calculations.methods.systems.solver import Solution, obstacles
from calculations.methods.systems.tabulation import Tabulated, time_until
from calculations.methods.systems.wiring import Role
from calculations.schema import Note, Result
from calculations.tables.sheets import TableTitle

CURVE_STEPS = 60
CURVE_END = 0.01  # R at the end of the curves, unless the model's times are far earlier
MOST_PART_CURVES = 50
NOTABLE_ERROR = 1e-6
NAMES_IN_A_BLOCK = 3

PartKind = Literal["component", "standby block", "replaced block", "inside a block"]
KINDS: dict[Role, PartKind] = {Role.STANDBY: "standby block", Role.REPLACED: "replaced block"}
N_("component"), N_("standby block"), N_("replaced block"), N_("inside a block")

ENDLESS = N_("The system may never fail, so it has no mean time to failure.")
ROUGH_MEAN = N_("The curve has so many kinks that the MTTF may be off by a share of {error}.")
POINT_RATES = N_("This uses the point rate of {names}. A simulation adds the rate's uncertainty.")
SOME_CURVES = N_("Only the {count} most critical parts have their curves here.")


class CurvePoint(Result):
    """Where f jumps, it is the value just after. An infinite or undefined figure is null."""

    time: float = Field(title=N_("Time"))
    f: float | None = Field(title="f")
    Q: float = Field(title="Q")
    R: float = Field(title="R")
    hazard: float | None = Field(title=N_("Hazard"))
    cumulative_hazard: float | None = Field(title=N_("Cumulative hazard"))


class SystemPart(Result):
    """The figures are for each one of its copies. Inside a block, the block has the importance."""

    name: str = Field(title=N_("Part"))
    kind: PartKind = Field(title=N_("Kind"))
    copies: int = Field(title=N_("Copies"))
    unreliability: float = Field(title="Q")
    birnbaum: float | None = Field(title=N_("Birnbaum"))
    criticality: float | None = Field(title=N_("Criticality"))
    place: str = Field(title=N_("Within"))
    curve: list[CurvePoint] = Field(title=N_("Curves"))


class SystemAnalysis(Result):
    time_unit: TimeUnit = Field(title=N_("Unit of time"))
    mttf: float | None = Field(title=N_("Mean time to failure"))
    mttf_reason: str | None = Field(title=N_("Why there is no MTTF"))
    b10: float | None = Field(title=N_("B10 life"))
    median: float | None = Field(title=N_("Median life"))
    importance_time: float = Field(title=N_("Parts are compared at"))
    """The latest of `times`, or else the B10 life."""
    times: Annotated[list[float], TableTitle(N_("At the given times"))] = Field(title=N_("Time"))
    reliability: list[float] = Field(title=N_("Reliability"))
    unreliability: list[float] = Field(title=N_("Unreliability"))
    notes: list[Note] = Field(title=N_("Notes"))
    sources: Sources = Field(title=N_("Sources"))
    parts: list[SystemPart] = Field(title=N_("Parts"))
    """The most critical first."""
    curve: list[CurvePoint] = Field(title=N_("The system's curves"))


def solve(model: SystemModel) -> Solution:
    if problems := list(obstacles(model)):
        raise InputError.of(problems)
    return Solution(model)


def mean_life(life: Life, table: Tabulated | None = None) -> tuple[float, float]:
    """The integral of R, which may be infinite, and an estimate of its relative error."""
    if isinstance(life, Replaced):  # every period is alike, however many there are
        table = Tabulated(life.life, end=life.period)
        failed = -math.expm1(-life.hazard_per_period.item())
        return table.areas()[0] / failed if failed else math.inf, table.relative_error
    table = table or Tabulated(life)
    return (math.inf, 0) if table.is_endless else (table.areas()[0], table.relative_error)


def analyse(model: SystemModel) -> SystemAnalysis:
    solution = solve(model)
    table = Tabulated(solution.system)
    mttf, error = mean_life(solution.system, table)
    b10, latest = time_until(table, 0.9), max(model.times, default=0)
    worn_out = time_until(table, CURVE_END) or 2 * (latest or b10 or 1)
    grid = _round_grid(min(max(worn_out, latest), 2 * latest) if latest else worn_out)
    importance_time = latest or b10 or grid[-1]
    parts = _parts(solution, importance_time, grid)

    notes = list(model.oddities())
    if error > NOTABLE_ERROR:
        notes.append(Note.of(ROUGH_MEAN, error=float(f"{error:.1g}")))
    if uncertain := [name for name, each in model.fitted.items() if each.life.draws]:
        notes.append(Note.of(POINT_RATES, names=", ".join(uncertain)))
    if len(parts) > MOST_PART_CURVES:
        notes.append(Note.of(SOME_CURVES, count=MOST_PART_CURVES))
    asked = evaluate(solution.system, np.array(model.times, float))
    return SystemAnalysis(
        time_unit=model.time_unit,
        mttf=_finite(mttf),
        mttf_reason=None if math.isfinite(mttf) else ENDLESS,
        b10=b10,
        median=time_until(table, 0.5),
        importance_time=importance_time,
        times=model.times,
        reliability=asked.R.tolist(),
        unreliability=asked.Q.tolist(),
        notes=notes,
        sources=model.sources,
        curve=_curve(solution.system, grid),
        parts=parts,
    )


def _round_grid(end: float) -> np.ndarray:
    power = math.floor(math.log10(end / CURVE_STEPS))
    step = next(step for step in (1, 2, 5, 10) if end / 10.0**power <= step * CURVE_STEPS)
    steps = math.ceil(end / 10.0**power / step - 1e-6)
    return np.array([float(f"{at * step}e{power}") for at in range(steps + 1)])


def _parts(solution: Solution, time: float, grid: np.ndarray) -> list[SystemPart]:
    nodes = solution.wiring.nodes
    rows: list[tuple[list[int], PartKind, float | None, float | None]] = []
    inside: dict[tuple[str, str], list[int]] = {}
    for indexes, birnbaum, criticality in importances(solution, time):
        node = nodes[indexes[0]]
        rows.append(
            (indexes, "component" if node.name else KINDS[node.role], birnbaum, criticality)
        )
        for index in () if node.name else indexes:
            for at in solution.wiring.below(index):
                if nodes[at].role == Role.UNIT:
                    is_replaced = nodes[at + 1].role == Role.REPLACED and bool(nodes[at + 1].name)
                    inside.setdefault((nodes[at].name, nodes[at].place), []).append(
                        at + is_replaced
                    )
    rows.sort(key=lambda row: -float(f"{row[3] or 0:.10g}"))
    rows += [(indexes, "inside a block", None, None) for indexes in inside.values()]

    parts = []
    for rank, (indexes, kind, by_birnbaum, by_criticality) in enumerate(rows):
        life, names = solution.lives[indexes[0]], solution.wiring.names_below(indexes[0])
        parts.append(
            SystemPart(
                name=", ".join(names[:NAMES_IN_A_BLOCK]) + "…" * (len(names) > NAMES_IN_A_BLOCK),
                kind=kind,
                place=nodes[indexes[0]].place,
                copies=len(indexes),
                unreliability=evaluate(life, np.array([time])).Q.item(),
                birnbaum=by_birnbaum,
                criticality=by_criticality,
                curve=_curve(life, grid) if rank < MOST_PART_CURVES else [],
            )
        )
    return parts


def _curve(life: Life, grid: np.ndarray) -> list[CurvePoint]:
    chances = evaluate(life, grid)
    rows = np.column_stack([grid, *chances, chances.cumulative_hazard]).tolist()
    return [
        CurvePoint(
            time=time,
            f=_finite(f),
            Q=q,
            R=r,
            hazard=_finite(f / r) if r else None,
            cumulative_hazard=_finite(cumulative),
        )
        for time, r, q, f, cumulative in rows
    ]


def _finite(number: float) -> float | None:
    return max(0.0, number) if math.isfinite(number) else None
