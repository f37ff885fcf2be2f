from typing import Any

from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import extend_schema
from rest_framework import filters, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from calculations.api.bodies import TableUpload, uploaded_table
from surveys import panel, proposals
from surveys.api import serializers
from surveys.api.scoping import InStudy
from surveys.importing.panel import import_panel
from surveys.models import Panelist, Proposal


class PanelistViewSet(InStudy):
    queryset = Panelist.objects.all()
    serializer_class = serializers.PanelistSerializer
    filter_backends = [DjangoFilterBackend, filters.SearchFilter]
    filterset_fields = {"group": ["exact"], "withdrawn_at": ["isnull"]}
    search_fields = ["name", "email"]

    def create(self, request: Any, **path: str) -> Response:
        panelist = panel.add_panelist(self.study, by=request.user, **self.body())
        return self.show(panelist, status.HTTP_201_CREATED)

    def partial_update(self, request: Any, **path: str) -> Response:
        panelist = self.get_object()
        return self.show(
            panel.change_panelist(panelist, by=request.user, **self.body(partial=True))
        )

    def destroy(self, request: Any, **path: str) -> Response:
        """Erase the person and their words. Their figures stay, under the pseudonym."""
        panel.erase_panelist(self.get_object(), by=request.user)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def revoke(self, request: Any, **path: str) -> Response:
        panel.revoke_link(self.get_object(), by=request.user)
        return self.show(self.get_object())

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def reissue(self, request: Any, **path: str) -> Response:
        panel.reissue_link(self.get_object(), by=request.user)
        return self.show(self.get_object())

    @extend_schema(request=TableUpload, responses={201: serializers.PanelistSerializer(many=True)})
    @action(
        ["post"],
        detail=False,
        url_path="import",
        parser_classes=[MultiPartParser],
        pagination_class=None,
        filter_backends=[],
    )
    def import_table(self, request: Any, **path: str) -> Response:
        added = import_panel(self.study, uploaded_table(request), by=request.user)
        return self.show(added, status.HTTP_201_CREATED)


class ProposalViewSet(InStudy):
    queryset = Proposal.objects.all()
    serializer_class = serializers.ProposalSerializer
    filterset_fields = ["state"]
    study_path = "panelist__study"

    @extend_schema(request=None, responses={201: serializers.ItemSerializer})
    @action(["post"], detail=True)
    def accept(self, request: Any, **path: str) -> Response:
        item = proposals.accept_proposal(self.get_object(), by=request.user)
        return Response(serializers.ItemSerializer(item).data, status.HTTP_201_CREATED)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def decline(self, request: Any, **path: str) -> Response:
        proposals.decline_proposal(self.get_object(), by=request.user)
        return self.show(self.get_object())
