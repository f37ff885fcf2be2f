"""Load closed rounds' answers, in a fixed number of queries."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from surveys.models import Answer, Participant, Question, Round
from surveys.models.panel import pseudonym


@dataclass
class Responses:
    """The answers to one question, by pseudonym, in the panel's order."""

    question: Question
    values: dict[str, Any] = field(default_factory=dict)
    dont_know: set[str] = field(default_factory=set)

    @property
    def people(self) -> set[str]:
        return self.values.keys() | self.dont_know

    def of(self, people: Collection[str]) -> Responses:
        values = {person: value for person, value in self.values.items() if person in people}
        return Responses(self.question, values, self.dont_know.intersection(people))


def load_responses(questions: Collection[Question]) -> dict[str, Responses]:
    """By key."""
    loaded = {question.pk: Responses(question) for question in questions}
    answers = Answer.objects.given().filter(question__in=questions).order_by("panelist__number")
    rows = answers.values_list("question", "panelist__number", "value", "dont_know")
    for question, number, value, dont_know in rows.iterator(5000):
        if dont_know:
            loaded[question].dont_know.add(pseudonym(number))
        else:
            loaded[question].values[pseudonym(number)] = value
    return {responses.question.key: responses for responses in loaded.values()}


def last_asked(study_id: int, *, before: int | None = None) -> dict[str, Question]:
    """For each key, its question in the latest closed round that asked it."""
    questions = Question.objects.filter(round__study=study_id, round__closed_at__isnull=False)
    if before is not None:
        questions = questions.filter(round__number__lt=before)
    in_order = questions.select_related("round").order_by("round__number", "position")
    return {question.key: question for question in in_order}


@dataclass(frozen=True)
class Seat:
    group: str
    weight: float
    answered: bool


def load_seats(round: Round) -> dict[int, dict[str, Seat]]:
    """Who was on the panel in each round up to this one, by round number and pseudonym."""
    answers = Answer.objects.given().filter(question__round__study=round.study_id)
    answered = set(answers.values_list("question__round", "panelist").distinct())
    rows = Participant.objects.filter(round__study=round.study_id, round__number__lte=round.number)
    seats: dict[int, dict[str, Seat]] = defaultdict(dict)
    for round_id, number, panelist, person, group, weight in rows.order_by(
        "panelist__number"
    ).values_list("round", "round__number", "panelist", "panelist__number", "group", "weight"):
        seats[number][pseudonym(person)] = Seat(group, weight, (round_id, panelist) in answered)
    return seats
