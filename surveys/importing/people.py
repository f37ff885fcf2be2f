"""Find the panelist behind each row of a table of answers, and add those who are new."""

import re
from collections import defaultdict

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from calculations.errors import InputError
from calculations.tables.table import fold_label
from surveys.changes import collecting
from surveys.importing.layout import PSEUDONYM, Layout
from surveys.models import Panelist, Study
from surveys.panel import add_panelists

Details = dict[str, str | float]


def panelists_by_row(study: Study, layout: Layout, *, by: User) -> dict[int, Panelist]:
    """Rows whose expert is in doubt are left out, with a problem noted in the layout."""
    table, known = layout.table, _by_label(study, layout)
    labels = {row: fold_label(table.rows[row][layout.expert]) for row in layout.rows}
    first_rows = sorted({label: row for row, label in reversed(labels.items())}.values())
    details = {row: _details(layout, row) for row in first_rows}
    new_rows = [row for row in first_rows if labels[row] and labels[row] not in known]
    with collecting(layout.problems):
        people = [{"name": table.rows[row][layout.expert], **details[row]} for row in new_rows]
        added = add_panelists(study, people, by=by, places=[table.place(row) for row in new_rows])
        known |= {labels[row]: [new] for row, new in zip(new_rows, added, strict=True)}

    for row, label in labels.items():
        if not label or (row in details and label in known):
            with collecting(layout.problems, table.place(row, layout.expert)):
                _check_match(known.get(label, []), details.get(row, {}))
    return {row: known[label][0] for row, label in labels.items() if label in known}


def _by_label(study: Study, layout: Layout) -> dict[str, list[Panelist]]:
    known: dict[str, list[Panelist]] = defaultdict(list)
    panel = list(study.panelists.all())
    for panelist in panel:
        for label in {fold_label(panelist.email), fold_label(panelist.name)} - {""}:
            known[label].append(panelist)
    if layout.expert == layout.table.column(PSEUDONYM):
        # Someone who came in under another study's pseudonym goes by that one alone.
        for panelist in panel:
            if not re.fullmatch(r"P\d{3,}", panelist.name):
                known.setdefault(fold_label(panelist.pseudonym), [panelist])
    return dict(known)


def _details(layout: Layout, row: int) -> Details:
    cells = layout.table.rows[row]
    details: Details = {}
    if layout.group is not None and cells[layout.group]:
        details["group"] = cells[layout.group]
    with collecting(layout.problems):
        if layout.weight is not None and cells[layout.weight]:
            details["weight"] = layout.table.number(row, layout.weight) or 0
    return details


def _check_match(matches: list[Panelist], details: Details) -> None:
    if not matches:
        raise InputError(_("names no expert"))
    if len(matches) > 1:
        raise InputError(_("several panelists have this name; use their addresses"))
    (panelist,) = matches
    if panelist.erased_at:
        raise InputError(_("this panelist has been erased; delete the row"))
    group, weight = details.get("group", panelist.group), details.get("weight", panelist.weight)
    if (fold_label(str(group)), weight) != (fold_label(panelist.group), panelist.weight):
        raise InputError(
            _("the panel has another group or weight for them; change it there, or in this table")
        )
