"""Bases for the inputs and results of calculations and simulations."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, ValidationError, WithJsonSchema
from pydantic_core import ErrorDetails

from calculations.errors import InputError, Problem
from calculations.language import format_number
from calculations.language import gettext as _

# Seeds pass 2^53, where JSON readers start to round, so they leave as strings.
Seed = Annotated[
    int,
    Field(ge=0, lt=2**64),
    PlainSerializer(str, str, when_used="json"),
    WithJsonSchema(
        {"anyOf": [{"type": "integer", "minimum": 0}, {"type": "string", "pattern": "^[0-9]+$"}]}
    ),
]


class Inputs(BaseModel):
    """What a caller supplies. Unknown names, NaN and infinity are refused."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )

    @classmethod
    def parse(cls, document: Any) -> Self:
        """Validate a JSON-like document, and name every bad field in one `InputError`."""
        try:
            inputs = cls.model_validate(document)
        except ValidationError as error:
            raise InputError.of(
                problem for details in error.errors() for problem in _problems(details)
            ) from None
        if problems := list(_booleans_taken_as_numbers(document, inputs.model_dump(by_alias=True))):
            raise InputError.of(problems)
        return inputs


class Result(BaseModel):
    """What a caller gets back. An undefined figure is `None`, with a reason beside it."""

    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)

    def to_document(self) -> dict[str, Any]:
        """The result as JSON types: what is stored, printed and served."""
        return _finite(self.model_dump(mode="json", by_alias=True))


class Note(Result):
    """A sentence in a result. It keeps its parts, so each reader gets it in their language."""

    text: str
    template: str
    values: dict[str, int | float | str]

    @classmethod
    def of(cls, template: str, **values: float | str) -> Self:
        """`template` is marked with `gettext_noop` and has `{name}` fields."""
        english = {
            name: f"{value:.4g}" if isinstance(value, float) else value
            for name, value in values.items()
        }
        return cls(text=template.format(**english), template=template, values=values)

    def __str__(self) -> str:
        local = {
            name: format_number(value) if isinstance(value, float) else value
            for name, value in self.values.items()
        }
        return _(self.template).format(**local)


def _finite(document: Any) -> Any:
    if isinstance(document, dict):
        return {key: _finite(value) for key, value in document.items()}
    if isinstance(document, list):
        return [_finite(value) for value in document]
    return None if isinstance(document, float) and not math.isfinite(document) else document


def _booleans_taken_as_numbers(given: Any, parsed: Any, place: str = "") -> Iterator[Problem]:
    """Pydantic reads `true` as 1, which in a list of answers would be a silent misreading."""
    if isinstance(given, bool) and type(parsed) in (int, float):
        yield Problem(place.lstrip("."), _("must be a number"))
    elif isinstance(given, dict) and isinstance(parsed, dict):
        for name, value in given.items():
            yield from _booleans_taken_as_numbers(value, parsed.get(name), f"{place}.{name}")
    elif isinstance(given, list) and isinstance(parsed, list | tuple):
        is_plain = {bool, dict, list}.isdisjoint(map(type, given))
        for index, pair in [] if is_plain else enumerate(zip(given, parsed, strict=False)):
            yield from _booleans_taken_as_numbers(*pair, f"{place}.{index}")


def _problems(details: ErrorDetails) -> list[Problem]:
    place = ".".join(map(str, details["loc"]))
    context = details.get("ctx", {})
    raised = context.get("error")
    if isinstance(raised, InputError):
        return (raised.within(place) if place else raised).problems
    causes = {
        "missing": _("is required"),
        "extra_forbidden": _("is not a known name"),
        "finite_number": _("must be a finite number"),
        "float_parsing": _("must be a number"),
        "float_type": _("must be a number"),
        "int_parsing": _("must be a whole number"),
        "int_type": _("must be a whole number"),
        "int_from_float": _("must be a whole number"),
        "string_type": _("must be text"),
        "list_type": _("must be a list"),
        "dict_type": _("must be an object with named fields"),
        "model_type": _("must be an object with named fields"),
        "greater_than": _("must be above {gt}"),
        "greater_than_equal": _("must be at least {ge}"),
        "less_than": _("must be below {lt}"),
        "less_than_equal": _("must be at most {le}"),
        "too_short": _("has too few entries: the least is {min_length}"),
        "too_long": _("has too many entries: the most is {max_length}"),
        "literal_error": _("must be one of {expected}"),
        "value_error": "{error}",
    }
    cause = causes.get(details["type"])
    return [Problem(place, cause.format(**context) if cause else details["msg"])]
