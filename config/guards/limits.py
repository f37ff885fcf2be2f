"""Limits on the size and the rate of requests.

Counts are kept in each web process's memory, so that they need neither database nor broker.
"""

import hashlib
import time

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from calculations.tables.limits import FILE_BYTES, MEGABYTE
from config.guards import refusals
from config.guards.logs import PERSONAL_LINK
from config.guards.policy import Handler

REQUESTS_A_MINUTE = 6000  # for one token, link or session
SIGN_INS_A_MINUTE = 30  # from one address, whatever the names
WRONG_TOKENS_A_MINUTE = 20  # from one address


def client_address(request: HttpRequest) -> str:
    """Behind HTTPS there is one proxy, and only the entry that it appended can be trusted."""
    forwarded = (
        request.headers.get("X-Forwarded-For", "") if settings.SECURE_PROXY_SSL_HEADER else ""
    )
    return forwarded.rpartition(",")[2].strip() or request.META.get("REMOTE_ADDR", "")


def limit_requests(get_response: Handler) -> Handler:
    def limited(request: HttpRequest) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length[:20]) > FILE_BYTES + MEGABYTE:
            cause = _("A request may be at most {limit} MB.").format(limit=FILE_BYTES // MEGABYTE)
            return refusals.refuse(request, 413, _("The request was refused"), cause)
        if "\0" in request.path:
            return refusals.bad_request(request)

        address, link = client_address(request), PERSONAL_LINK.match(request.path)
        token = link[0] if link else request.headers.get("Authorization")
        caller = token or request.COOKIES.get(settings.SESSION_COOKIE_NAME) or address
        is_sign_in = request.method == "POST" and request.path.endswith("/login/")
        if _count("requests", caller) > REQUESTS_A_MINUTE or (
            is_sign_in and _count("sign-ins", address) > SIGN_INS_A_MINUTE
        ):
            return refusals.too_many(request, 60, _("Too many requests. Wait a minute."))

        response = get_response(request)
        # Only wrong tokens are held back, so one person's typo cannot lock out their office.
        is_wrong = token and response.status_code == (404 if link else 401)
        if is_wrong and _count("wrong tokens", address) > WRONG_TOKENS_A_MINUTE:
            return refusals.too_many(
                request, 60, _("Too many wrong tokens or links. Wait a minute.")
            )
        return response

    return limited


def _count(what: str, who: str) -> int:
    """Add one to this minute's count."""
    key = hashlib.sha256(
        f"{int(time.time() // 60)} {what} {who}".encode(errors="replace")
    ).hexdigest()
    try:
        return cache.incr(key)
    except ValueError:
        cache.set(key, 1, 60)
        return 1
