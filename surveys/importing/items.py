"""Import items: from a row each, or from the columns of a table of answers."""

import json
import re
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from calculations.documents import read_document
from calculations.errors import InputError, Problem
from calculations.tables import Table
from calculations.tables.notation import is_missing, is_number, read_rating
from surveys.changes import collecting, refuse
from surveys.importing.layout import EXPERT_HEADERS
from surveys.limits import MOST_ITEMS
from surveys.models import Item, Study
from surveys.models.questionnaire import KEY_PATTERN
from surveys.questionnaire import add_item, add_section

HEADERS = {
    "key": ("key", "klucz"),
    "text": ("text", "question", "item", "pytanie"),
    "type": ("type", "typ"),
    "unit": ("unit", "jednostka"),
    "minimum": ("minimum", "min"),
    "maximum": ("maximum", "max"),
    "options": ("options", "opcje"),
    "help": ("help", "pomoc"),
    "true_value": ("true value", "realization", "wartość prawdziwa"),
    "rule": ("rule", "reguła"),
    "state": ("state", "stan"),
    "section": ("section", "sekcja"),
    "groups": ("groups", "grupy"),
}
NOT_ITEMS = (*EXPERT_HEADERS, "group", "weight", "round", "panelist group", "panelist weight")


@transaction.atomic
def import_items(study: Study, table: Table, *, by: User) -> list[Item]:
    problems: list[Problem] = []
    if table.column(*HEADERS["text"]) is None:
        definitions = _from_columns(table)
    elif len(table.rows) > MOST_ITEMS:
        cause = _("A study may have at most {most} items.").format(most=MOST_ITEMS)
        raise InputError(cause, table.name)
    else:
        definitions = {
            table.place(row): _from_row(table, row, problems) for row in range(len(table.rows))
        }
    sections = {section.title.casefold(): section for section in study.sections.all()}
    added = []
    for place, fields in definitions.items():
        title = fields.pop("section", "")
        groups = fields.pop("groups", [])
        try:
            if (title or groups) and title.casefold() not in sections:
                sections[title.casefold()] = add_section(study, by=by, title=title, groups=groups)
            added.append(add_item(study, by=by, section=sections.get(title.casefold()), **fields))
        except InputError as error:
            problems += [Problem(place, str(problem)) for problem in error.problems]
    refuse(problems)
    return added


def write_names(names: list[str]) -> str:
    """Parted by bars, or as JSON where that would be misread."""
    joined = "|".join(names)
    is_plain = not any("|" in name for name in names) and not joined.startswith('["')
    return joined if is_plain else json.dumps(names, ensure_ascii=False)


def _from_row(table: Table, row: int, problems: list[Problem]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, headers in HEADERS.items():
        column = table.column(*headers)
        if column is None or not (text := table.rows[row][column]):
            continue
        with collecting(problems):
            if name in ("minimum", "maximum", "true_value"):
                fields[name] = table.number(row, column)
            elif name == "rule" or (name in ("options", "groups") and text.startswith('["')):
                fields[name] = read_document(text, table.place(row, column))
            elif name in ("options", "groups"):
                fields[name] = text.split("|")
            else:
                fields[name] = text.casefold() if name in ("type", "state") else text
    return fields


def _from_columns(table: Table) -> dict[str, dict[str, Any]]:
    """Columns of labelled ratings become ratings. With none, columns of numbers become numbers."""
    skipped = {0, *(table.column(name) for name in NOT_ITEMS)}
    cells = {
        column: {row[column] for row in table.rows if row[column] and not is_missing(row[column])}
        for column in range(len(table.header))
        if column not in skipped
    }
    # A typo must not cost a column its item. Importing the answers will point to the cell.
    numbers = [c for c, texts in cells.items() if sum(map(is_number, texts)) > len(texts) / 2]
    ratings = [c for c in numbers if any(read_rating(text) is not None for text in cells[c])]
    if not numbers:
        cause = _("a column named “text” is needed, or else columns of answers to make items from")
        raise InputError(cause, table.name)
    definition: dict[str, Any] = {"type": "number"}
    if ratings:
        texts = sorted(text for column in ratings for text in cells[column] if is_number(text))
        points = {table.parse(text): text for text in texts}
        ends = (min(1, *points), max(points))  # the lowest points may have gone unused
        labels = [re.sub(r"^[-+]?\d+\W*", "", points.get(end, "")) for end in ends]
        definition = {"type": "rating", "minimum": ends[0], "maximum": ends[1]}
        definition["options"] = labels if all(labels) else []
    headers = [table.header[column] for column in ratings or numbers]
    return {
        f"{table.name}, {header[:40]} ({number})": {
            "text": header,
            "key": _as_key(header),
            **definition,
        }
        for number, header in enumerate(headers, 1)
    }


def _as_key(header: str) -> str:
    return header if len(header) <= 64 and re.match(KEY_PATTERN, header) else ""
