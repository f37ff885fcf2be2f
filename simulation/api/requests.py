"""The requests, as the OpenAPI schema shows them. `simulation.orders` does the validating."""

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers

from calculations.api.openapi import DocumentField
from calculations.tables.writing import CONTENT_TYPES
from simulation.kinds import KINDS
from simulation.orders import MOST_RUNS, MOST_TRIALS, NAME_LENGTH

INPUTS = [kind.inputs for _, kind in KINDS.items()]

CHART_PATH = r"charts/(?P<name>[\w-]+)"
describe_chart = extend_schema(
    parameters=[OpenApiParameter("narrow", int, enum=[1], description="Lay it out for a phone.")],
    responses={(200, "image/svg+xml"): OpenApiTypes.STR},
)

EXPORT_PATH = r"export/(?P<extension>\w+)"
describe_export = extend_schema(
    parameters=[OpenApiParameter("extension", str, "path", enum=list(CONTENT_TYPES))],
    responses={
        (200, media.split(";")[0]): OpenApiTypes.OBJECT if name == "json" else OpenApiTypes.BINARY
        for name, media in CONTENT_TYPES.items()
    },
)


@extend_schema_field({"type": "string", "enum": KINDS.names()}, component_name="SimulationKind")
class KindField(serializers.CharField):
    pass


@extend_schema_field(
    {"type": ["integer", "string"], "minimum": 0, "maximum": 2**64 - 1, "pattern": "^[0-9]+$"}
)
class SeedField(serializers.CharField):
    def __init__(self, help_text: str) -> None:
        super().__init__(required=False, allow_null=True, allow_blank=True, help_text=help_text)


class RunOrderSerializer(serializers.Serializer):
    kind = KindField()
    inputs = DocumentField(*INPUTS, required=False)
    trials = serializers.IntegerField(min_value=1, max_value=MOST_TRIALS)
    seed = SeedField("By default, a new one.")
    precision = serializers.FloatField(
        min_value=0,
        max_value=1,
        required=False,
        allow_null=True,
        help_text="Stop once the 95% interval is within this share of the estimate.",
    )
    name = serializers.CharField(max_length=NAME_LENGTH, required=False, allow_blank=True)


class SweepOrderSerializer(RunOrderSerializer):
    sweep = serializers.DictField(
        child=serializers.ListField(min_length=1),
        required=False,
        help_text="Values for some inputs, by name. Each combination of them is a run.",
    )


class BatchOrderSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=NAME_LENGTH, required=False, allow_blank=True)
    simulations = serializers.ListField(
        child=SweepOrderSerializer(), min_length=1, max_length=MOST_RUNS
    )
    seed = SeedField("Runs that name no seed get theirs from this one. By default, a new one.")


class ScheduleOrderSerializer(BatchOrderSerializer):
    name = serializers.CharField(max_length=NAME_LENGTH)
    cron = serializers.CharField(help_text="Five fields: minute, hour, day, month, weekday.")
    timezone = serializers.CharField(default="UTC", help_text="Such as Europe/Warsaw.")
    paused = serializers.BooleanField(default=False)
