"""Save what a panelist answers."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.errors import InputError, Problem, StateError
from surveys.changes import collecting, refuse
from surveys.item_types.text import clean_words
from surveys.models import Answer, Panelist, Question, Round
from surveys.rounds import hold_open


def round_to_answer(panelist: Panelist) -> Round:
    if panelist.withdrawn_at:
        raise StateError(_("You have withdrawn from this study."))
    if round := panelist.study.open_round:
        return round
    raise StateError(_("No round is open, so nothing was saved."))


def answers_of(panelist: Panelist, questions: Collection[Question]) -> dict[int, Answer]:
    """By the id of the question."""
    answers = Answer.objects.filter(panelist=panelist, question__in=questions)
    return {answer.question_id: answer for answer in answers}


@transaction.atomic
def save_answers(
    panelist: Panelist,
    *,
    answers: Mapping[str, Any] | None = None,
    comments: Mapping[str, Any] | None = None,
    dont_know: Collection[str] = (),
    round_number: int | None = None,
) -> dict[str, Answer]:
    """Save all of it, or nothing. A value of `None` takes an answer back.

    With `round_number`, answers meant for a round that has closed cannot land in the next.
    """
    round = round_to_answer(panelist)
    if round_number not in (None, round.number):
        raise StateError(_("Round {number} is not open.").format(number=round_number))
    if panelist.must_consent:
        raise StateError(_("Please give your consent first."))
    keys = {*(answers or ()), *(comments or ()), *dont_know}
    questions = {question.key: question for question in round.questions_for(panelist.group, keys)}
    hold_open(round)
    stored = answers_of(panelist, questions.values())
    changed: dict[str, Answer] = {}

    def answer_to(key: str) -> Answer:
        if key not in questions:
            raise InputError(_("is not among your items in this round"))
        question = questions[key]
        blank = Answer(question=question, panelist=panelist)
        return changed.setdefault(key, stored.get(question.pk, blank))

    problems: list[Problem] = []
    for key, value in (answers or {}).items():
        with collecting(problems, f"answers.{key}"):
            answer, question = answer_to(key), questions[key]
            answer.value = None if value is None else question.item_type.clean(question, value)
            answer.dont_know = False
    for key in dont_know:
        with collecting(problems, f"dont_know.{key}"):
            if (answers or {}).get(key) is not None:
                raise InputError(_("has both a value and “don't know”"))
            answer = answer_to(key)
            answer.value, answer.dont_know = None, True
    for key, comment in (comments or {}).items():
        with collecting(problems, f"comments.{key}"):
            answer_to(key).comment = clean_words("" if comment is None else comment)
    refuse(problems)
    store(changed.values(), imported=False)
    return changed


def store(answers: Iterable[Answer], *, imported: bool) -> None:
    """Insert or update, in one statement. The caller holds the round open."""
    answers = list(answers)
    for answer in answers:
        answer.pk, answer.imported, answer.saved_at = None, imported, timezone.now()
    Answer.objects.bulk_create(
        answers,
        batch_size=5000,
        update_conflicts=True,
        unique_fields=["question", "panelist"],
        update_fields=["value", "dont_know", "comment", "imported", "saved_at"],
    )
