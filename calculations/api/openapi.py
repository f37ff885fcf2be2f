"""Describe the API in OpenAPI, with the kinds' own schemas and the shared refusals."""

from typing import Any

from drf_spectacular.drainage import warn
from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ResolvedComponent
from drf_spectacular.utils import Direction
from pydantic import BaseModel
from rest_framework import serializers

REFUSALS = {
    "400": "Invalid input, with the messages listed per field.",
    "401": "The token is missing or wrong.",
    "403": "The caller may not do this.",
    "404": "There is no such object, or it is another owner's.",
    "409": "The object's state forbids this step.",
    "413": "The request is too large.",
    "429": "Too many requests.",
}


class DocumentField(serializers.JSONField):
    """JSON that one of some Pydantic models describes. The verbs validate it."""

    def __init__(self, *models: type[BaseModel], **options: Any) -> None:
        super().__init__(**options)
        self.models = models


class DocumentFieldSchema(OpenApiSerializerFieldExtension):
    target_class = DocumentField

    def map_serializer_field(self, auto_schema: AutoSchema, direction: Direction) -> dict[str, Any]:
        choices = [_register(model, auto_schema) for model in self.target.models]
        return {"anyOf": choices} if len(choices) > 1 else choices[0]


def _register(model: type[BaseModel], auto_schema: AutoSchema) -> dict[str, Any]:
    # Parts are named after their whole, as two kinds may each have a part of the same name.
    whole = model.model_config.get("title") or model.__name__
    schema = model.model_json_schema(ref_template=f"#/components/schemas/{whole}.{{model}}")
    parts = {f"{whole}.{name}": part for name, part in schema.pop("$defs", {}).items()}
    for name, part in {**parts, whole: schema}.items():
        component = ResolvedComponent(name, ResolvedComponent.SCHEMA, part, name)
        if component in auto_schema.registry and auto_schema.registry[component].schema != part:
            warn(f"two models are called {name}; give one a title in its model_config")
        auto_schema.registry.register_on_missing(component)
    return {"$ref": f"#/components/schemas/{whole}"}


class Schema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            if download := operation["responses"].get("200", {}).get("content", {}).get("*/*"):
                download["schema"] = {}  # a file in any format, JSON included
            body = {"application/json": {"schema": {"type": "object"}}}
            for code, description in REFUSALS.items():
                operation["responses"].setdefault(
                    code, {"description": description, "content": body}
                )
        return operation
