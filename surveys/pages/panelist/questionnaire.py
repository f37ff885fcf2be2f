"""A round's form for one panelist."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from django.db import transaction

from calculations.errors import StateError
from surveys.analysis.responses import last_asked
from surveys.answering import answers_of, save_answers
from surveys.feedback import feedback_for
from surveys.models import Panelist, Question, Round
from surveys.pages.panelist.entries import Content, Entry


@dataclass
class Questionnaire:
    panelist: Panelist
    round: Round
    questions: list[Question]
    with_feedback: bool = True
    refusal: str = ""
    """Why nothing could be saved."""

    def __post_init__(self) -> None:
        earlier = (
            last_asked(self.round.study_id, before=self.round.number) if self.with_feedback else {}
        )
        self._feedback = feedback_for(self.panelist, self.questions, earlier)
        self._load()

    def _load(self) -> None:
        stored = answers_of(self.panelist, self.questions)
        self.entries = [
            Entry(question, Content.of(stored.get(question.pk)), self._feedback.get(question.key))
            for question in self.questions
        ]

    @property
    def sections(self) -> list[dict[str, Any]]:
        by_section = groupby(
            zip(self.questions, self.entries, strict=True), lambda pair: pair[0].section
        )
        return [
            self.round.sections[index] | {"entries": [entry for _question, entry in pairs]}
            for index, pairs in by_section
        ]

    def submit(self, form: Mapping[str, str], *, was_edited: bool) -> None:
        """Save each entry that can be saved. The others keep what was typed, and say why."""
        try:
            with transaction.atomic():
                # Two tabs must not both find the stored answer unchanged.
                self.panelist.refresh_from_db(
                    from_queryset=Panelist.objects.select_for_update(no_key=True)
                )
                self._load()
                sent = [entry for entry in self.entries if f"{entry.key}.seen" in form]
                taken = [(entry, entry.take(form, was_edited=was_edited)) for entry in sent]
                changed = [(entry, content) for entry, content in taken if content is not None]
                save_answers(
                    self.panelist,
                    answers={entry.key: content.value for entry, content in changed},
                    comments={entry.key: content.comment for entry, content in changed},
                    dont_know=[entry.key for entry, content in changed if content.dont_know],
                    round_number=self.round.number,
                )
        except StateError as error:
            self.refusal = str(error)
        else:
            for entry, content in changed:
                entry.mark_stored(content)


def progress_through(entries: list[Entry]) -> dict[str, int]:
    """Free text is optional, so it counts only where nothing else is asked."""
    counted = [entry for entry in entries if entry.question.type != "text"] or entries
    answered = sum(entry.stored.is_given for entry in counted)
    return {"answered": answered, "asked": len(counted), "left": len(counted) - answered}
