from collections.abc import Mapping
from typing import Any

from calculations import __version__
from calculations.language import gettext_noop as N_
from calculations.schema import Note
from surveys.analysis.attrition import SeatsByRound, analyse_attrition
from surveys.analysis.device import DevicePanel, analyse_device
from surveys.analysis.items import analyse_item
from surveys.analysis.recommendation import recommend
from surveys.analysis.responses import Responses, last_asked, load_responses, load_seats
from surveys.analysis.results import RoundResult, SectionResult, StandingRange
from surveys.analysis.sections import analyse_section
from surveys.analysis.weighting import PanelWeights, score_panel, study_pool
from surveys.device import Device
from surveys.models import Analysis, Round
from surveys.rules import Rules


def analyse_round(round: Round, seed: int) -> RoundResult:
    """Reads only what closed rounds froze, so it gives the same result whenever it runs."""
    rules = Rules.parse(round.rules)
    asked, earlier, standing = load_answers(round)
    seats = load_seats(round)
    panel, given = seats[round.number], latest_weights(seats)
    weights = PanelWeights(rules.average, given, score_panel(round, standing | asked, given))
    sections = [
        analyse_section(
            section["title"],
            [each for each in asked.values() if each.question.section == index],
            earlier=earlier,
            seats=panel,
            rules=rules,
            seed=seed,
        )
        for index, section in enumerate(round.sections)
    ]
    attrition = analyse_attrition(round.number, seats, earlier.values())
    items = [item for section in sections for item in section.items]
    # An item that was only left out of this round is still an open question.
    items += [
        analyse_item(standing[key], None, rules, seed) for key in round.postponed if key in standing
    ]

    forecast = None
    if round.device:
        experts = DevicePanel(Device.parse(round.device), standing | asked, weights)
        forecast = analyse_device(experts, standing=list(standing), seed=seed)
    pools = {key: study_pool(each, weights, seed) for key, each in (standing | asked).items()}
    return RoundResult(
        round=round.number,
        version=__version__,
        seed=seed,
        rules=round.rules,
        invited=len(panel),
        answered=sum(seat.answered for seat in panel.values()),
        recommendation=recommend(
            number=round.number, items=items, attrition=attrition, rules=rules
        ),
        sections=[_with_pools(section, pools) for section in sections],
        standing_ranges=[
            StandingRange(key=key, text=each.question.text, unit=each.question.unit, **pools[key])
            for key, each in standing.items()
            if pools[key]
        ],
        attrition=attrition,
        forecast=forecast,
        weights=weights.scores,
        weighting_notes=_fallback_notes(
            weights, {key: each for key, each in (standing | asked).items() if pools[key]}
        ),
    )


def load_answers(round: Round) -> tuple[dict[str, Responses], ...]:
    """By key: this round's, the last ones before it, and those of the latter that still stand."""
    earlier = load_responses(last_asked(round.study_id, before=round.number).values())
    standing = {key: earlier[key] for key in round.standing if key in earlier}
    return load_responses(list(round.questions.all())), earlier, standing


def latest_weights(seats: SeatsByRound) -> dict[str, float]:
    return {p: seat.weight for number in sorted(seats) for p, seat in seats[number].items()}


def compute_result(analysis: Analysis) -> dict[str, Any]:
    return {"result": analyse_round(analysis.round, analysis.seed).to_document()}


def result_of(round: Round) -> RoundResult | None:
    return RoundResult.model_validate(round.result) if round.result else None


def _with_pools(section: SectionResult, pools: Mapping[str, dict[str, Any]]) -> SectionResult:
    items = [item.model_copy(update=pools[item.key]) for item in section.items]
    return section.model_copy(update={"items": items})


def _fallback_notes(weights: PanelWeights, ranges: Mapping[str, Responses]) -> list[Note]:
    template = N_(
        "The study's weighting gives no weight to anyone who answered {keys}. There, global "
        "weights with no cut-off are used, or failing those, equal ones."
    )
    keys = [key for key, each in ranges.items() if weights.falls_back(each.values)]
    return [Note.of(template, keys=", ".join(keys))] if keys else []
