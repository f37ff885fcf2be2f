"""Refusals that come before any view: as JSON under /api/, and elsewhere as a page."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _


def refuse(request: HttpRequest, status: int, title: str, explanation: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": explanation}, status=status)
    page = render_to_string("refusal.html", {"title": title, "explanation": explanation})
    return HttpResponse(page, status=status)


def bad_request(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    cause = _("It was too large or malformed, or it named a host that this server does not serve.")
    return refuse(request, 400, _("The request was refused"), cause)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refuse(request, 403, _("Not allowed"), str(exception) or _("You may not do this."))


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    cause = _("The form is out of date. Go back, copy what you typed, and reload the page.")
    return refuse(request, 403, _("The request was refused"), cause)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    cause = _("This page does not exist, or it is not yours to see.")
    return refuse(request, 404, _("Nothing here"), cause)


def too_many(request: HttpRequest, seconds: int, explanation: str) -> HttpResponse:
    response = refuse(request, 429, _("Too many tries"), explanation)
    response["Retry-After"] = seconds
    return response


def locked_out(request: HttpRequest, *details: Any) -> HttpResponse:
    return too_many(request, 900, _("The password was wrong too often. Try again in 15 minutes."))


def server_error(request: HttpRequest) -> HttpResponse:
    cause = _("The fault is on our side, and it has been logged. Go back and try again.")
    return refuse(request, 500, _("Something went wrong"), cause)
