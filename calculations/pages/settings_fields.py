"""Form fields for a kind's inputs, made from its declaration."""

import json
import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from calculations.schema import Inputs
from calculations.tables.numbers import write_typed_number

PREFIX = "input-"
SINGLE_VALUES = {"number", "integer", "string", "boolean", "null"}


def single_inputs(schema: type[Inputs]) -> dict[str, dict[str, Any]]:
    """The inputs that are one number or word, and so fit in a box. The rest need a document."""
    described = schema.model_json_schema()
    if "$ref" in described:  # a model that refers to itself is described by reference
        described = described["$defs"][described["$ref"].rpartition("/")[2]]
    return {
        name: entry
        for name, entry in described["properties"].items()
        if {choice.get("type") for choice in entry.get("anyOf", [entry])} <= SINGLE_VALUES
    }


def settings_fields(schema: type[Inputs]) -> dict[str, forms.Field]:
    """An empty box leaves the input as the document or the default has it."""
    fields: dict[str, forms.Field] = {}
    for name, entry in single_inputs(schema).items():
        title = schema.model_fields[name].title
        label, default = f"{_(title)} ({name})" if title else name, as_typed(entry.get("default"))
        first = entry.get("anyOf", [entry])[0]
        if words := ["true", "false"] if first.get("type") == "boolean" else first.get("enum"):
            choices = [
                ("", f"({_(default)})" if default else "–"),
                *((word, _(word)) for word in words),
            ]
            fields[PREFIX + name] = forms.ChoiceField(label=label, required=False, choices=choices)
        else:
            box = forms.TextInput({"placeholder": default})
            fields[PREFIX + name] = forms.CharField(label=label, required=False, widget=box)
    return fields


def take_settings(fields: dict[str, Any]) -> dict[str, str]:
    """Remove the boxes from a form's cleaned data, and return the filled ones by input name."""
    typed = {name: fields.pop(name) for name in list(fields) if name.startswith(PREFIX)}
    return {name.removeprefix(PREFIX): text for name, text in typed.items() if text}


def split_inputs(schema: type[Inputs], inputs: Mapping[str, Any]) -> dict[str, str]:
    """A form's initial data: the single values in their boxes, and the rest as `document`."""
    singles = single_inputs(schema)
    boxes = {PREFIX + name: as_typed(value) for name, value in inputs.items() if name in singles}
    return boxes | {
        "document": write_document({n: v for n, v in inputs.items() if n not in singles})
    }


def as_typed(value: Any) -> str:
    if isinstance(value, float):
        return write_typed_number(value)
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def write_document(document: Any, indent: str = "") -> str:
    """JSON for people to edit: what fits on a line, and any list of numbers, stays on one."""
    line = json.dumps(document, ensure_ascii=False)
    if len(indent + line) <= 72 or not re.search(r"[\[{]", line[1:]) or isinstance(document, str):
        return line
    inner = indent + "  "
    if isinstance(document, dict):
        parts = [
            f"{json.dumps(k, ensure_ascii=False)}: {write_document(v, inner)}"
            for k, v in document.items()
        ]
    else:
        parts = [write_document(value, inner) for value in document]
    return f"{line[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{line[-1]}"
