"""Personal links.

A token is a random key from the database, signed with the installation's secret key. So a
reminder can carry the same link as the invitation, and yet a copy of the database opens nothing.
"""

from django.conf import settings
from django.core import signing
from django.urls import reverse

from surveys.models import Panelist


def _signer() -> signing.Signer:
    return signing.Signer(sep=".", salt="relphi.panelist")


def token_for(panelist: Panelist) -> str | None:
    return _signer().sign(panelist.link_key) if panelist.link_key else None


def link_for(panelist: Panelist) -> str | None:
    token = token_for(panelist)
    return token and settings.PUBLIC_URL + reverse("panel", args=[token])


def panelist_with(token: str) -> Panelist | None:
    try:
        key = _signer().unsign(token)
    except signing.BadSignature:
        return None
    return Panelist.objects.select_related("study").filter(link_key=key).first() if key else None
