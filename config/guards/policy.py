from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

Handler = Callable[[HttpRequest], HttpResponse]

POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)


def content_security_policy(get_response: Handler) -> Handler:
    def add_policy(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        # The API's browser is not ours, and styles itself inline.
        inline = "; style-src 'self' 'unsafe-inline'" if request.path == reverse("api-docs") else ""
        response.setdefault("Content-Security-Policy", POLICY + inline)
        return response

    return add_policy
