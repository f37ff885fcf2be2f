"""What the verbs guarantee of a study, checked on one that came from a file."""

from django.utils.translation import gettext as _

from calculations.errors import InputError
from calculations.schema import Inputs
from calculations.time_zones import time_zones
from surveys.analysis.rounds import result_of
from surveys.changes import clean_names
from surveys.device import Device
from surveys.item_types.base import as_number
from surveys.limits import MOST_GROUPS, MOST_ITEMS, MOST_OPTIONS, MOST_PANELISTS
from surveys.models import Answer, Round, Study, Wording
from surveys.rules import Rules


class FrozenSection(Inputs):
    title: str
    description: str
    groups: list[str]


def check_study(study: Study) -> None:
    rounds = list(study.rounds.select_related("analysis"))
    _require(study.timezone in time_zones(), "timezone")
    _require(study.items.count() <= MOST_ITEMS, "items")
    _require(study.panelists.count() <= MOST_PANELISTS, "panelists")
    _require([round.number for round in rounds] == list(range(1, len(rounds) + 1)), "rounds")
    _require(all(isinstance(event.changes, dict) for event in study.events.all()), "history")
    for section in study.sections.all():
        clean_names(section.groups, "groups", most=MOST_GROUPS)
    for item in study.items.all():
        _check_wording(item, Rules.parse(study.rules))
    for facts in (study.device, *(round.device for round in rounds)):
        if facts is not None:
            Device.parse(facts)
    Rules.parse(study.rules)
    for round in rounds:
        _check_round(round)


def _check_round(round: Round) -> None:
    rules = Rules.parse(round.rules)
    sections = [FrozenSection.parse(section) for section in round.sections]
    clean_names(round.standing, "standing", most=MOST_ITEMS)
    clean_names(round.postponed, "postponed", most=MOST_ITEMS)
    for true_value in round.true_values.values():
        as_number(true_value)
    questions = {question.pk: question for question in round.questions.all()}
    for question in questions.values():
        _check_wording(question, rules)
        _require(question.section < len(sections), question.key)
    if result := result_of(round):
        _require(result.items.keys() == {each.key for each in questions.values()}, "result")
    values = Answer.objects.filter(question__round=round, value__isnull=False)
    for question_id, value in values.values_list("question", "value").iterator(5000):
        question = questions[question_id]
        question.item_type.clean(question, value)
        _require(not isinstance(value, list), question.key)  # lists are taken, but not stored


def _check_wording(wording: Wording, rules: Rules) -> None:
    clean_names(wording.options, "options", most=MOST_OPTIONS)
    wording.item_type.complete(wording)
    if rule := rules.rule_for(wording):
        wording.item_type.check_rule(wording, rule)


def _require(holds: bool, place: str) -> None:
    if not holds:
        raise InputError(_("does not fit the rest of the study"), place)
