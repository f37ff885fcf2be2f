"""Inputs that draw on what is stored: a saved model, or a law from a fit or a forecast.

They are written out when a job is ordered, with the rights of the job's owner. So a job holds
plain numbers, says where they came from, and is untouched by what happens to its sources later.
"""

import math
from collections.abc import Callable, Iterable
from typing import Annotated, Any, NamedTuple

from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from pydantic import Field

from calculations.errors import InputError, Problem, StateError
from calculations.methods.systems.model import HOURS_IN
from calculations.models import StoredModel
from calculations.schema import Inputs

Id = Annotated[int, Field(ge=1, lt=2**63)]


class StoredLaw(NamedTuple):
    law: dict[str, dict[str, Any]]
    time_unit: str
    origin: dict[str, str | int | float]


class Source(NamedTuple):
    find: Callable[[User, Any], StoredLaw]
    offer: Callable[[User], Iterable[tuple[str, dict[str, Any]]]]
    """A label and a reference for each of the user's recent results."""


# By the law's name in a model. Each app adds its own at start, as they may not import each other.
SOURCES: dict[str, Source] = {}


class ModelReference(Inputs):
    """A saved model. Other inputs given beside it take the place of the model's own."""

    model: Id


def write_out(inputs: Any, *, owner: User) -> Any:
    if not isinstance(inputs, dict):
        return inputs
    if "model" in inputs:
        wanted = ModelReference.parse({"model": inputs["model"]})
        stored = StoredModel.objects.filter(owner=owner, pk=wanted.model).first()
        if stored is None:
            raise InputError(_("you have no model with this number"), "model")
        inputs = _overlaid(stored.document, {k: v for k, v in inputs.items() if k != "model"})
    if not isinstance(inputs.get("components"), dict):
        return inputs
    problems: list[Problem] = []
    components = dict(inputs["components"])
    for name, component in components.items():
        try:
            components[name] = _with_plain_laws(component, inputs.get("time_unit", "hour"), owner)
        except InputError as error:
            problems += error.within(f"components.{name}").problems
    if problems:
        raise InputError.of(problems)
    return inputs | {"components": components}


def offered_laws(user: User) -> list[tuple[str, dict[str, Any]]]:
    return [
        (label, {name: reference})
        for name, source in SOURCES.items()
        for label, reference in source.offer(user)
    ]


def _overlaid(base: Any, changes: Any, name: str = "") -> Any:
    """A structure is replaced whole, and so is a law by one of another family."""
    if not (isinstance(base, dict) and isinstance(changes, dict)) or name == "structure":
        return changes
    if name in ("life", "repair") and base.keys() != changes.keys():
        return changes
    return base | {key: _overlaid(base.get(key), value, key) for key, value in changes.items()}


def _with_plain_laws(component: Any, time_unit: Any, owner: User) -> Any:
    for role in ("life", "repair") if isinstance(component, dict) else ():
        law = component.get(role)
        if isinstance(law, dict) and len(law) == 1 and (name := next(iter(law))) in SOURCES:
            try:
                found = SOURCES[name].find(owner, law[name])
                plain = _in_unit(found, time_unit)
            except InputError as error:
                raise error.within(f"{role}.{name}") from None
            except StateError as error:
                raise InputError(str(error), f"{role}.{name}") from None
            prefix = "" if role == "life" else "repair "
            origin = {prefix + key: value for key, value in {"from": name, **found.origin}.items()}
            earlier = component.get("source")
            source = earlier | origin if isinstance(earlier, dict) else origin
            component = component | {role: plain, "source": source}
    return component


def _in_unit(found: StoredLaw, time_unit: Any) -> dict[str, Any]:
    if found.time_unit not in HOURS_IN:
        raise InputError(
            _("is in “{unit}”, which is not a unit of time").format(unit=found.time_unit)
        )
    # A model whose own unit is unknown is refused for that, a step later.
    stretch = HOURS_IN[found.time_unit] / HOURS_IN.get(str(time_unit), 1)
    conversions: dict[str, Callable[[Any], Any]] = {
        "scale": lambda scale: scale * stretch,
        "shape": lambda shape: shape,
        "mu": lambda mu: mu + math.log(stretch),
        "sigma": lambda sigma: sigma,
        "rate": lambda rate: rate / stretch,
        "draws": lambda draws: [rate / stretch for rate in draws] if draws else None,
    }
    return {
        family: {name: conversions[name](value) for name, value in parameters.items()}
        for family, parameters in found.law.items()
    }
