from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.errors import InputError
from simulation.api.requests import ScheduleOrderSerializer, SweepOrderSerializer
from simulation.models import Firing, Schedule
from simulation.schedules import (
    ScheduleOrder,
    change_schedule,
    create_schedule,
    next_due_times,
    run_now,
)


@extend_schema_field(SweepOrderSerializer(many=True))
class SimulationsField(serializers.JSONField):
    pass


class ScheduleSerializer(serializers.ModelSerializer):
    simulations = SimulationsField()
    seed = serializers.SerializerMethodField()
    next_due_times = serializers.SerializerMethodField()

    class Meta:
        model = Schedule
        fields = [
            *("id", "name", "cron", "timezone", "simulations", "seed", "paused"),
            *("next_run_at", "next_due_times", "created_at"),
        ]

    def get_seed(self, schedule: Schedule) -> str | None:
        return schedule.seed or None

    @extend_schema_field(serializers.ListField(child=serializers.DateTimeField()))
    def get_next_due_times(self, schedule: Schedule) -> list[Any]:
        return list(map(serializers.DateTimeField().to_representation, next_due_times(schedule)))


class FiringSerializer(serializers.ModelSerializer):
    class Meta:
        model = Firing
        fields = ["id", "due_at", "fired_at", "outcome", "reason", "seed", "batch"]


class ScheduleViewSet(mixins.DestroyModelMixin, viewsets.ReadOnlyModelViewSet):
    """Batches that start by a cron expression. Deleting a schedule keeps its batches."""

    queryset = Schedule.objects.none()
    serializer_class = ScheduleSerializer
    filterset_fields = ["paused"]

    def get_queryset(self) -> QuerySet[Schedule]:
        return Schedule.objects.filter(owner=self.request.user.pk)

    @extend_schema(request=ScheduleOrderSerializer, responses={201: ScheduleSerializer})
    def create(self, request: Any) -> Response:
        schedule = create_schedule(owner=request.user, order=ScheduleOrder.parse(request.data))
        return Response(ScheduleSerializer(schedule).data, status.HTTP_201_CREATED)

    @extend_schema(request=ScheduleOrderSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        if not isinstance(request.data, dict):
            raise InputError(_("must be an object with named fields"))
        return self._change(request.data)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def pause(self, request: Request, pk: str) -> Response:
        return self._change({"paused": True})

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def resume(self, request: Request, pk: str) -> Response:
        """Times that passed during the pause are not made up for."""
        return self._change({"paused": False})

    @extend_schema(request=None, responses={202: FiringSerializer})
    @action(["post"], detail=True)
    def run(self, request: Request, pk: str) -> Response:
        """Run it now, paused or not. Refused while its last batch is unfinished."""
        firing = run_now(schedule=self.get_object())
        return Response(FiringSerializer(firing).data, status.HTTP_202_ACCEPTED)

    @extend_schema(responses=FiringSerializer(many=True), filters=False)
    @action(detail=True)
    def firings(self, request: Request, pk: str) -> Response:
        """Its history, latest first."""
        page = self.paginate_queryset(self.get_object().firings.all())
        return self.get_paginated_response(FiringSerializer(page, many=True).data)

    def _change(self, changes: dict[str, Any]) -> Response:
        schedule = change_schedule(schedule=self.get_object(), changes=changes)
        return Response(ScheduleSerializer(schedule).data)
