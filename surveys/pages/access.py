"""Every facilitator's page starts from a study that the user runs."""

from functools import wraps
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from calculations.pages.handling import View, form_page, page
from surveys.models import Study


def study_page(view: View) -> View:
    """Passes the study in place of its id, and the round in place of its number."""

    @page
    @wraps(view)
    def with_study(request: Any, study: int, **path: Any) -> HttpResponse:
        request.study = get_object_or_404(Study.objects.run_by(request.user), pk=study)
        subject = request.study
        if "number" in path:
            subject = get_object_or_404(
                subject.rounds.select_related("analysis"), number=path.pop("number")
            )
        with timezone.override(request.study.zone):
            return view(request, subject, **path)

    return with_study


def show(request: Any, template: str, **context: Any) -> HttpResponse:
    return render(request, f"surveys/{template}.html", {"study": request.study, **context})


def show_form(request: Any, form: forms.BaseForm, verb: Any, **context: Any) -> HttpResponse:
    return form_page(
        request, form, verb, study=request.study, frame="surveys/frame.html", **context
    )
