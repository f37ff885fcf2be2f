"""Upload a table, see how it was understood, map its columns, and only then store it."""

import dataclasses
import hashlib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from calculations.errors import InputError, StateError
from calculations.pages.handling import posted
from calculations.pages.uploads import TableForm
from calculations.tables import Table, TableOptions
from calculations.uploads import table_from
from surveys.importing.layout import LEFT_OUT
from surveys.pages.access import show

MOST_CHOICES_ON_A_PAGE = 30_000


class Importer(NamedTuple):
    """`store` gets the table with its columns renamed as the user chose, and says what it did."""

    title: str
    explanation: str
    roles: list[str]
    guess: Callable[[Table, dict[str, Any]], Mapping[int | None, str]]
    store: Callable[[Table, dict[int, str], dict[str, Any]], str]
    then: str
    form: type[TableForm] = TableForm


def import_page(request: Any, importer: Importer) -> HttpResponse:
    """The file stays in the browser's form, and comes again with each change of the mapping."""
    form = importer.form(**posted(request))
    context: dict[str, Any] = {"importer": importer, "form": form}
    if form.is_valid():
        settings = {
            name: value for name, value in form.cleaned_data.items() if value not in ("", None)
        }
        upload = settings.pop("file")
        try:
            options = {
                name: settings[name] for name in TableOptions.model_fields if name in settings
            }
            table = context["table"] = table_from(upload, TableOptions.parse(options))
            renamed, roles = _map_columns(request, importer, table, settings, context)
            with transaction.atomic():
                context["outcome"] = importer.store(renamed, roles, settings)
                transaction.set_rollback("store" not in request.POST)
        except (InputError, StateError) as error:
            context["problems"] = str(error).splitlines()
        else:
            if "store" in request.POST:
                messages.success(request, _("Imported.") + " " + context["outcome"])
                response = HttpResponse(headers={"HX-Redirect": importer.then})
                return response if request.htmx else redirect(importer.then)
    return show(request, "import", **context)


def _map_columns(
    request: Any,
    importer: Importer,
    table: Table,
    settings: dict[str, Any],
    context: dict[str, Any],
) -> tuple[Table, dict[int, str]]:
    try:
        guessed = importer.guess(table, settings)
    except InputError:
        guessed = {}  # storing meets the same fault, unless the user's mapping mends it
    context["layout"] = hashlib.sha256(repr(table.header).encode()).hexdigest()[:16]
    chosen = request.POST if request.POST.get("layout") == context["layout"] else {}
    roles = {n: chosen.get(f"column-{n}", guessed.get(n, "")) for n in range(len(table.header))}
    is_crowded = len(roles) * len(importer.roles) > MOST_CHOICES_ON_A_PAGE
    context["columns"] = [
        {
            "header": header,
            "sample": next((row[n] for row in table.rows[:50] if row[n]), ""),
            "role": roles[n],
            "choices": [guessed[n]] if is_crowded and n in guessed else importer.roles,
        }
        for n, header in enumerate(table.header)
    ]
    header = [
        name if roles[n] == guessed.get(n, "") else roles[n] or name + LEFT_OUT
        for n, name in enumerate(table.header)
    ]
    return dataclasses.replace(table, header=header), roles
