"""Failure rates are kept per hour. People also write them in FIT and per year."""

import re
from collections.abc import Callable
from decimal import Decimal

from calculations.language import format_number
from calculations.language import gettext as _

PER_HOUR = "1/h"
HOURS_PER_YEAR = 8760
HOURS_PER_FIT = 10**9

_PER = r"(?:(?:\s+1)?\s*/\s*|\s+per\s+|\s+na\s+)"
_UNITS = {
    re.compile(r"\s*fits?$", re.IGNORECASE): HOURS_PER_FIT,
    re.compile(rf"{_PER}(?:y|yr|year|a|rok)$", re.IGNORECASE): HOURS_PER_YEAR,
    re.compile(rf"{_PER}(?:h|hr|hour|godz\.?|godzinę)$", re.IGNORECASE): 1,
}


def is_per_hour(unit: str) -> bool:
    return unit.casefold() in (PER_HOUR, "/h", "per hour", "h⁻¹", "na godzinę")


def read_rate(text: str, read_number: Callable[[str], float]) -> float:
    """A rate per hour, from a bare number or one followed by a unit.

    >>> read_rate("500 FIT", float)
    5e-07
    """
    for unit, hours in _UNITS.items():
        if found := unit.search(text.strip()):
            return float(Decimal(repr(read_number(text.strip()[: found.start()]))) / hours)
    return read_number(text)


def describe_rate(rate: float, digits: int = 4) -> str:
    return _("{hourly} per hour ({fit} FIT; {yearly} per year)").format(
        hourly=format_number(rate, digits),
        fit=format_number(rate * HOURS_PER_FIT),
        yearly=format_number(rate * HOURS_PER_YEAR),
    )
