"""Filters that write figures in the reader's format."""

import json
from datetime import date, datetime
from typing import Any

from babel.dates import format_date
from django import template
from django.utils.translation import gettext as _

from calculations.language import current_language, format_number

register = template.Library()


@register.filter
def number(value: float | None, digits: int = 4) -> str:
    return format_number(value, digits)


@register.filter
def percent(share: float | None) -> str:
    return "–" if share is None else f"{format_number(round(100 * share, 1))}%"


@register.filter
def p_value(p: float | None) -> str:
    return f"< {format_number(0.001)}" if p is not None and p < 0.001 else format_number(p, 2)


@register.filter
def cell(value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, int):
        return format_number(value, 12) if abs(value) < 1e12 else str(value)
    return format_number(value, 6) if value is None or isinstance(value, float) else str(value)


@register.filter(expects_localtime=True)
def moment(when: datetime | None) -> str:
    if when is None:
        return "–"
    return f"{day(when)}, {when:%H:%M} {when.tzname()}"


@register.filter(expects_localtime=True)
def day(when: date) -> str:
    return format_date(when, "d MMM y", current_language())


@register.filter(name="json")
def as_json(document: Any, indent: int = 2) -> str:
    return json.dumps(document, indent=indent or None, ensure_ascii=False)


@register.filter
def translated(stored: str | None) -> str:
    """For our own sentences that were stored in English."""
    return _(stored) if stored else ""
