"""EXCALIBUR's files: the experts' answers in a .dtt, and the true values in its .rls."""

import math
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from calculations.declaration import NamedFile
from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.tables import limits
from calculations.tables.decoding import decode_text
from calculations.tables.numbers import shorten

_HEADER = re.compile(r"NQ=\s*([0-9]{1,3})\s+QU=(.*)", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,4})?")
_SCALES = {"uni": "linear", "log": "log"}
# Ids may hold spaces, so they are cut by column. The numbers' widths vary, so those are not.
_EXPERT_NUMBER, _EXPERT, _ITEM, _ANSWER = slice(5), slice(5, 14), slice(20, 34), slice(34, None)
_SEED, _TRUTH = slice(5, 20), slice(20, None)


def read_excalibur(dtt: NamedFile, rls: NamedFile, encoding: str | None) -> dict[str, Any]:
    """The inputs of the kind `cooke`."""
    lines = _lines(dtt, encoding)
    probabilities = _read_header(*next(lines, (dtt.name, "")))
    items: dict[str, dict[str, Any]] = {}
    numbers_by_id: dict[str, str] = {}
    answers = []
    for place, line in lines:
        number, key = line[_EXPERT_NUMBER].strip(), line[_ITEM].strip()
        scale, *rest = line[_ANSWER].split(maxsplit=len(probabilities) + 1) or [""]
        if not (number.isdecimal() and key and scale.lower() in _SCALES):
            cause = _(
                "expected the expert's number in columns 1–5, the item in 21–34, "
                "and UNI or LOG in 36–38"
            )
            raise InputError(cause, place)
        expert = line[_EXPERT].strip() or number
        # Ids are cut to eight letters, so two experts can share one.
        if numbers_by_id.setdefault(expert, number) != number:
            expert = f"{expert} ({number})"
        place += ", " + _("expert “{expert}”, item “{item}”").format(expert=expert, item=key)
        item = items.setdefault(key, {"key": key, "scale": _SCALES[scale.lower()], "text": ""})
        if item["scale"] != _SCALES[scale.lower()]:
            raise InputError(_("the scale differs from that on an earlier line"), place)
        if len(rest) < len(probabilities):
            cause = _("needs one quantile for each probability, {count} in all")
            raise InputError(cause.format(count=len(probabilities)), place)
        item["text"] = item["text"] or " ".join(rest[len(probabilities) :]).strip()
        quantiles = [_read_number(word, place) for word in rest[: len(probabilities)]]
        answers.append({"expert": expert, "item": key, "quantiles": quantiles})
    _add_true_values(items, rls, encoding)
    return {"probabilities": probabilities, "items": list(items.values()), "answers": answers}


def _add_true_values(
    items: dict[str, dict[str, Any]], rls: NamedFile, encoding: str | None
) -> None:
    for place, line in _lines(rls, encoding):
        key, words = line[_SEED].strip(), line[_TRUTH].split(maxsplit=2)
        if len(words) < 2 or words[1].lower() not in _SCALES:
            cause = _("expected the item in columns 7–20, then its true value, then UNI or LOG")
            raise InputError(cause, place)
        place += ", " + _("item “{item}”").format(item=key)
        truth = _read_number(words[0], place)
        if key not in items:
            if truth is None:
                continue
            raise InputError(_("the .dtt file has no such item"), place)
        if "realization" in items[key]:
            raise InputError(_("is given twice"), place)
        items[key]["realization"] = truth
        items[key]["text"] = items[key]["text"] or " ".join(words[2:]).strip()


def _read_header(place: str, line: str) -> list[float]:
    header = _HEADER.search(line)
    words = header[2].split() if header else []
    if not header or len(words) != int(header[1]):
        cause = _("the first line must give the quantiles, as in NQ= 3 QU= 5 50 95")
        raise InputError(cause, place)
    return [(_read_number(word, place) or 0) / 100 for word in words]


def _read_number(word: str, place: str) -> float | None:
    number = float(word.replace(",", ".")) if _NUMBER.fullmatch(word) else math.nan
    if not math.isfinite(number):
        raise InputError(_("“{text}” is not a finite number").format(text=shorten(word)), place)
    return None if -1000 <= number <= -990 else number


def _lines(file: NamedFile, encoding: str | None) -> Iterator[tuple[str, str]]:
    """Each line that holds something, after its place."""
    limits.check_bytes(len(file.content), file.name)
    try:
        text = decode_text(file.content, file.name, encoding)[0]
    except InputError:
        if encoding or b"\0" in file.content:
            raise
        text = decode_text(file.content, file.name, "Windows-1252")[0]  # the format's own
    text = unicodedata.normalize("NFC", text).replace("\u00a0", " ")  # one column for each letter
    lines = re.split(r"\r\n?|\n", text.rstrip("\x1a"))
    limits.check_shape(len(lines), 1, file.name)
    for number, line in enumerate(lines, 1):
        if line.strip():
            place = _("line {line}").format(line=number)
            yield f"{file.name}, {place}", line
