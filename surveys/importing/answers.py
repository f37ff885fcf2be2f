"""Import a round's answers."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from calculations.errors import InputError, Problem
from calculations.methods.cooke.inputs import name_answer
from calculations.schema import Result
from calculations.tables import Table
from calculations.tables.limits import LISTED_PROBLEMS
from calculations.tables.notation import is_missing, read_rating
from calculations.tables.numbers import means_dont_know, refuse_number
from surveys.answering import store
from surveys.changes import Action, collecting, record, refuse
from surveys.importing.layout import DONT_KNOW, Cell, ImportSettings, Layout
from surveys.importing.people import panelists_by_row
from surveys.item_types.base import WHOLE
from surveys.item_types.text import clean_words
from surveys.models import Answer, Panelist, Question, Round
from surveys.rounds import hold_open

Parts = dict[str | None, Cell]


class ImportReport(Result):
    understood: str
    long: bool
    experts: int
    new_panelists: int
    answers: int
    replaced: int
    rows_of_other_rounds: int
    unused_columns: list[str]
    unanswered_items: list[str]


@transaction.atomic
def import_answers(
    round: Round, table: Table, settings: ImportSettings, *, by: User, dry_run: bool = False
) -> ImportReport:
    """An empty cell changes nothing. With `dry_run`, all is checked and nothing is stored."""
    round.study.lock()
    hold_open(round)
    questions = {question.key: question for question in round.questions.all()}
    layout = Layout(table, list(questions.values()), round.number, settings)
    problems = layout.problems
    panel_size = round.study.panelists.count()
    panelists = panelists_by_row(round.study, layout, by=by)
    stored = {
        (a.panelist_id, a.question_id): a for a in Answer.objects.filter(question__round=round)
    }

    readers = {key: cache(partial(_read_number, table, each)) for key, each in questions.items()}
    answers, replaced = [], 0
    for (panelist, key), parts in _gather(layout, panelists).items():
        question, first = questions[key], next(iter(parts.values()))
        old = stored.get((panelist.pk, question.pk), Answer(question=question, panelist=panelist))
        before = (old.value, old.dont_know, old.comment)
        try:
            _fill(old, question, parts, table, readers[key])
            if (old.value, old.dont_know, old.comment) != before:
                _check_may_answer(round, question, panelist, old, settings)
                replaced += old.pk is not None
                answers.append(old)
        except InputError as error:
            place = table.place(first.row, first.column)
            if question.item_type.is_range:  # the fault is seldom in the first of its cells
                expert = table.rows[first.row][layout.expert]
                place = f"{table.place(first.row)}, {name_answer(expert, key)}"
            problems += [Problem(each.place or place, each.cause) for each in error.problems]
    if len(problems) > LISTED_PROBLEMS:
        problems[LISTED_PROBLEMS:] = [Problem(table.name, _("further bad cells are not listed"))]
    refuse(problems)

    answered = {a.question_id for a in [*stored.values(), *answers] if a.is_given}
    report = ImportReport(
        understood=table.understood.describe(),
        long=layout.is_long,
        experts=len(set(panelists.values())),
        new_panelists=round.study.panelists.count() - panel_size,
        answers=len(answers),
        replaced=replaced,
        rows_of_other_rounds=len(table.rows) - len(layout.rows),
        unused_columns=layout.unused_columns,
        unanswered_items=[key for key, each in questions.items() if each.pk not in answered],
    )
    if dry_run:
        transaction.set_rollback(True)
    else:
        store(answers, imported=True)
        record(
            round.study, by, Action.ANSWERS_IMPORTED, round.number, {"answers": [0, len(answers)]}
        )
    return report


def _gather(layout: Layout, panelists: dict[int, Panelist]) -> dict[tuple[Panelist, str], Parts]:
    table, repeated = layout.table, layout.settings.repeated
    gathered: dict[tuple[Panelist, str], Parts] = defaultdict(dict)
    clashes = {}
    for row, panelist in panelists.items():
        for cell in layout.cells(row):
            parts = gathered[panelist, cell.target.key]
            earlier = parts.setdefault(cell.target.part, cell)
            if repeated == "last":
                parts[cell.target.part] = cell
            elif (
                not repeated
                and table.rows[earlier.row][earlier.column] != table.rows[row][cell.column]
            ):
                clashes[row] = earlier.row
    cause = _("this expert answered differently in row {row}; set repeated to first or last")
    layout.problems += [
        Problem(table.place(row), cause.format(row=table.row_numbers[earlier]))
        for row, earlier in clashes.items()
    ]
    return gathered


def _read_number(table: Table, question: Question, text: str) -> float:
    if question.type not in ("rating", "ranking") and read_rating(text) is not None:
        raise refuse_number(text)  # "5 (years)" is no labelled 5 where hours were asked for
    number = table.parse(text)
    if question.unit == "%" and table.understood.format in ("XLS", "ODS") and 0 < abs(number) <= 1:
        raise InputError(_("this may be a fraction shown as a percentage; save the file as XLSX"))
    return number


def _fill(
    answer: Answer,
    question: Question,
    parts: Parts,
    table: Table,
    read_number: Callable[[str], float],
) -> None:
    texts = {part: table.rows[cell.row][cell.column] for part, cell in parts.items()}
    if None in texts:
        answer.comment = clean_words(texts[None])
    typed = {part: text for part, text in texts.items() if part is not None}
    whole = typed.get(WHOLE, "")
    # Words are taken as they stand, even if they begin with "No opinion" or are just "None".
    is_words = (
        whole != DONT_KNOW
        if question.type == "text"
        else (question.type == "choice" and whole.casefold() in map(str.casefold, question.options))
    )
    if typed and not is_words and all(map(means_dont_know, typed.values())):
        answer.value, answer.dont_know = None, True
    elif typed and (is_words or not all(map(is_missing, typed.values()))):
        item_type = question.item_type
        try:
            answer.value = item_type.clean(question, item_type.read(question, typed, read_number))
        except InputError as error:
            raise _by_cell(error, parts, table, read_number) from None
        answer.dont_know = False


def _by_cell(
    error: InputError, parts: Parts, table: Table, read_number: Callable[[str], float]
) -> InputError:
    """Where an answer spans cells, point to those that are not numbers, if any are not."""
    problems: list[Problem] = []
    for part, cell in parts.items():
        if part:
            with collecting(problems, table.place(cell.row, cell.column)):
                read_number(table.rows[cell.row][cell.column])
    return InputError.of(problems) if problems else error


def _check_may_answer(
    round: Round, question: Question, panelist: Panelist, old: Answer, settings: ImportSettings
) -> None:
    if not round.section_is_for(question.section, panelist.group):
        cause = _("this item is for the groups {groups}; the expert is in none of them")
        raise InputError(cause.format(groups=", ".join(round.sections[question.section]["groups"])))
    if old.pk and not old.imported and not settings.replace:
        raise InputError(
            _("the panelist has answered this through their link; set replace to true")
        )
