"""A study's method and course in words: what the reporting guidelines CREDES and ACCORD ask for."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from calculations.language import format_number
from calculations.methods.consensus import Rule
from surveys.analysis.results import RoundResult
from surveys.item_types import ITEM_TYPES
from surveys.models import Question, Round, Wording
from surveys.phrases import AVERAGES, describe_rule
from surveys.rules import Rules


def rules_in_words(rules: Rules, items: Iterable[Wording], *, is_device: bool) -> list[str]:
    in_use = {item.type for item in items} or set(rules.consensus)
    lines = [
        _("{subject}: consensus when {rule}.").format(
            subject=_(ITEM_TYPES[name].label), rule=describe_rule(rule)
        )
        for name, rule in rules.consensus.items()
        if name in in_use
    ]
    lines += [
        _("{subject}: consensus when {rule}.").format(
            subject=item.key, rule=describe_rule(Rule.parse(item.rule))
        )
        for item in items
        if item.rule and Rule.parse(item.rule) != rules.consensus[item.type]
    ]
    if in_use & {"rating", "choice"}:
        counted = _("“Don't know” counts in the denominator of shares.")
        lines.append(counted if rules.count_dont_know else _("“Don't know” is left out of shares."))
    stopping = _(
        "A verdict needs {fewest} answers. The study stops when every item is in consensus, when "
        "no more than {percent}% change their answer on each of the others, or after round "
        "{last}. Tests are at the level {level}."
    )
    lines.append(
        stopping.format(
            fewest=rules.fewest_answers,
            percent=format_number(100 * rules.stable_share),
            last=rules.planned_rounds,
            level=format_number(rules.significance),
        )
    )
    if is_device:
        lines.append(
            _("The forecast uses the experts' {average}.").format(average=AVERAGES[rules.average])
        )
    if any(item.item_type.is_range for item in items):
        ranges = _(
            "Ranges are the 5%, 95% and 50% points, asked in that order. Consensus is judged on "
            "the last. Their distributions are pooled as a {average}; feedback uses equal weights."
        )
        pooling = "mean" if rules.average == "median" else rules.average
        lines.append(ranges.format(average=AVERAGES[pooling]))
    return lines


class Step(NamedTuple):
    """A round in the flow chart, and what changed on the way into it."""

    round: Round
    result: RoundResult | None
    asked: int
    agreed: int
    added: list[Question]
    reworded: list[tuple[Question, Question]]
    settled: list[Question]
    dropped: list[Question]


def course_of(rounds: Sequence[Round], results: Mapping[int, RoundResult]) -> list[Step]:
    steps = []
    last_wording: dict[str, Question] = {}
    in_play: set[str] = set()
    previous: set[str] = set()
    for round in rounds:
        asked = {question.key: question for question in round.questions.all()}
        result = results.get(round.number)
        pairs = [(last_wording[key], now) for key, now in asked.items() if key in last_wording]
        gone = {key: then for key, then in last_wording.items() if key in in_play - asked.keys()}
        steps.append(
            Step(
                round=round,
                result=result,
                asked=len(asked),
                agreed=sum(bool(i.verdict.consensus) for i in result.items.values())
                if result
                else 0,
                added=[
                    now for key, now in asked.items() if last_wording and key not in last_wording
                ],
                reworded=[(then, now) for then, now in pairs if now.differences_from(then)],
                settled=[
                    then for key, then in gone.items() if key in round.standing and key in previous
                ],
                dropped=[then for key, then in gone.items() if key not in round.standing],
            )
        )
        last_wording |= asked
        previous, in_play = set(asked), {*asked, *round.standing}
    return steps


def make_up(rounds: Sequence[Round]) -> list[tuple[str, int]]:
    """How many were ever on the panel from each group, by their last group."""
    seats = {seat.panelist_id: seat.group for round in rounds for seat in round.participants.all()}
    return sorted(Counter(seats.values()).items())
