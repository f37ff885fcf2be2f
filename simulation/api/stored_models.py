from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import filters, mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from calculations.api.bodies import Strict, validated
from calculations.charts.block_diagram import block_diagram
from calculations.models import StoredModel
from simulation.stored_models import ModelOrder, check_model, save_model


class StoredModelSerializer(Strict, serializers.ModelSerializer):
    document = serializers.DictField(help_text="The inputs of the kind `system`.")
    revision = serializers.IntegerField(
        required=False, help_text="Send the one that you edited, to be refused if it is stale."
    )

    class Meta:
        model = StoredModel
        fields = ["id", "name", "document", "revision", "changed_at"]


class StoredModelViewSet(mixins.DestroyModelMixin, viewsets.ReadOnlyModelViewSet):
    """Saved system models. To calculate, run or schedule one, give `{"model": id}` as inputs."""

    queryset = StoredModel.objects.none()
    serializer_class = StoredModelSerializer
    filter_backends = [filters.SearchFilter]
    search_fields = ["name"]

    def get_queryset(self) -> QuerySet[StoredModel]:
        return StoredModel.objects.filter(owner=self.request.user.pk)

    def create(self, request: Any) -> Response:
        order = ModelOrder.parse(validated(StoredModelSerializer, request))
        stored = save_model(owner=request.user, order=order)
        return Response(StoredModelSerializer(stored).data, status.HTTP_201_CREATED)

    def partial_update(self, request: Any, pk: str) -> Response:
        stored = self.get_object()
        changes = validated(StoredModelSerializer, request, partial=True)
        order = ModelOrder.parse({"name": stored.name, "document": stored.document, **changes})
        stored = save_model(owner=request.user, order=order, replacing=stored)
        return Response(StoredModelSerializer(stored).data)

    @extend_schema(responses={(200, "image/svg+xml"): str})
    @action(detail=True)
    def diagram(self, request: Any, pk: str) -> HttpResponse:
        model = check_model(self.get_object().document, owner=request.user)
        svg = block_diagram(model.structure, model.components, narrow="narrow" in request.GET)
        return HttpResponse(svg, content_type="image/svg+xml")
