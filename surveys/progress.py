"""How far each panelist has come in a round."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Count, Max

from surveys.models import Answer, Letter, Panelist, Round


@dataclass(frozen=True)
class Progress:
    panelist: Panelist
    answered: int
    asked: int
    last_saved_at: datetime | None
    last_letter: Letter | None

    @property
    def has_finished(self) -> bool:
        return self.answered >= self.asked


def progress_of(round: Round) -> list[Progress]:
    """Free text is optional, so it counts only where a round asks nothing else."""
    questions = list(round.questions.all())
    counted = [question for question in questions if question.type != "text"] or questions
    per_section = Counter(question.section for question in counted)
    answers = Answer.objects.given().filter(question__in=counted).values("panelist")
    given = {row["panelist"]: row for row in answers.annotate(n=Count("id"), at=Max("saved_at"))}
    letters = {letter.panelist_id: letter for letter in round.letters.all()}
    return [
        Progress(
            panelist=panelist,
            answered=given.get(panelist.pk, {}).get("n", 0),
            asked=sum(n for s, n in per_section.items() if round.section_is_for(s, panelist.group)),
            last_saved_at=given.get(panelist.pk, {}).get("at"),
            last_letter=letters.get(panelist.pk),
        )
        for panelist in round.study.panelists.all()
        if not panelist.withdrawn_at or panelist.pk in given
    ]
