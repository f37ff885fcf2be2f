"""Arrange stored results for reading."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from django.utils.translation import gettext as _

from calculations.charts import MUTED, Chart
from calculations.kinds import module_weights
from calculations.methods.concordance import RaterAgreement
from surveys.analysis.results import ItemResult, RoundResult, SectionResult
from surveys.analysis.rounds import result_of
from surveys.models import Question, Round
from surveys.pages import pictures

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_APART = 5
MOST_LINES = 7


def results_of(rounds: Iterable[Round]) -> dict[int, RoundResult]:
    return {round.number: result for round in rounds if (result := result_of(round))}


class ItemFindings(NamedTuple):
    question: Question
    result: ItemResult
    convergence: pictures.Shape | None
    """The spread in each round, for an item that is one number and was asked more than once."""
    groups: list[ItemResult | None]


class SectionFindings(NamedTuple):
    result: SectionResult
    items: list[ItemFindings]
    apart: list[RaterAgreement]


Askings = dict[str, list[tuple[Question, ItemResult]]]


def _askings(round: Round, results: Mapping[int, RoundResult]) -> Askings:
    """By key, each analysed round's question and result, up to this round."""
    askings: Askings = defaultdict(list)
    items = {number: result.items for number, result in results.items() if number <= round.number}
    questions = Question.objects.filter(round__study=round.study_id, round__number__in=items)
    for question in questions.select_related("round").order_by("round__number", "position"):
        askings[question.key].append((question, items[question.round.number][question.key]))
    return askings


def standing_items(round: Round, results: Mapping[int, RoundResult]) -> list[ItemFindings]:
    """Those that were settled before this round, as they were last answered."""
    askings = _askings(round, results)
    return [
        ItemFindings(*askings[key][-1], _convergence(askings[key]), [])
        for key in round.standing
        if key in askings
    ]


def arrange(round: Round, results: Mapping[int, RoundResult]) -> list[SectionFindings]:
    askings = _askings(round, results)
    sections = []
    for section in results[round.number].sections:
        groups = [{item.key: item for item in group.items} for group in section.groups]
        findings = [
            ItemFindings(
                *askings[item.key][-1],
                _convergence(askings[item.key]),
                [g.get(item.key) for g in groups],
            )
            for item in section.items
        ]
        sections.append(SectionFindings(section, findings, _standing_apart(section)))
    return sections


def _convergence(askings: list[tuple[Question, ItemResult]]) -> pictures.Shape | None:
    latest = askings[-1][0]
    spreads = [
        (str(question.round), result.statistics)
        for question, result in askings
        if result.statistics and question.is_comparable_with(latest)
    ]
    return pictures.strips(latest, spreads) if len(spreads) > 1 else None


def _standing_apart(section: SectionResult) -> list[RaterAgreement]:
    """Those whose order has under half the panel's usual correlation with the others', or none."""
    rhos = sorted(
        (each.mean_spearman, n)
        for n, each in enumerate(section.concordance.per_rater)
        if each.mean_spearman is not None
    )
    if len(rhos) < 3:
        return []
    bar = max(0, rhos[len(rhos) // 2][0] / 2)
    return [section.concordance.per_rater[n] for rho, n in rhos[:MOST_APART] if rho < bar]


def study_charts(results: Iterable[RoundResult]) -> list[Chart]:
    """For the rounds given, in order."""
    lines: dict[str, dict[int, float]] = defaultdict(dict)
    line_of: dict[str, str] = {}  # by key: sections come, go and are renamed, but keep their items
    last = None
    for last in results:
        for section in last.sections:
            if section.concordance.w is not None:
                earlier = (line_of[key] for key in section.concordance_items if key in line_of)
                name = next((each for each in earlier if last.round not in lines[each]), None)
                name = name or _free_name(section.title, lines)
                lines[name][last.round] = section.concordance.w
                line_of |= dict.fromkeys(section.concordance_items, name)
    charts = []
    if any(len(line) > 1 for line in lines.values()):
        charts.append(
            Chart("agreement", _("Kendall W over the rounds"), partial(_draw_w, lines), 2.7)
        )
    if last and last.forecast and last.forecast.module_weights:
        charts += module_weights.charts(last.forecast.module_weights)
    return charts


def _free_name(title: str, taken: Mapping[str, Any]) -> str:
    number = len(taken) + 1
    if title and title not in taken:
        return title
    return f"{title} ({number})" if title else _("Section {number}").format(number=number)


def _draw_w(lines: Mapping[str, Mapping[int, float]], axes: Axes) -> None:
    shown: dict[str, Any] = dict(list(lines.items())[:MOST_LINES])
    drawn = [axes.plot(list(w), list(w.values()), "o-", clip_on=False)[0] for w in shown.values()]
    rounds = sorted({number for w in shown.values() for number in w})
    axes.set(
        ylim=(0, 1.02), xlim=(rounds[0] - 0.2, rounds[-1] + 0.2), xlabel=_("Round"), ylabel="W"
    )
    axes.set_xticks(rounds, [str(number) for number in rounds])
    axes.set_yticks([0, 0.3, 0.5, 0.7, 1])
    axes.grid(visible=False, axis="x")
    for level, word in ((0.3, _("weak")), (0.5, _("moderate")), (0.7, _("strong"))):
        axes.text(
            1,
            level,
            word,
            transform=axes.get_yaxis_transform(),
            ha="right",
            va="bottom",
            color=MUTED,
            size=8,
        )
    if len(shown) > 1:
        axes.legend(
            drawn, [name[:28] for name in shown], loc="lower left", bbox_to_anchor=(0, 1), ncols=2
        )
