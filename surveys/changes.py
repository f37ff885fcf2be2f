"""Check changes to a study's rows, and write them into its history."""

import json
import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils.translation import gettext as _

from calculations.errors import InputError, Problem
from calculations.tables.table import tidy_label
from surveys.models import Event, Study

Action = Event.Action
Changes = dict[str, list[Any]]


def assign(row: models.Model, fields: Mapping[str, Any], *, allowed: Collection[str]) -> Changes:
    """Set and validate fields without saving. Returns {name: [before, after]} for what differs."""
    problems = [Problem(name, _("is not a known name")) for name in fields if name not in allowed]
    before = {name: getattr(row, name) for name in fields if name in allowed}
    for name in before:
        value = fields[name]
        setattr(row, name, value.replace("\r\n", "\n").strip() if isinstance(value, str) else value)
        problems += _problems_django_misses(row, name)
    unchecked = {field.name for field in row._meta.fields if field.is_relation} | {
        problem.place for problem in problems
    }
    try:
        row.clean_fields(exclude=unchecked)
    except ValidationError as error:
        problems += [
            Problem(name, cause) for name, causes in error.message_dict.items() for cause in causes
        ]
    if problems:
        raise InputError.of(problems)
    return {
        name: [old, getattr(row, name)] for name, old in before.items() if old != getattr(row, name)
    }


def _problems_django_misses(row: models.Model, name: str) -> list[Problem]:
    value, field = getattr(row, name), row._meta.get_field(name)
    longest = getattr(field, "max_length", None)
    if isinstance(value, float) and not math.isfinite(value):
        return [Problem(name, _("must be a finite number"))]
    if isinstance(value, str) and longest and len(value) > longest:
        return [Problem(name, _("may have at most {most} characters").format(most=longest))]
    if (
        isinstance(value, str)
        and isinstance(field, models.CharField)
        and len(value.splitlines()) > 1
    ):
        return [Problem(name, _("must be one line"))]
    return []


def clean_names(names: Any, place: str, *, most: int) -> list[str]:
    """A list of short, distinct names, such as options or groups."""
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError(_("must be a list of names"), place)
    names = [tidy_label(name) for name in names]
    if len(names) > most or not all(0 < len(name) <= 200 for name in names):
        cause = _("may have at most {most} names, each of 1 to 200 characters")
        raise InputError(cause.format(most=most), place)
    if len({name.casefold() for name in names}) < len(names):
        raise InputError(_("has a name twice"), place)
    return names


@contextmanager
def collecting(problems: list[Problem], place: str = "") -> Iterator[None]:
    """Note a refusal and carry on, so that one message can list every fault."""
    try:
        yield
    except InputError as error:
        problems += (error.within(place) if place else error).problems


def refuse(problems: list[Problem]) -> None:
    if problems:
        raise InputError.of(problems)


def record(
    study: Study,
    by: User | None,
    action: Action,
    subject: object = "",
    changes: Changes | None = None,
) -> None:
    Event.objects.create(
        study=study,
        actor=by.get_username() if by else "",
        action=action,
        subject=str(subject)[:200],
        changes=json.loads(json.dumps(changes or {}, cls=DjangoJSONEncoder)),
    )
