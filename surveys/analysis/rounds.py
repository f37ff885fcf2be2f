from typing import Any

from calculations import __version__
from surveys.analysis.attrition import analyse_attrition
from surveys.analysis.device import DevicePanel, analyse_device
from surveys.analysis.recommendation import recommend
from surveys.analysis.responses import last_asked, load_responses, load_seats
from surveys.analysis.results import RoundResult
from surveys.analysis.sections import analyse_section
from surveys.device import Device
from surveys.models import Analysis, Round
from surveys.rules import Rules


def analyse_round(round: Round, seed: int) -> RoundResult:
    """Reads only what closed rounds froze, so it gives the same result whenever it runs."""
    rules = Rules.parse(round.rules)
    asked = load_responses(list(round.questions.all()))
    earlier = load_responses(last_asked(round.study_id, before=round.number).values())
    seats = load_seats(round)
    panel = seats[round.number]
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

    forecast = None
    if round.device:
        standing = {key: earlier[key] for key in round.standing if key in earlier}
        weights = {p: seat.weight for number in sorted(seats) for p, seat in seats[number].items()}
        experts = DevicePanel(Device.parse(round.device), standing | asked, weights, rules.average)
        forecast = analyse_device(experts, standing=list(standing), seed=seed)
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
        sections=sections,
        attrition=attrition,
        forecast=forecast,
    )


def compute_result(analysis: Analysis) -> dict[str, Any]:
    return {"result": analyse_round(analysis.round, analysis.seed).to_document()}


def result_of(round: Round) -> RoundResult | None:
    return RoundResult.model_validate(round.result) if round.result else None
