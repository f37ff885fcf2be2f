"""Read JSON as people save it, and refuse what could not be stored or would be misread."""

import json
import math
import re
from typing import Any, NamedTuple

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.tables import limits
from calculations.tables.decoding import decode_text
from calculations.tables.numbers import shorten

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class _Fault(NamedTuple):
    """Stands in for a refused value until the walk through the document can name its path."""

    cause: str


def read_document(content: bytes | str, name: str) -> Any:
    """Parse JSON. An error names the line and column, or the path of the field."""
    limits.check_bytes(len(content), name)
    text = content if isinstance(content, str) else decode_text(content, name)[0]
    text = text.lstrip("\ufeff")
    if not text.strip():
        raise InputError(_("the document is empty"), name)
    limits.check_values(text.count(",") + text.count("[") + text.count("{"), name)
    try:
        document = json.loads(text, object_pairs_hook=_build_object, parse_int=_parse_integer)
    except json.JSONDecodeError as error:
        place = _("line {line}, column {column}").format(line=error.lineno, column=error.colno)
        raise InputError(_explain(error), _join(name, place)) from None
    except RecursionError:
        raise _refuse_nesting(name) from None
    _check_value(document, [], name)
    return document


def _build_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        fields[key] = _Fault(_("is given twice")) if key in fields else value
    return fields


def _parse_integer(digits: str) -> int | _Fault:
    if len(digits) > limits.INTEGER_DIGITS:
        return _Fault(_("has more than {limit} digits").format(limit=limits.INTEGER_DIGITS))
    return int(digits)


def _check_value(value: Any, path: list[str | int], name: str) -> None:
    cause = None
    if isinstance(value, float):
        cause = None if math.isfinite(value) else _("must be a finite number")
    elif isinstance(value, str):
        cause = _UNSTORABLE.search(value) and _("holds a NUL or a broken character")
    elif isinstance(value, _Fault):
        cause = value.cause
    elif isinstance(value, dict | list):
        if len(path) >= limits.NESTING:
            raise _refuse_nesting(name)
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            path.append(key)
            if isinstance(key, str):
                _check_value(key, path, name)
            _check_value(part, path, name)
            path.pop()
    if cause:
        field = ".".join(shorten(_UNSTORABLE.sub("\ufffd", str(key))) for key in path)
        raise InputError(cause, _join(name, field))


def _explain(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if not after:
        return _("the JSON ends too early; a closing bracket may be missing")
    if (before.endswith(",") and after[0] in "]}") or "trailing comma" in error.msg:
        return _("JSON allows no comma before a closing bracket")
    if after.startswith(("//", "/*", "#")):
        return _("JSON allows no comments")
    if after[0] in "'‘’“”„":
        return _("JSON needs straight double quotation marks")
    if re.search(r"[0-9],\Z", before[-2:]) and after[0].isdigit():
        return _("JSON needs a decimal point, not a comma")
    if error.msg.startswith(("Unterminated", "Invalid control")):
        return _("a quotation mark is not closed, or the text holds a line break or a tab")
    text = shorten(_UNSTORABLE.sub("\ufffd", after[:80]), 20)
    return _("the JSON is not valid at “{text}”").format(text=text)


def _refuse_nesting(name: str) -> InputError:
    cause = _("the document is nested more deeply than the limit of {limit} levels")
    return InputError(cause.format(limit=limits.NESTING), name)


def _join(name: str, place: str) -> str:
    return ", ".join(filter(None, (name, place)))
