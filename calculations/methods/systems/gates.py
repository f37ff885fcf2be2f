"""Blocks whose state follows from the present states of their independent members.

Each is linear in the members' f, with their Birnbaum importances as the coefficients.
"""

from abc import abstractmethod
from collections.abc import Sequence
from itertools import groupby

import numpy as np
from scipy import special

from calculations.methods.systems.decision_diagram import FAILS, WORKS, DecisionDiagram
from calculations.methods.systems.lives import Chances, Life


class Gate(Life):
    def __init__(self, members: Sequence[Life]) -> None:
        """Members that are alike may be one object, which is then evaluated once."""
        self.members = members
        self.distinct = list(dict.fromkeys(members))
        self.cost = sum(member.cost for member in self.distinct) + 1 + len(members) // 4

    @abstractmethod
    def combine(self, members: Sequence[Chances]) -> Chances: ...

    def at(self, times: np.ndarray) -> Chances:
        found = {member: member.at(times) for member in self.distinct}
        return self.combine([found[member] for member in self.members])

    def kinks(self, end: float) -> np.ndarray:
        return np.unique(np.concatenate([member.kinks(end) for member in self.distinct]))


class Series(Gate):
    def combine(self, members: Sequence[Chances]) -> Chances:
        return _all_of(members)


class Parallel(Gate):
    def combine(self, members: Sequence[Chances]) -> Chances:
        failed, working, density = _all_of([Chances(q, r, f) for r, q, f in members])
        return Chances(working, failed, density)


def _all_of(members: Sequence[Chances]) -> Chances:
    every, not_every, density = members[0]
    for r, q, f in members[1:]:
        every, not_every, density = every * r, not_every + every * q, density * r + every * f
    return Chances(every, not_every, density)


class Binomial(Gate):
    """At least k of n members that are alike."""

    def __init__(self, members: Sequence[Life], needed: int) -> None:
        super().__init__(members)
        self.needed, self.spare = needed, len(members) - needed
        self.cost += 10

    def combine(self, members: Sequence[Chances]) -> Chances:
        r, q = members[0].R.clip(0, 1), members[0].Q.clip(0, 1)
        k, spare = self.needed, self.spare
        log_ways = -special.betaln(k, spare + 1) - np.log(len(members))
        deciding = np.exp(log_ways + special.xlogy(k - 1, r) + special.xlogy(spare, q))
        density = deciding * sum(member.f for member in members)
        return Chances(special.betainc(k, spare + 1, r), special.betainc(spare + 1, k, q), density)


class Decided(Gate):
    """Any structure, by its decision diagram. Variable i is member i."""

    def __init__(self, members: Sequence[Life], diagram: DecisionDiagram, root: int) -> None:
        super().__init__(members)
        numbers = diagram.reachable(root)
        rows = {number: row for row, number in enumerate([FAILS, WORKS, *numbers])}
        self.levels = []
        for variable, level in groupby(numbers, lambda number: diagram.nodes[number][0]):
            table = [[rows[each] for each in (at, *diagram.nodes[at][1:])] for at in level]
            self.levels.append((variable, *np.array(table).T))
        self.size, self.root = len(rows), rows[root]
        self.cost += self.size

    def combine(self, members: Sequence[Chances]) -> Chances:
        shape = np.broadcast_shapes(*{each.shape for member in members for each in member})
        R, Q, F = np.zeros((3, self.size, *shape))
        R[WORKS] = Q[FAILS] = 1
        for variable, own, high, low in self.levels:
            r, q, f = members[variable]
            r_high, r_low, q_high, q_low = R[high], R[low], Q[high], Q[low]
            # The two differences are equal, and the one between smaller numbers is the sharper.
            deciding = np.where(r_high < q_low, r_high - r_low, q_low - q_high)
            R[own], Q[own] = r * r_high + q * r_low, r * q_high + q * q_low
            F[own] = r * F[high] + q * F[low] + f * deciding
        return Chances(R[self.root].copy(), Q[self.root].copy(), F[self.root].copy())
