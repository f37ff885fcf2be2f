"""Import a panel, from a table or from pasted lines."""

import re
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from calculations.errors import InputError, Problem
from calculations.tables import Table, read_table
from calculations.tables.numbers import parse_typed_number
from surveys.changes import collecting, refuse
from surveys.importing.layout import LEFT_OUT
from surveys.models import Panelist, Study
from surveys.panel import add_panelists

HEADERS = {
    "email": ("email", "e-mail", "mail", "address", "email address", "e-mail address", "adres"),
    "name": (
        "name",
        "full name",
        "expert",
        "last name",
        "surname",
        "imię i nazwisko",
        "nazwisko",
        "ekspert",
    ),
    "first name": ("first name", "given name", "imię"),
    "group": ("group", "role", "grupa", "rola"),
    "weight": ("weight", "competence", "waga"),
}
# As mail programs copy them: Ann Lee <ann@example.org>, "Lee, Bo" <bo@example.org>
NAMED_ADDRESS = re.compile(r' *(?:"([^"]*)" *|([^<>"]*))<([^<>\s]+)> *[,;]?')


def find_columns(table: Table) -> dict[str, int | None]:
    """A column of addresses is known by its cells, whatever it is called."""
    columns = {name: table.column(*headers) for name, headers in HEADERS.items()}
    if columns["email"] is None:
        named = [at for at, name in enumerate(table.header) if not name.endswith(LEFT_OUT)]
        found = [
            at for at in named if sum("@" in row[at] for row in table.rows) > len(table.rows) / 2
        ]
        columns["email"] = found[0] if len(found) == 1 else None
    return columns


def import_panel(study: Study, table: Table, *, by: User) -> list[Panelist]:
    columns = find_columns(table)
    if columns["name"] is None and columns["email"] is None:
        table.require(*HEADERS["email"])
    problems: list[Problem] = []
    people: list[dict[str, Any]] = []
    for row, cells in enumerate(table.rows):
        people.append(
            {name: cells[at] for name, at in columns.items() if at is not None and cells[at]}
        )
        if first_name := people[-1].pop("first name", ""):
            people[-1]["name"] = f"{first_name} {people[-1].get('name', '')}"
        if columns["weight"] is not None and people[-1].pop("weight", None):
            with collecting(problems):
                people[-1]["weight"] = table.number(row, columns["weight"])
    refuse(problems)
    return add_panelists(study, people, by=by, places=[table.place(r) for r in range(len(people))])


def paste_panel(study: Study, text: str, *, by: User) -> list[Panelist]:
    """A table with a header, a line of `address, name, group, weight` each, or addresses."""
    first_cells = _cells(text.strip().partition("\n")[0])
    if any(cell.casefold() in (*HEADERS["email"], *HEADERS["name"]) for cell in first_cells):
        return import_panel(study, read_table(text.encode(), ""), by=by)
    problems: list[Problem] = []
    people, places = [], []
    for number, line in enumerate(text.splitlines(), 1):
        place = _("line {number}").format(number=number)
        with collecting(problems, place):
            for person in _people_on(line):
                people.append(person)
                places.append(place)
    refuse(problems)
    return add_panelists(study, people, by=by, places=places)


def _cells(line: str) -> list[str]:
    mark = next((mark for mark in "\t;" if mark in line), ",")
    return [cell.strip() for cell in line.split(mark)]


def _people_on(line: str) -> list[dict[str, Any]]:
    if len(line) > 20_000:
        raise InputError(_("is too long; put each person on a line of their own"))
    people: list[dict[str, Any]] = []
    line = line.strip()
    while "<" in line and (found := NAMED_ADDRESS.match(line)):
        if "@" in (found[2] or "") and found[2].strip() != found[3]:
            raise InputError(_("mixes forms of address; put each person on a line of their own"))
        people.append({"email": found[3], "name": found[1] or found[2] or ""})
        line = line[found.end() :]
    cells = _cells(line)
    fields = ["group", "weight"] if people else ["name", "group", "weight"]
    people += [{"email": cell} for cell in cells if "@" in cell]
    details = [cell for cell in cells if "@" not in cell]
    if not any(details):
        return people
    if len(people) > 1 or any(details[len(fields) :]):
        raise InputError(_("write one person on a line: address, name, group, weight"))
    person: dict[str, Any] = {
        name: cell for name, cell in zip(fields, details, strict=False) if cell
    }
    if "weight" in person:
        person["weight"] = parse_typed_number(person["weight"])
    return [(people[0] if people else {}) | person]
