"""What a panelist is shown of earlier rounds: the group's answers, and nobody's identity."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from calculations.schema import Result
from surveys.analysis.items import summarise
from surveys.analysis.responses import last_asked, load_responses
from surveys.analysis.results import DeviceResult
from surveys.changes import Action, record
from surveys.item_types.base import Summary
from surveys.models import Analysis, Answer, Panelist, Question, Study
from surveys.rules import SMALLEST_GROUP, Rules


class OwnAnswer(Result):
    value: Any
    dont_know: bool
    comment: str
    far_from_the_rest: bool


class Feedback(Result):
    """On one item, from the last round that asked it."""

    round: int
    own: OwnAnswer | None
    group: Summary | None
    """Null when fewer than three answered."""
    comments: list[str]
    """With the answers to a free-text item. In alphabetical order, which points to no one."""
    earlier_wording: dict[str, Any]
    """What has been reworded since, as it was then."""
    is_comparable: bool
    """False once the unit, the scale or the options have changed."""
    question: SkipJsonSchema[Any] = Field(exclude=True)


def feedback_for(
    panelist: Panelist, questions: Collection[Question], earlier: dict[str, Question]
) -> dict[str, Feedback]:
    """By key, for those of the questions that `earlier` (see `last_asked`) has."""
    pairs = [(now, earlier[now.key]) for now in questions if now.key in earlier]
    sources = [then for _now, then in pairs]
    own = {a.question_id: a for a in panelist.answers.filter(question__in=sources)}
    findings, words = _findings(sources), _words(sources)
    feedback = {}
    for now, then in pairs:
        summary, answer = Summary.model_validate(findings[then.pk]), own.get(then.pk)
        flagged = {flag["panelist"] for flag in findings[then.pk].get("flagged", [])}
        feedback[now.key] = Feedback(
            round=then.round.number,
            own=answer
            and OwnAnswer(
                value=answer.value,
                dont_know=answer.dont_know,
                comment=answer.comment,
                far_from_the_rest=panelist.pseudonym in flagged,
            ),
            group=summary if summary.n >= SMALLEST_GROUP else None,
            comments=sorted(words[then.pk], key=str.casefold),
            earlier_wording={name: getattr(then, name) for name in now.differences_from(then)},
            is_comparable=now.is_comparable_with(then),
            question=then,
        )
    return feedback


def final_questions(panelist: Panelist) -> dict[str, Question]:
    """The last asking of each item that was for this panelist and has not been dropped."""
    dropped = set(panelist.study.items.filter(state="dropped").values_list("key", flat=True))
    return {
        key: question
        for key, question in last_asked(panelist.study_id).items()
        if key not in dropped and question.round.section_is_for(question.section, panelist.group)
    }


def revealed_true_values(study: Study, keys: Collection[str]) -> dict[str, float]:
    """None until the study is finished, and none of a seed that could still get first answers."""
    if not study.finished_at:
        return {}
    answered = study.items.filter(key__in=keys, questions__answers__value__isnull=False)
    return answered.true_values()


def forecast_for_panel(forecast: DeviceResult) -> DeviceResult | None:
    """The mean of one or two experts is their answer, and they are easily known by their role."""
    if min(len(forecast.mechanics_experts), len(forecast.electronics_experts)) < SMALLEST_GROUP:
        return None
    elements = [each for each in forecast.elements if each.answers not in range(1, SMALLEST_GROUP)]
    return forecast.model_copy(update={"elements": elements})


@transaction.atomic
def hide_words(answer: Answer, *, by: User, hidden: bool = True) -> None:
    """Keep a comment or a free-text answer out of the feedback. No figure changes."""
    Answer.objects.filter(pk=answer.pk).update(hidden=hidden)
    answer.hidden = hidden
    action = Action.COMMENT_HIDDEN if hidden else Action.COMMENT_SHOWN
    record(answer.panelist.study, by, action, answer)


def with_words() -> Q:
    """Selects the answers that have a comment or free text."""
    return ~Q(comment="") | Q(question__type="text", value__isnull=False)


def _findings(questions: list[Question]) -> dict[int, dict[str, Any]]:
    analyses = Analysis.objects.filter(round__in={question.round_id for question in questions})
    stored = {
        (round_id, item["key"]): item
        for round_id, result in analyses.values_list("round", "result")
        for section in (result["sections"] if result else [])
        for item in section["items"]
    }
    # The next round may open before a worker has analysed the last one.
    waiting = [each for each in questions if (each.round_id, each.key) not in stored]
    for key, responses in load_responses(waiting).items():
        round = responses.question.round
        stored[round.pk, key] = summarise(responses, Rules.parse(round.rules), 0).to_document()
    return {question.pk: stored[question.round_id, question.key] for question in questions}


def _words(questions: list[Question]) -> dict[int, list[str]]:
    answers = Answer.objects.filter(with_words(), question__in=questions, hidden=False)
    words: dict[int, list[str]] = defaultdict(list)
    for question, kind, value, comment in answers.values_list(
        "question", "question__type", "value", "comment"
    ):
        words[question] += [text for text in (kind == "text" and value, comment) if text]
    return words
