"""Numbers as people write them, in English and in Polish."""

import math
import re
from decimal import Decimal

from babel.numbers import get_decimal_symbol

from calculations.errors import InputError
from calculations.language import current_language
from calculations.language import gettext as _

_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("−–‐‑‒－", "-") | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ") | {"’": "'"}
)
_RAISED = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
_POWER = (
    r"10 ?(?:(?:\^|\*\*) ?[({]?(?P<power>[+-]?[0-9]{1,4})[)}]?|(?P<raised>[⁻⁺-]?[⁰¹²³⁴-⁹]{1,4}))"
)
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?:(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?)|(?=10))"
    rf"(?: ?[eE](?P<exponent>[+-]?[0-9]{{1,4}})|(?(digits) ?[·⋅∙•×xX*] ?){_POWER})?"
    r" ?(?P<percent>%)?"
)
# For each decimal mark: the whole part, plain or in threes, then the fraction.
_DIGITS = {
    mark: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}([{other} '])[0-9]{{3}}(?:\2[0-9]{{3}})*)"
        rf"(?:[{mark}]((?:[0-9]{{3}} )*[0-9]*))?"
    )
    for mark, other in (".,", ",.")
}
_LONGEST_NUMBER = 400

_DONT_KNOW = re.compile(
    r"(?:(?:[a-z]|-?[0-9]+) ?[-—:=.)] ?)?(?:i |ja )?"
    r"(?:(?:do ?n[o']?t know|no opinion|can ?n?[o']?t (?:say|judge|evaluate|assess)"
    r"|unable to (?:say|judge|rate|score)|nie wiem|nie mam zdania|brak zdania"
    r"|trudno powiedzie[cć]|nie potrafi[eę] oceni[cć])"
    r"(?:[.!]?| ?[/(].*| (?:or|lub|albo) .*)|dk|idk|not sure|unsure|\?)"
)


class AmbiguousNumber(InputError):
    """`1,200` is 1.2 to some and 1200 to others. `readings` holds both, the smaller first."""

    def __init__(self, text: str, readings: tuple[float, float]) -> None:
        small, large = map(write_typed_number, readings)
        cause = _("“{text}” could be {small} or {large}. Which do you mean?")
        super().__init__(cause.format(text=text, small=small, large=large))
        self.readings = readings


def parse_typed_number(text: str, *, percent_scale: float = 0.01) -> float:
    """Read what a person typed in a form, and refuse to guess where it has two meanings.

    >>> parse_typed_number("1,1·10^-5"), parse_typed_number("15%"), parse_typed_number("12 500")
    (1.1e-05, 0.15, 12500.0)
    """
    text = text.strip()
    readings = find_readings(text, percent_scale=percent_scale)
    if not readings:
        raise refuse_number(text)
    small, *others = sorted(set(readings.values()), key=abs)
    # Those who write a decimal point never group thousands with it.
    if others and ("," in text or _local_mark() == ","):
        raise AmbiguousNumber(text, (small, others[0]))
    return small


def write_typed_number(value: float) -> str:
    """Write a number for an input box, so that `parse_typed_number` gives it back exactly."""
    text = repr(float(value)).removesuffix(".0").replace("e-0", "e-").replace("e+", "e")
    if _local_mark() == ".":
        return text
    text = text.replace(".", ",")
    return f"{text}0" if len(set(find_readings(text).values())) > 1 else text


def means_dont_know(text: str) -> bool:
    """Whether the whole text declines to answer, as in `Nie wiem` or `X – Don’t know`."""
    plain = " ".join(text.translate(_PLAIN_SIGNS).casefold().replace("_", " ").split())
    return bool(_DONT_KNOW.fullmatch(re.sub("[‘`´ʼ]", "'", plain)))


def find_readings(text: str, *, percent_scale: float = 0.01) -> dict[str, float]:
    """The text's finite value under each decimal mark that can explain it."""
    if len(text) > _LONGEST_NUMBER:
        return {}
    number = _NUMBER.fullmatch(text if text.isascii() else text.translate(_PLAIN_SIGNS))
    if not number:
        return {}
    exponent = number["exponent"] or number["power"] or (number["raised"] or "").translate(_RAISED)
    readings = {}
    for mark, pattern in _DIGITS.items():
        digits = pattern.fullmatch(number["digits"] or "1")
        # Nobody groups the thousands of a mantissa, so 1,200e-5 has one meaning.
        if not digits or (exponent and digits[2] in (".", ",") and digits[3] is None):
            continue
        whole = digits[1].replace(digits[2] or " ", "")
        plain = f"{number['sign']}{whole}.{(digits[3] or '').replace(' ', '')}e{exponent or 0}"
        value = float(Decimal(plain) * Decimal(str(percent_scale)) if number["percent"] else plain)
        if math.isfinite(value):
            readings[mark] = value
    return readings


def refuse_number(text: str) -> InputError:
    return InputError(_("“{text}” is not a finite number").format(text=shorten(text)))


def shorten(text: str, length: int = 60) -> str:
    """Someone's text on one short line, fit to be quoted in a message."""
    line = " ".join(text[: 4 * length].split())
    return line if len(line) <= length else f"{line[: length - 1]}…"


def _local_mark() -> str:
    return get_decimal_symbol(current_language())
