from dataclasses import asdict
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.downloads import chart_response, export_response
from calculations.jobs.models import Status
from simulation.api import requests
from simulation.api.runs import RunSummarySerializer
from simulation.batches import cancel_batch, start_batch
from simulation.comparison import comparison_charts, comparison_sheet, runs_to_compare
from simulation.models import BULKY_RUN_FIELDS, Batch, Run
from simulation.orders import BatchOrder


class BatchSummarySerializer(serializers.ModelSerializer):
    status = serializers.ChoiceField(Status.choices)
    progress = serializers.FloatField()

    class Meta:
        model = Batch
        fields = ["id", "name", "seed", "status", "progress", "created_at"]


class BatchSerializer(BatchSummarySerializer):
    runs = RunSummarySerializer(many=True)

    class Meta(BatchSummarySerializer.Meta):
        fields = [*BatchSummarySerializer.Meta.fields, "runs"]


class ComparisonSerializer(serializers.Serializer):
    title = serializers.CharField()
    header = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(child=serializers.ListField())


class BatchFilter(filters.FilterSet):
    name = filters.CharFilter(lookup_expr="icontains")
    schedule = filters.NumberFilter("firing__schedule_id", min_value=1, max_value=2**63 - 1)


class BatchViewSet(viewsets.ReadOnlyModelViewSet):
    queryset = Batch.objects.none()
    filterset_class = BatchFilter

    def get_queryset(self) -> QuerySet[Batch]:
        runs = Prefetch("runs", Run.objects.defer(*BULKY_RUN_FIELDS).order_by("pk"))
        return Batch.objects.filter(owner=self.request.user.pk).prefetch_related(runs)

    def get_serializer_class(self) -> type[serializers.ModelSerializer]:
        return BatchSummarySerializer if self.action == "list" else BatchSerializer

    @extend_schema(request=requests.BatchOrderSerializer, responses={202: BatchSerializer})
    def create(self, request: Any) -> Response:
        """Start a set of runs, written out or as sweeps. One bad run refuses them all."""
        return self._accepted(start_batch(owner=request.user, order=BatchOrder.parse(request.data)))

    @extend_schema(request=None, responses={202: BatchSerializer})
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        batch = self.get_object()
        cancel_batch(batch=batch)
        return self._accepted(batch)

    @extend_schema(responses=ComparisonSerializer)
    @action(detail=True)
    def comparison(self, request: Request, pk: str) -> Response:
        """A row for each run, with the inputs that differ and the figures so far."""
        return Response(asdict(comparison_sheet(runs_to_compare(self.get_object()))))

    @requests.describe_chart
    @action(detail=True, url_path=requests.CHART_PATH)
    def chart(self, request: Request, pk: str, name: str) -> HttpResponse:
        """`curves` or `estimates`, once a run is done."""
        charts = comparison_charts(runs_to_compare(self.get_object()))
        return chart_response(request, charts, name)

    @requests.describe_export
    @action(detail=True, url_path=requests.EXPORT_PATH)
    def export(self, request: Request, pk: str, extension: str) -> HttpResponse:
        """The comparison as a file."""
        batch = self.get_object()
        sheet = comparison_sheet(runs_to_compare(batch))
        return export_response([sheet], asdict(sheet), f"batch-{batch.pk}", extension)

    def _accepted(self, batch: Batch) -> Response:
        body = BatchSerializer(self.get_queryset().get(pk=batch.pk)).data
        return Response(body, status.HTTP_202_ACCEPTED)
