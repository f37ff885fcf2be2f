"""One form and one result page serve every kind of calculation."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from calculations.declaration import Kind, NamedFile
from calculations.downloads import chart_response, export_response
from calculations.kinds import KINDS
from calculations.models import Calculation
from calculations.pages.fields import LinesField, text_area
from calculations.pages.handling import form_page, live, page, page_of, posted
from calculations.pages.settings_fields import (
    settings_fields,
    split_inputs,
    take_settings,
    write_document,
)
from calculations.pages.uploads import TableForm
from calculations.submitting import submit_calculation
from calculations.tables.loading import load_inputs, parse_settings
from calculations.uploads import read_upload

READING = [name for name in TableForm.base_fields if name != "file"]


class CalculationForm(TableForm):
    def __init__(self, *, kind: Kind, **options: Any) -> None:
        super().__init__(**options)
        hint = (
            _("JSON, or a table pasted from a spreadsheet.") if kind.from_table else _("As JSON.")
        )
        self.fields["document"] = forms.CharField(
            label=_("Inputs"),
            required=False,
            strip=False,
            help_text=hint,
            widget=text_area(10, **{"class": "code"}),
        )
        self.fields["file"] = forms.FileField(label=_("Or a file in their place"), required=False)
        files = ["file"]
        if pair := kind.file_pair:
            suffixes = {"main": pair.suffix, "other": pair.companion_suffix}
            label = _("With a {main} file, its {other} file").format(**suffixes)
            self.fields["companion"] = forms.FileField(
                label=label, required=False, allow_empty_file=True
            )
            files.append("companion")
        settings = settings_fields(kind.inputs)
        self.fields |= settings
        self.fields["more"] = LinesField(
            label=_("Further settings"),
            required=False,
            rows=2,
            help_text=_("NAME=VALUE on each line."),
        )
        self.main_fields = [self[name] for name in ("document", *files, *settings)]
        self.reading_fields = [self[name] for name in (*READING, "more") if kind.from_table]


@page
def calculations(request: Any) -> HttpResponse:
    own = request.user.calculations.defer("inputs", "result")
    return render(
        request, "calculations/list.html", {"kinds": KINDS.items(), "page": page_of(request, own)}
    )


@page
def new_calculation(request: Any, name: str) -> HttpResponse:
    if name not in KINDS.names():
        raise Http404
    kind, like = KINDS[name], request.GET.get("like", "")
    if like.isdecimal():
        initial = split_inputs(kind.inputs, _own(request, int(like), kind=name).inputs)
    else:
        # The example stays whole, so that none of it lingers in a box when it is replaced.
        initial = {"document": write_document(kind.example)}

    def submit(*, document: str, file: Any, more: list[str], **fields: Any) -> str:
        companion = fields.pop("companion", None)
        typed = [f"{setting}={text}" for setting, text in take_settings(fields).items()]
        settings = parse_settings(typed + more) | {
            n: v for n, v in fields.items() if v not in ("", None)
        }
        content, source = (read_upload(file), file.name) if file else (document.encode(), "")
        tables: list[Any] = []
        inputs = load_inputs(
            kind,
            content if content.strip() else None,
            source,
            settings,
            on_table=tables.append,
            find_companion=partial(_companion, companion),
        )
        calculation = submit_calculation(owner=request.user, kind=name, inputs=inputs)
        for table in tables:
            messages.info(request, table.understood.describe())
        return reverse("calculation", args=[calculation.pk])

    form = CalculationForm(kind=kind, initial=initial, **posted(request))
    return form_page(request, form, submit, template="calculations/new.html", kind=kind)


@page
def calculation(request: Any, pk: int) -> HttpResponse:
    found = _own(request, pk)
    context: dict[str, Any] = {"subject": found}
    if found.result:
        charts = found.charts
        context |= {
            "sheets": found.declaration.sheets(found.typed_result),
            # There may be dozens of these, so they go below the tables.
            "item_charts": [each for each in charts if each.name.startswith("item-")],
            "charts": [each for each in charts if not each.name.startswith("item-")],
        }
    elif not found.is_finished:
        context["messages"] = []  # how the file was read is said beside the result
    return live(request, "calculations/calculation.html", context, is_over=found.is_finished)


@page
def chart(request: Any, pk: int, name: str) -> HttpResponse:
    return chart_response(request, _own(request, pk).charts, name)


@page
def export(request: Any, pk: int, format: str) -> HttpResponse:
    found = _own(request, pk)
    sheets = found.declaration.sheets(found.typed_result)
    return export_response(sheets, found.result, f"{found.kind}-{pk}", format)


def _companion(upload: Any, suffix: str) -> NamedFile | None:
    fits = upload and upload.name.lower().endswith(suffix)
    return NamedFile(upload.name, read_upload(upload)) if fits else None


def _own(request: Any, pk: int, **matching: str) -> Calculation:
    return get_object_or_404(request.user.calculations, pk=pk, **matching)
