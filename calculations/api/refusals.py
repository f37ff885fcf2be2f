"""Turn the verbs' refusals into HTTP answers."""

from typing import Any

from rest_framework import exceptions, status
from rest_framework.response import Response
from rest_framework.views import exception_handler

from calculations.errors import InputError, StateError


def explain_refusal(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, StateError):
        return Response({"detail": str(error)}, status.HTTP_409_CONFLICT)
    if isinstance(error, InputError):
        causes: dict[str, Any] = {}
        for place, cause in error.problems:
            causes.setdefault(place or "non_field_errors", []).append(cause)
        error = exceptions.ValidationError(causes)
    return exception_handler(error, context)
