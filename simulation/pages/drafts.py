"""A model while it is being edited: its diagram and its mistakes, however unfinished it is."""

import base64
import contextlib
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from calculations.charts.block_diagram import block_diagram
from calculations.documents import read_document
from calculations.errors import InputError
from calculations.methods.systems.blocks import Structure, check_nesting
from calculations.methods.systems.solver import obstacles
from calculations.schema import Inputs
from simulation.stored_models import check_model


class Outline(Inputs):
    structure: Structure


def review(text: str, *, owner: User) -> dict[str, Any]:
    document = None
    try:
        document = read_document(text, "")
        model = check_model(document, owner=owner)
    except InputError as error:
        found: dict[str, Any] = {"problems": error.problems}
        with contextlib.suppress(InputError):
            structure = document.get("structure") if isinstance(document, dict) else None
            check_nesting(structure, "structure")
            outline = Outline.parse({"structure": structure})
            found |= _diagrams(
                outline.structure, None, [problem.place for problem in error.problems]
            )
        return found
    return {
        "oddities": list(model.oddities()),
        "obstacles": list(obstacles(model)),
        "sources": model.sources,
        **_diagrams(model.structure, model.components, []),
    }


def _diagrams(structure: Any, components: Any, marked: list[str]) -> dict[str, str]:
    """As images, so that nothing in a user's names can become part of the page."""
    return {
        name: "data:image/svg+xml;base64,"
        + base64.b64encode(
            block_diagram(structure, components, narrow=narrow, marked=marked).encode()
        ).decode()
        for name, narrow in (("diagram", False), ("narrow_diagram", True))
    }


def with_component(document: Any, name: str, life: dict[str, Any]) -> dict[str, Any]:
    """Give a component this life. One that is new goes in series with the rest."""
    if not (isinstance(document, dict) and isinstance(document.get("components"), dict)):
        raise InputError(_("The model needs its “components” first."))
    components, structure = document["components"], document.get("structure")
    if name not in components:
        match structure:
            case {"series": list(parts), **options} if not options:
                structure = {"series": [*parts, name]}
            case _:
                structure = {"series": [structure, name]} if structure else name
    earlier = components[name] if isinstance(components.get(name), dict) else {}
    return document | {
        "components": components | {name: earlier | {"life": life}},
        "structure": structure,
    }
