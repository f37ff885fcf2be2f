"""Who left between rounds, and whether they had thought differently."""

from collections.abc import Iterable, Iterator, Mapping
from statistics import fmean
from typing import Any

import scipy

from calculations.methods.permutation import holm
from surveys.analysis.responses import Responses, Seat
from surveys.analysis.results import Attrition, LeaverComparison, Turnout
from surveys.rules import SMALLEST_GROUP

SeatsByRound = Mapping[int, Mapping[str, Seat]]


def analyse_attrition(number: int, seats: SeatsByRound, earlier: Iterable[Responses]) -> Attrition:
    stayed = _answered(seats[number])
    previous = [each for each in earlier if each.question.round.number == number - 1]
    comparisons = [comparison for each in previous for comparison in _compare(each, stayed)]
    corrected = holm([comparison["p"] for comparison in comparisons])
    return Attrition(
        turnout=[row for each in range(1, number + 1) for row in _turnout(each, seats)],
        leavers=[
            LeaverComparison(**comparison, p_holm=p)
            for comparison, p in zip(comparisons, corrected, strict=True)
        ],
    )


def _answered(seats: Mapping[str, Seat]) -> set[str]:
    return {person for person, seat in seats.items() if seat.answered}


def _turnout(number: int, seats: SeatsByRound) -> Iterator[Turnout]:
    now = seats.get(number, {})
    before = seats.get(number - 1, {}) if number > 1 else now
    answered, had_answered = _answered(now), _answered(before)
    group_of = {person: seat.group for person, seat in {**before, **now}.items()}
    groups = sorted(set(group_of.values()))
    for group in [None, *groups] if len(groups) > 1 else [None]:
        members = {person for person in group_of if group in (None, group_of[person])}
        yield Turnout(
            round=number,
            group=group,
            invited=len(members & now.keys()),
            answered=len(members & answered),
            left=len(members & (had_answered - answered)),
            joined=len(members & (answered - had_answered)),
        )


def _compare(responses: Responses, stayed: set[str]) -> Iterator[dict[str, Any]]:
    question = responses.question
    of_leavers = [value for person, value in responses.values.items() if person not in stayed]
    of_stayers = [value for person, value in responses.values.items() if person in stayed]
    if not (of_leavers and of_stayers):
        return
    stayers = question.item_type.series(question, of_stayers)
    for option, left in question.item_type.series(question, of_leavers).items():
        others = stayers[option]
        shown = min(len(left), len(others)) >= SMALLEST_GROUP
        all_alike = len({*left, *others}) == 1
        yield {
            "key": question.key,
            "option": option,
            "left": len(left),
            "stayed": len(others),
            "left_mean": fmean(left) if shown else None,
            "stayed_mean": fmean(others) if shown else None,
            "p": 1.0 if all_alike else float(scipy.stats.mannwhitneyu(left, others).pvalue),
        }
