"""How far each panelist has come in a round."""

from collections import Counter, defaultdict
from collections.abc import Mapping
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
        return 0 < self.asked <= self.answered


def progress_of(round: Round) -> list[Progress]:
    """Free text is optional, so it counts only where a round asks nothing else."""
    questions = list(round.questions.all())
    counted = [question for question in questions if question.type != "text"] or questions
    per_section = Counter(question.section for question in counted)
    answers = Answer.objects.given().filter(question__in=counted)
    given: dict[int, dict[int, int]] = defaultdict(dict)
    saved_at: dict[int, datetime] = {}
    totals = answers.values_list("panelist", "question__section").annotate(
        Count("id"), Max("saved_at")
    )
    for panelist_id, section, count, latest in totals:
        given[panelist_id][section] = count
        saved_at[panelist_id] = max(latest, saved_at.get(panelist_id, latest))
    letters = {letter.panelist_id: letter for letter in round.letters.all()}

    def within_reach(counts: Mapping[int, int], panelist: Panelist) -> int:
        return sum(
            n for section, n in counts.items() if round.section_is_for(section, panelist.group)
        )

    return [
        Progress(
            panelist=panelist,
            answered=within_reach(given[panelist.pk], panelist),
            asked=within_reach(per_section, panelist),
            last_saved_at=saved_at.get(panelist.pk),
            last_letter=letters.get(panelist.pk),
        )
        for panelist in round.study.panelists.all()
        if not panelist.withdrawn_at or panelist.pk in saved_at
    ]
