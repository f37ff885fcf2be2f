"""How one file writes its numbers: the decimal mark, missing values and labelled ratings."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.tables.numbers import find_readings, means_dont_know, refuse_number
from calculations.tables.options import Understood

MISSING_MARKERS = frozenset(
    {"", "-", "--", "–", "—", ".", "na", "n/a", "n.a.", "<na>", "#n/a", "#null!", "null", "none"}
    | {"brak", "brak danych", "bd", "b.d.", "b/d", "n/d", "#n/d", "#n/d!"}
)
_RATING = r"([+−-]?[0-9]{1,3})"
_LABELLED = re.compile(
    rf"{_RATING}(?: ?[–—:=-] ?|[.)] | ?\()[^\W\d_]\D*|[^\W\d_]\D*\({_RATING}\)", re.DOTALL
)
# Excel turns an answer of 3-4 into a date such as 3-Apr, which must not pass for a rating.
_DATE = re.compile(
    r"\d+-(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|sty|lut|kwi|maj|cze|lip|sie|wrz|paź"
    r"|lis|gru)",
    re.IGNORECASE,
)
# Most cells are this simple, and skip the full grammar.
_PLAIN = {mark: re.compile(rf"-?[0-9]{{1,20}}(?:[{mark}][0-9]{{1,30}})?") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}


@dataclass(frozen=True)
class Notation:
    decimal: str
    """The mark that the file uses, or most likely uses."""
    doubtful: str = ""
    """The marks for which the file does not settle a number such as 1,200."""
    is_stated: bool = False
    """Whether the caller named the mark, so that the other one is an error."""
    trusts_point: bool = False
    """Whether 1.200 is a decimal whatever other cells show, as in a workbook's own numbers."""

    @classmethod
    def infer(cls, cells: Iterable[str], source: Understood) -> Self:
        """Judge by the cells that only one mark explains, then by the delimiter."""
        is_workbook = source.format != "CSV"
        shown: set[str] = set()
        for cell in cells:
            # A workbook's own numbers say nothing of how its text was typed.
            tells_of_point = "." in cell and "." not in shown and not is_workbook
            tells_of_comma = "," in cell and ("," not in shown or "." in cell)
            if (tells_of_point or tells_of_comma) and len(found := find_readings(cell)) == 1:
                shown.update(found)
        usual = "," if source.delimiter == ";" else "."
        if len(shown) != 1:
            return cls(usual, doubtful=".," if shown and usual == "," else _OTHER_MARK[usual])
        (mark,) = shown
        # Labels such as 1.1 can mislead, so other cells never turn the usual mark into thousands.
        doubtful = usual if mark != usual and not is_workbook else ""
        return cls(mark, doubtful=doubtful, trusts_point=is_workbook)

    def parse(self, text: str, *, percent_scale: float = 0.01) -> float:
        text = text.strip()
        if self.decimal not in self.doubtful and _PLAIN[self.decimal].fullmatch(text):
            return float(text.replace(",", "."))
        readings = find_readings(text, percent_scale=percent_scale)
        if not readings:
            if (rating := read_rating(text)) is None:
                raise refuse_number(text)
            return rating
        if self.is_stated and self.decimal not in readings:
            cause = _("“{text}” is not a number with the decimal mark “{mark}”")
            raise InputError(cause.format(text=text, mark=self.decimal))
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        mark = "," if "," in text else "."
        if mark in self.doubtful:
            cause = _(
                "in “{text}”, “{mark}” could mark decimals or thousands; "
                "set decimal to “comma” or “point”"
            )
            raise InputError(cause.format(text=text, mark=mark))
        return readings["." if mark == "." and self.trusts_point else self.decimal]


def read_rating(text: str) -> float | None:
    """The 7 of `7 – Very important` or of `Very important (7)`."""
    labelled = _LABELLED.fullmatch(text)
    if not labelled or _DATE.fullmatch(text) or means_dont_know(text):
        return None
    return float((labelled[1] or labelled[2]).replace("−", "-"))


def is_missing(text: str) -> bool:
    return text.casefold() in MISSING_MARKERS or means_dont_know(text)


def is_number(text: str) -> bool:
    return bool(find_readings(text)) or read_rating(text) is not None
