"""Reduced ordered binary decision diagrams (Bryant, 1986), built without recursion."""

from collections.abc import Sequence

from calculations.methods.systems.wiring import TERMINAL

FAILS, WORKS = 0, 1
MOST_NODES = 50_000
MOST_STEPS = 400_000
PAST_ALL_VARIABLES = 2**31


class DiagramTooLarge(Exception):
    pass


class DecisionDiagram:
    """A function of the units' states is a node's number. Variable 0 is asked first."""

    def __init__(self) -> None:
        self.nodes = [(PAST_ALL_VARIABLES, end, end) for end in (FAILS, WORKS)]
        """Each is a variable, the node if it works, and the node if it has failed."""
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._chosen: dict[tuple[int, int, int], int] = {}
        self._steps = 0

    def variable(self, number: int) -> int:
        return self._node(number, WORKS, FAILS)

    def at_least(self, needed: int, members: Sequence[int]) -> int:
        # `enough[k]`: at least k of the members from here on work.
        enough = {0: WORKS}
        for before in reversed(range(len(members))):
            counts = range(max(needed - before, 1), min(needed, len(members) - before) + 1)
            enough = {0: WORKS} | {
                k: self._choose(members[before], enough[k - 1], enough.get(k, FAILS))
                for k in counts
            }
        return enough[needed]

    def network(self, edges: Sequence[tuple[int, int]], members: Sequence[int]) -> int:
        """Grow, for each vertex, the condition that it leads to out, until none changes."""
        heads: dict[int, list[int]] = {}
        for tail, head in edges:
            heads.setdefault(tail, []).append(head)
        leads_out = dict.fromkeys(range(len(members)), FAILS) | {TERMINAL: WORKS}

        def any_onward(tail: int) -> int:
            return self.at_least(1, [leads_out[head] for head in heads.get(tail, [])] or [FAILS])

        before = None
        while leads_out != before:
            before = dict(leads_out)
            for tail in reversed(range(len(members))):
                leads_out[tail] = self._choose(members[tail], any_onward(tail), FAILS)
        return any_onward(TERMINAL)

    def reachable(self, root: int) -> list[int]:
        """The nodes that a function needs, without the two ends, last variable first."""
        found, waiting = {FAILS, WORKS}, [root]
        while waiting:
            if (number := waiting.pop()) not in found:
                found.add(number)
                waiting += self.nodes[number][1:]
        if len(found) > MOST_NODES:
            raise DiagramTooLarge
        return sorted(found - {FAILS, WORKS}, key=lambda number: (-self.nodes[number][0], number))

    def _choose(self, condition: int, then: int, otherwise: int) -> int:
        """If-then-else. A task with a variable joins the two answers that were found for it."""
        answers: list[int] = []
        tasks: list[tuple[tuple[int, int, int], int | None]]
        tasks = [((condition, then, otherwise), None)]
        self._step()
        while tasks:
            question, variable = tasks.pop()
            condition, then, otherwise = question
            if variable is not None:
                answers[-2:] = [self._node(variable, *answers[-2:])]
                self._chosen[question] = answers[-1]
            elif condition == WORKS or then == otherwise:
                answers.append(then)
            elif condition == FAILS:
                answers.append(otherwise)
            elif (then, otherwise) == (WORKS, FAILS):
                answers.append(condition)
            elif question in self._chosen:
                answers.append(self._chosen[question])
            else:
                self._step()
                first = min(self.nodes[number][0] for number in question)
                a, b, c = (self._branches(number, first) for number in question)
                tasks += (question, first), ((a[1], b[1], c[1]), None), ((a[0], b[0], c[0]), None)
        return answers[0]

    def _branches(self, number: int, variable: int) -> tuple[int, int]:
        node = self.nodes[number]
        return node[1:] if node[0] == variable else (number, number)

    def _node(self, variable: int, if_works: int, if_failed: int) -> int:
        if if_works == if_failed:
            return if_works
        node = (variable, if_works, if_failed)
        if node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
        return self._numbers[node]

    def _step(self) -> None:
        self._steps += 1
        if self._steps > MOST_STEPS:
            raise DiagramTooLarge
