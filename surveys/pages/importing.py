"""The import pages for items, panels and answers."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations.pages.uploads import TableForm
from calculations.tables import Table
from surveys.importing import items, panel
from surveys.importing.answers import import_answers
from surveys.importing.layout import ImportSettings, Layout, targets_of
from surveys.models import Round, Study
from surveys.pages.access import study_page
from surveys.pages.mapping import Importer, import_page

ANSWER_ROLES = (
    "expert",
    "panelist group",
    "panelist weight",
    "round",
    "item",
    "option",
    "value",
    "comment",
)


class AnswersForm(TableForm):
    round = forms.CharField(
        label=gettext_lazy("Rows of which round (round)"),
        required=False,
        help_text=gettext_lazy("If the table holds several. Empty takes this round's."),
    )
    repeated = forms.ChoiceField(
        label=gettext_lazy("If someone answered twice (repeated)"),
        required=False,
        choices=[
            ("", gettext_lazy("ask me")),
            ("first", gettext_lazy("take the first")),
            ("last", gettext_lazy("take the last")),
        ],
    )
    replace = forms.BooleanField(
        label=gettext_lazy("Replace answers given through links (replace)"), required=False
    )


@study_page
def import_items(request: Any, study: Study) -> HttpResponse:
    def store(table: Table, roles: dict[int, str], settings: dict[str, Any]) -> str:
        added = items.import_items(study, table, by=request.user)
        scales = {f"{i.minimum:g}–{i.maximum:g}" for i in added if i.type == "rating"}
        rated = _("Rating scales: {scales}.").format(scales=", ".join(sorted(scales)))
        return _("Items: {count}.").format(count=len(added)) + (f" {rated}" if scales else "")

    explanation = _(
        "A row for each item, with a column “text”. A table of answers works too: each column of "
        "ratings or numbers becomes an item."
    )
    then = reverse("study-items", args=[study.pk])
    importer = Importer(
        _("Import items"),
        explanation,
        list(items.HEADERS),
        lambda table, settings: {
            table.column(*names): role for role, names in items.HEADERS.items()
        },
        store,
        then,
    )
    return import_page(request, importer)


@study_page
def import_panel(request: Any, study: Study) -> HttpResponse:
    def store(table: Table, roles: dict[int, str], settings: dict[str, Any]) -> str:
        return _("Panelists: {count}.").format(
            count=len(panel.import_panel(study, table, by=request.user))
        )

    explanation = _("A row for each person, with an address or a name.")
    then = reverse("study-panel", args=[study.pk])
    importer = Importer(
        _("Import a panel"),
        explanation,
        list(panel.HEADERS),
        lambda table, settings: {at: role for role, at in panel.find_columns(table).items()},
        store,
        then,
    )
    return import_page(request, importer)


@study_page
def import_round(request: Any, round: Round) -> HttpResponse:
    questions = list(round.questions.all())

    def guess(table: Table, settings: dict[str, Any]) -> dict[int | None, str]:
        found = Layout(table, questions, round.number, ImportSettings.parse(settings))
        long = (found.item, found.option, found.value, found.comment) if found.is_long else ()
        columns = (found.expert, found.group, found.weight, found.round, *long)
        roles: dict[int | None, str] = {
            column: str(target) for column, target in found.mapping.items()
        }
        return roles | dict(zip(columns, ANSWER_ROLES, strict=False))

    def store(table: Table, roles: dict[int, str], settings: dict[str, Any]) -> str:
        expert = next((table.header[c] for c, role in roles.items() if role == "expert"), None)
        chosen = ImportSettings.parse(settings | {"expert_column": expert})
        report = import_answers(round, table, chosen, by=request.user)
        words = _(
            "Answers: {answers}. Experts: {experts}, of whom new to the panel: {new_panelists}. "
            "Answers replaced: {replaced}."
        )
        silent = _("No answer to: {keys}.").format(keys=", ".join(report.unanswered_items))
        return f"{words.format(**dict(report))} {silent if report.unanswered_items else ''}"

    explanation = _(
        "A row for each expert and a column for each item, or a row for each answer. Experts who "
        "are not on the panel join it, without an address."
    )
    roles = [*ANSWER_ROLES, *(str(target) for each in questions for target in targets_of(each))]
    title = _("Import answers into round {number}").format(number=round.number)
    return import_page(
        request,
        Importer(title, explanation, roles, guess, store, round.get_absolute_url(), AnswersForm),
    )
