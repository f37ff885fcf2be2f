"""Translation and local number formats for code that must not import Django.

Everything is English until the web app lends its translator through `speak_through`.
"""

import math
from collections.abc import Callable

from babel.numbers import get_decimal_symbol, get_group_symbol

_translate: Callable[[str], str] = str
_language: Callable[[], str | None] = lambda: None  # noqa: E731

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def speak_through(translate: Callable[[str], str], language: Callable[[], str | None]) -> None:
    global _translate, _language
    _translate, _language = translate, language


def current_language() -> str:
    return (_language() or "en")[:2]


def gettext(message: str) -> str:
    return _translate(message) if message else message


def gettext_noop(message: str) -> str:
    """Mark a message that is stored in English and translated when it is shown."""
    return message


def format_number(number: float | None, digits: int = 4) -> str:
    """Round for display, in the reader's format: 0.4199, 12,500 or 1.826·10⁻⁶."""
    if number is None or not math.isfinite(number):
        return "–"
    if 0.99 < number < 1:  # a reliability of 0.9999937 must not read as 1
        digits = min(max(digits, math.ceil(-math.log10(1 - number)) + 1), 15)
    if number and not 1e-3 <= abs(number) < 1e12:
        mantissa, exponent = f"{number:.{digits - 1}e}".split("e")
        text = f"{float(mantissa):.{digits}g}·10{str(int(exponent)).translate(SUPERSCRIPTS)}"
    else:
        # Four digits stay ungrouped, so that they cannot be misread as a decimal.
        grouping = "," if abs(round(number)) >= 10_000 else ""
        is_whole = abs(float(f"{number:.{digits}g}")) >= 10**digits
        text = format(number + 0, f"{grouping}.0f" if is_whole else f"{grouping}.{digits}g")
    language = current_language()
    symbols = {".": get_decimal_symbol(language), ",": get_group_symbol(language)}
    return text.translate(str.maketrans(symbols))
