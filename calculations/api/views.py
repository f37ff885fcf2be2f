from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.api.bodies import Strict, validated
from calculations.api.openapi import DocumentField
from calculations.downloads import chart_response, export_response
from calculations.jobs import life_cycle
from calculations.kinds import KINDS
from calculations.models import Calculation
from calculations.submitting import submit_calculation


class CalculationSummarySerializer(Strict, serializers.ModelSerializer):
    progress = serializers.FloatField(read_only=True)

    class Meta:
        model = Calculation
        fields = ["id", "kind", "status", "progress", "error", "created_at", "finished_at"]
        read_only_fields = ["status", "error"]


class CalculationSerializer(CalculationSummarySerializer):
    kind = serializers.ChoiceField(KINDS.names())
    inputs = DocumentField(*(kind.inputs for _, kind in KINDS.items()))
    result = DocumentField(
        *(kind.result for _, kind in KINDS.items()), read_only=True, allow_null=True
    )

    class Meta(CalculationSummarySerializer.Meta):
        fields = [*CalculationSummarySerializer.Meta.fields, "inputs", "result", "version"]
        read_only_fields = ["status", "error", "version"]


class CalculationViewSet(viewsets.ReadOnlyModelViewSet):
    queryset = Calculation.objects.none()
    filterset_fields = ["kind", "status"]
    lookup_value_regex = r"\d{1,18}"

    def get_queryset(self) -> QuerySet[Calculation]:
        own = Calculation.objects.filter(owner=self.request.user.pk)
        return own.defer("inputs", "result") if self.action == "list" else own

    def get_serializer_class(self) -> type[serializers.ModelSerializer]:
        return CalculationSummarySerializer if self.action == "list" else CalculationSerializer

    @extend_schema(responses={202: CalculationSummarySerializer})
    def create(self, request: Any) -> Response:
        """Queue a calculation. Its result appears at its own address."""
        body = validated(CalculationSerializer, request)
        return _accepted(submit_calculation(owner=request.user, **body))

    @extend_schema(request=None, responses={202: CalculationSummarySerializer})
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        life_cycle.cancel(self.get_object())
        return _accepted(self.get_object())

    @extend_schema(request=None, responses={202: CalculationSummarySerializer})
    @action(["post"], detail=True)
    def retry(self, request: Request, pk: str) -> Response:
        life_cycle.retry(self.get_object())
        return _accepted(self.get_object())

    @extend_schema(responses={(200, "*/*"): bytes})
    @action(detail=True, url_path="export/(?P<suffix>txt|csv|json|xlsx)")
    def export(self, request: Request, pk: str, suffix: str) -> HttpResponse:
        calculation = self.get_object()
        sheets = calculation.declaration.sheets(calculation.typed_result)
        return export_response(sheets, calculation.result, f"{calculation.kind}-{pk}", suffix)

    @extend_schema(responses={(200, "image/svg+xml"): str})
    @action(detail=True, url_path=r"charts/(?P<name>[\w-]+)")
    def chart(self, request: Request, pk: str, name: str) -> HttpResponse:
        return chart_response(request, self.get_object().charts, name)


def _accepted(calculation: Calculation) -> Response:
    return Response(CalculationSummarySerializer(calculation).data, status.HTTP_202_ACCEPTED)
