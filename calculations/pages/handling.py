"""How a page calls a verb, and shows its refusal."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django_htmx.http import HttpResponseClientRefresh

from calculations.errors import InputError, StateError

View = Callable[..., HttpResponse]


class Attention(NamedTuple):
    """A line of the home page."""

    subject: str
    matter: str
    address: str


def page(view: View) -> View:
    """For a signed-in user. A refusal leads back to the last page, which then explains it."""

    @login_required
    @wraps(view)
    def explaining(request: HttpRequest, **path: Any) -> HttpResponse:
        try:
            return view(request, **path)
        except (InputError, StateError) as error:
            messages.error(request, str(error))
            return back(request)

    return explaining


def back(request: HttpRequest) -> HttpResponse:
    last = request.headers.get("Referer", "")
    is_loop = request.method == "GET" and last == request.build_absolute_uri()
    is_ours = url_has_allowed_host_and_scheme(last, request.get_host())
    return redirect(last if is_ours and not is_loop else "/")


def posted(request: HttpRequest) -> dict[str, Any]:
    """The arguments that bind a form, if the request is a POST."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def show_refusal(form: forms.BaseForm, error: InputError | StateError) -> None:
    if isinstance(error, StateError):
        form.add_error(None, str(error))
        return
    for problem in error.problems:
        steps = reversed(problem.place.split("."))
        names = (name for step in steps for name in (f"input-{step}", step))
        field = next((name for name in names if name in form.fields), None)
        form.add_error(field, problem.cause if field else str(problem).removeprefix("inputs."))


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    verb: Callable[..., Any],
    *,
    then: Any = None,
    template: str = "form.html",
    **context: Any,
) -> HttpResponse:
    """Give a valid form's fields to the verb, and go on to `then` or to what the verb returns.

    On a refusal the form is shown again, with all that was typed.
    """
    if form.is_valid():
        try:
            outcome = verb(**form.cleaned_data)
        except (InputError, StateError) as error:
            show_refusal(form, error)
        else:
            return redirect(then or outcome)
    return render(request, template, {"form": form, "back": then, **context})


def page_of(request: HttpRequest, rows: Any, size: int = 50) -> Page:
    return Paginator(rows, size).get_page(request.GET.get("page"))


def live(request: Any, template: str, context: dict[str, Any], *, is_over: bool) -> HttpResponse:
    """For a page that polls itself: once there is nothing left to watch, it loads afresh."""
    if request.htmx and is_over:
        return HttpResponseClientRefresh()
    return render(request, template, context)
