"""Answers, in the forms that the import reads back. Names are added only on request."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from calculations.tables.sheets import Sheet
from surveys.importing.items import HEADERS, write_names
from surveys.importing.layout import DONT_KNOW, PSEUDONYM, Target, targets_of
from surveys.links import link_for
from surveys.models import Answer, Question, Round, Study


def wide_sheet(round: Round, *, names: bool) -> Sheet:
    """A row per panelist."""
    questions = {question.pk: question for question in round.questions.all()}
    people = _people(round, names)
    cells: dict[int, dict[Target, Any]] = defaultdict(dict)
    for answer in Answer.objects.filter(question__round=round).iterator(5000):
        question = questions[answer.question_id]
        for part, cell in _cells(question, answer).items():
            cells[answer.panelist_id][Target(question.key, part)] = cell
    used = set().union(*cells.values())
    columns = [
        target
        for question in questions.values()
        for target in targets_of(question)
        if target.part is not None or target in used
    ]
    rows = [
        [*person, *(cells[panelist].get(target) for target in columns)]
        for panelist, person in people.items()
        if cells.get(panelist)
    ]
    return Sheet(str(round), [*_person_header(names), *map(str, columns)], rows)


def long_sheet(study: Study, *, names: bool) -> Sheet:
    """A row per answer, or per part of one, over all rounds."""
    header = ["round", *_person_header(names), "item", "option", "value", "comment"]
    rows = [row for round in study.rounds.all() for row in _long_rows(round, names)]
    return Sheet(_("Answers"), header, rows)


def items_sheet(study: Study) -> Sheet:
    rows = []
    for item in study.items.select_related("section"):
        cells = item.wording() | {
            "options": write_names(item.options),
            "rule": item.rule and json.dumps(item.rule),
            "state": item.state,
            "groups": write_names(item.section.groups),
            "section": item.section.title,
            "true_value": item.true_value,
        }
        rows.append([cells[name] for name in HEADERS])
    return Sheet(_("Items"), list(HEADERS), rows)


def links_sheet(study: Study) -> Sheet:
    rows = [
        [panelist.email, panelist.name, panelist.group, panelist.weight, link_for(panelist)]
        for panelist in study.panelists.filter(withdrawn_at=None)
    ]
    return Sheet(_("Panel"), ["email", "name", "group", "weight", "link"], rows)


def as_records(sheet: Sheet) -> list[dict[str, Any]]:
    return [dict(zip(sheet.header, row, strict=True)) for row in sheet.rows]


def _long_rows(round: Round, names: bool) -> Iterator[list[Any]]:
    questions = {question.pk: question for question in round.questions.all()}
    people = _people(round, names)
    answers = Answer.objects.filter(question__round=round)
    for answer in answers.order_by("panelist__number", "question__position").iterator(5000):
        question = questions[answer.question_id]
        cells = _cells(question, answer)
        comment = cells.pop(None, None)
        for part, cell in (cells or ({"": None} if comment else {})).items():
            yield [round.number, *people[answer.panelist_id], question.key, part, cell, comment]
            comment = None


def _cells(question: Question, answer: Answer) -> dict[str | None, Any]:
    cells: dict[str | None, Any] = {}
    parts = question.item_type.parts(question)
    if answer.dont_know:
        cells.update(dict.fromkeys(parts, DONT_KNOW))
    elif answer.value is not None:
        by_part = question.item_type.split(question, answer.value)
        cells.update({part: by_part[part] for part in parts})
    return cells | ({None: answer.comment} if answer.comment else {})


def _person_header(names: bool) -> list[str]:
    named = ["panelist name", "panelist email"] if names else []
    return [PSEUDONYM, *named, "panelist group", "panelist weight"]


def _people(round: Round, names: bool) -> dict[int, list[Any]]:
    seats = {seat.panelist_id: seat for seat in round.participants.all()}
    people = {}
    for panelist in round.study.panelists.all():
        then = seats.get(panelist.pk, panelist)
        named = [panelist.name, panelist.email] if names else []
        people[panelist.pk] = [panelist.pseudonym, *named, then.group, then.weight]
    return people
