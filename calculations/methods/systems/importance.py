"""Which part to improve: Birnbaum and criticality importance."""

from typing import NamedTuple

import numpy as np

from calculations.methods.systems.gates import Gate
from calculations.methods.systems.lives import Chances, evaluate
from calculations.methods.systems.solver import Solution


class Importance(NamedTuple):
    """Of each one of some parts that are copies of one another."""

    nodes: list[int]
    birnbaum: float
    """∂R / ∂r: the chance that the rest of the system leaves the outcome to this part."""
    criticality: float | None
    """Birnbaum × q / Q: the chance that it has failed and is decisive, if the system has failed."""


def importances(solution: Solution, time: float) -> list[Importance]:
    """For the units, and for the standby and replaced blocks, each of which is one part.

    A gate's f is the sum of its members' f times their importances. So with f set to 1 for one
    part and to 0 for the others, the system's f is that part's importance.
    """
    nodes = solution.wiring.nodes
    root = len(nodes) - 1
    copies: dict[tuple[str, str], list[int]] = {}
    waiting = [root]
    while waiting:
        index = waiting.pop()
        if index in solution.inputs:
            waiting += reversed(solution.inputs[index])
        else:
            copies.setdefault((nodes[index].name, nodes[index].place), []).append(index)
    parts = list(copies.values())
    part_of = {index: part for part, indexes in enumerate(parts) for index in indexes}
    chances = [evaluate(solution.lives[indexes[0]], np.array([time])) for indexes in parts]

    def marking(index: int, marked: np.ndarray) -> Chances:
        if index in part_of:
            return chances[part_of[index]]._replace(f=1.0 * (marked == part_of[index]))
        gate = solution.lives[index]
        assert isinstance(gate, Gate)
        return gate.combine([marking(member, marked) for member in solution.inputs[index]])

    step = max(2**22 // (solution.system.cost + len(nodes)), 1)
    batches = np.split(np.arange(len(parts)), range(step, len(parts), step))
    totals = np.concatenate([marking(root, batch).f for batch in batches])
    failed = evaluate(solution.system, np.array([time])).Q.item()
    found = []
    for indexes, total, own in zip(parts, totals.tolist(), chances, strict=True):
        birnbaum = max(total, 0) / len(indexes)
        found.append(
            Importance(indexes, birnbaum, birnbaum * own.Q.item() / failed if failed else None)
        )
    return found
