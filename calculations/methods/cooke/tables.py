"""Read a table with a row for each expert and item."""

import re
from typing import Any

from calculations.errors import InputError, Problem
from calculations.language import gettext as _
from calculations.methods.cooke.inputs import LISTED_PROBLEMS, check_quantiles, name_answer
from calculations.tables import Table
from calculations.tables.numbers import shorten
from calculations.tables.table import fold_name, tidy_label

SCALES = dict.fromkeys(["uni", "uniform", "lin", "linear", "liniowa"], "linear") | dict.fromkeys(
    ["log", "logarithmic", "logarytmiczna"], "log"
)
_QUANTILE_NAME = re.compile(r"q ?([0-9]{1,2}(?:[.,][0-9]+)?) ?%?")


def read_cooke_table(table: Table, settings: dict[str, Any]) -> dict[str, Any]:
    """An item's scale and true value may stand on any of its rows, but must not disagree."""
    names = [table.require("expert", "ekspert"), table.require("item", "pytanie")]
    percents = _quantile_columns(table)
    truth = table.column("realization", "realisation", "true value")
    described = {"scale": table.column("scale", "skala"), "realization": truth}
    described |= {"text": table.column("text", "question"), "unit": table.column("unit")}
    _refuse_unread_columns(table, described, [*names, *percents.values()])
    numbers = table.numbers([*percents.values(), *([] if truth is None else [truth])])

    items: dict[str, dict[str, Any]] = {}
    answers, problems = {}, []
    for row, cells in enumerate(table.rows):
        expert, key = (tidy_label(cells[column]) for column in names)
        facts: dict[str, Any] = {n: cells[at] for n, at in described.items() if at is not None}
        if truth is not None:
            facts["realization"] = numbers[row][-1]
        try:
            if not (expert and key):
                raise InputError(_("needs both an expert and an item"))
            if (expert, key) in answers:
                raise InputError(_("is given twice"))
            answers[expert, key] = row
            _describe(items.setdefault(key, {"key": key}), facts)
        except InputError as error:
            problems.append(Problem(_place(table, row, expert, key), str(error)))
    for (expert, key), row in answers.items():
        try:
            is_log = items[key].get("scale") == "log"
            check_quantiles(numbers[row][: len(percents)], log_scale=is_log)
        except InputError as error:
            problems.append(Problem(_place(table, row, expert, key), str(error)))
    if problems:
        raise InputError.of(problems[:LISTED_PROBLEMS])
    return {
        "probabilities": [percent / 100 for percent in percents],
        "items": list(items.values()),
        "answers": [
            {"expert": expert, "item": key, "quantiles": numbers[row][: len(percents)]}
            for (expert, key), row in answers.items()
        ],
    } | settings


def _quantile_columns(table: Table) -> dict[float, int]:
    columns: dict[float, int] = {}
    for column, name in enumerate(table.header):
        found = _QUANTILE_NAME.fullmatch(fold_name(name))
        if found and columns.setdefault(float(found[1].replace(",", ".")), column) != column:
            cause = _("more than one column is named “{name}”")
            raise InputError(cause.format(name=name), table.name)
    if len(columns) < 2:
        cause = _("at least two columns of quantiles are needed, named like q05, q50 and q95")
        raise InputError(cause, table.name)
    return dict(sorted(columns.items()))


def _refuse_unread_columns(table: Table, described: dict[str, int | None], read: list[int]) -> None:
    """A misspelt “scale” or “realization” would otherwise change the result in silence."""
    absent = [name for name in ("scale", "realization") if described[name] is None]
    for column, name in enumerate(table.header):
        if absent and name and column not in (*read, *described.values()):
            cause = _(
                "the column “{name}” is not known; rename it if it is “{absent}”, or add that"
            )
            raise InputError(cause.format(name=shorten(name), absent=absent[0]), table.name)


def _describe(item: dict[str, Any], facts: dict[str, Any]) -> None:
    if word := facts.get("scale"):
        if fold_name(word) not in SCALES:
            cause = _("the scale “{scale}” is neither uni nor log")
            raise InputError(cause.format(scale=shorten(word)))
        facts["scale"] = SCALES[fold_name(word)]
    for name, value in facts.items():
        if value not in ("", None) and item.setdefault(name, value) != value and name != "text":
            cause = _("{name} is {value} here, but {earlier} on an earlier row")
            raise InputError(cause.format(name=name, value=value, earlier=item[name]))


def _place(table: Table, row: int, expert: str, key: str) -> str:
    return f"{table.place(row)}, {name_answer(shorten(expert), shorten(key))}"
