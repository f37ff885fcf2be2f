from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.api.openapi import DocumentField
from calculations.downloads import chart_response, export_response
from calculations.errors import StateError
from simulation.api import requests
from simulation.declaration import Estimate
from simulation.kinds import KINDS
from simulation.models import BULKY_RUN_FIELDS, Run
from simulation.orders import RunOrder
from simulation.runs import cancel_run, retry_run, start_run


class RunSummarySerializer(serializers.ModelSerializer):
    estimate = DocumentField(Estimate, allow_null=True)

    class Meta:
        model = Run
        fields = [
            *("id", "name", "kind", "batch", "trials", "seed", "precision"),
            *("status", "progress", "trials_done", "seconds_left", "estimate", "error"),
            *("created_at", "started_at", "finished_at"),
        ]


class RunSerializer(RunSummarySerializer):
    inputs = DocumentField(*requests.INPUTS)
    result = DocumentField(*(kind.result for _name, kind in KINDS.items()), allow_null=True)

    class Meta(RunSummarySerializer.Meta):
        fields = [*RunSummarySerializer.Meta.fields, "inputs", "result", "version"]


class RunFilter(filters.FilterSet):
    # A plain number: a choice among batches would reveal which of other owners' exist.
    batch = filters.NumberFilter("batch_id", min_value=1, max_value=2**63 - 1)

    class Meta:
        model = Run
        fields = ["kind", "status"]


class RunViewSet(viewsets.ReadOnlyModelViewSet):
    queryset = Run.objects.none()
    filterset_class = RunFilter

    def get_queryset(self) -> QuerySet[Run]:
        own = Run.objects.filter(owner=self.request.user.pk)
        return own.defer(*BULKY_RUN_FIELDS) if self.action == "list" else own.defer("summary")

    def get_serializer_class(self) -> type[serializers.ModelSerializer]:
        return RunSummarySerializer if self.action == "list" else RunSerializer

    @extend_schema(request=requests.RunOrderSerializer, responses={202: RunSummarySerializer})
    def create(self, request: Any) -> Response:
        """Start a run. Its progress, and then its result, appear at its own address."""
        return _accepted(start_run(owner=request.user, order=RunOrder.parse(request.data)))

    @extend_schema(request=None, responses={202: RunSummarySerializer})
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        cancel_run(run=self.get_object())
        return _accepted(self.get_object())

    @extend_schema(request=None, responses={202: RunSummarySerializer})
    @action(["post"], detail=True)
    def retry(self, request: Request, pk: str) -> Response:
        """Go on with a failed or cancelled run, from where it stopped."""
        retry_run(run=self.get_object())
        return _accepted(self.get_object())

    @requests.describe_chart
    @action(detail=True, url_path=requests.CHART_PATH)
    def chart(self, request: Request, pk: str, name: str) -> HttpResponse:
        """A firmware run has `reliability`, `histogram` and `departure`."""
        run = self._done_run()
        return chart_response(request, run.declaration.charts(run.typed_result), name)

    @requests.describe_export
    @action(detail=True, url_path=requests.EXPORT_PATH)
    def export(self, request: Request, pk: str, extension: str) -> HttpResponse:
        run = self._done_run()
        sheets = run.declaration.sheets(run.typed_result)
        return export_response(sheets, run.result, f"{run.kind}-{run.pk}", extension)

    def _done_run(self) -> Run:
        run = self.get_object()
        if run.result is None:
            raise StateError(_("The run has no result."))
        return run


def _accepted(run: Run) -> Response:
    return Response(RunSummarySerializer(run).data, status.HTTP_202_ACCEPTED)
