from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import extend_schema
from rest_framework import filters, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from calculations.api.bodies import TableUpload, uploaded_table
from calculations.errors import InputError
from surveys import questionnaire, studies
from surveys.api import serializers
from surveys.api.scoping import DOWNLOAD, Facilitated, InStudy, wants_names
from surveys.exports.downloads import FORMATS, STUDY_TABLES, download_from_study
from surveys.importing.items import import_items
from surveys.models import Event, Item, Section, Study


class StudyViewSet(Facilitated):
    queryset = Study.objects.none()
    filter_backends = [DjangoFilterBackend, filters.SearchFilter]
    filterset_fields = {"finished_at": ["isnull"], "language": ["exact"]}
    search_fields = ["title"]

    def get_queryset(self) -> QuerySet[Study]:
        own = Study.objects.run_by(self.request.user)
        whole = ["sections__items"] if self.action == "retrieve" else []
        return own.select_related("owner").prefetch_related("co_facilitators", *whole)

    def get_serializer_class(self) -> Any:
        brief = self.action in ("list", "partial_update")
        return serializers.StudySerializer if brief else serializers.WholeStudySerializer

    def create(self, request: Any) -> Response:
        """With `device`, the questionnaires of a device forecast are generated."""
        return self.show(
            studies.create_study(owner=request.user, **self.body()), status.HTTP_201_CREATED
        )

    def partial_update(self, request: Any, pk: str) -> Response:
        study = self.get_object()
        return self.show(studies.change_study(study, by=request.user, **self.body(partial=True)))

    def destroy(self, request: Any, pk: str) -> Response:
        """Only a study that has had no round."""
        studies.delete_study(self.get_object(), by=request.user)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(
        request=serializers.TitleSerializer, responses={201: serializers.WholeStudySerializer}
    )
    @action(["post"], detail=True)
    def copy(self, request: Any, pk: str) -> Response:
        original = self.get_object()
        copy = studies.copy_study(
            original, owner=request.user, **self.body(serializers.TitleSerializer)
        )
        return self.show(copy, status.HTTP_201_CREATED)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def finish(self, request: Any, pk: str) -> Response:
        studies.finish_study(self.get_object(), by=request.user)
        return self.show(self.get_object())

    @DOWNLOAD
    @action(detail=True, url_path=f"export/(?P<table>{STUDY_TABLES})/(?P<suffix>{FORMATS})")
    def export(self, request: Any, pk: str, table: str, suffix: str) -> HttpResponse:
        return download_from_study(self.get_object(), table, suffix, names=wants_names(request))


class SectionViewSet(InStudy):
    queryset = Section.objects.all()
    serializer_class = serializers.SectionSerializer

    def create(self, request: Any, **path: str) -> Response:
        section = questionnaire.add_section(self.study, by=request.user, **self.body())
        return self.show(section, status.HTTP_201_CREATED)

    def partial_update(self, request: Any, **path: str) -> Response:
        section = self.get_object()
        return self.show(
            questionnaire.change_section(section, by=request.user, **self.body(partial=True))
        )

    def destroy(self, request: Any, **path: str) -> Response:
        questionnaire.remove_section(self.get_object(), by=request.user)
        return Response(status=status.HTTP_204_NO_CONTENT)


class ItemViewSet(InStudy):
    queryset = Item.objects.all()
    serializer_class = serializers.ItemSerializer
    filterset_fields = ["type", "state"]
    lookup_field = "key"
    lookup_value_regex = r"[\w-]+"

    def create(self, request: Any, **path: str) -> Response:
        item = questionnaire.add_item(self.study, by=request.user, **self._fields())
        return self.show(item, status.HTTP_201_CREATED)

    def partial_update(self, request: Any, **path: str) -> Response:
        """Reword, settle or drop an item. It takes effect in the next round."""
        item = self.get_object()
        return self.show(
            questionnaire.change_item(item, by=request.user, **self._fields(partial=True))
        )

    def destroy(self, request: Any, **path: str) -> Response:
        """Only an item that was never asked."""
        questionnaire.remove_item(self.get_object(), by=request.user)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=TableUpload, responses={201: serializers.ItemSerializer(many=True)})
    @action(
        ["post"],
        detail=False,
        url_path="import",
        parser_classes=[MultiPartParser],
        pagination_class=None,
        filter_backends=[],
    )
    def import_table(self, request: Any, **path: str) -> Response:
        items = import_items(self.study, uploaded_table(request), by=request.user)
        return self.show(items, status.HTTP_201_CREATED)

    def _fields(self, **options: Any) -> dict[str, Any]:
        fields = self.body(**options)
        if "section_id" in fields:
            fields["section"] = self.study.sections.filter(pk=fields.pop("section_id")).first()
            if fields["section"] is None:
                raise InputError(_("is not a section of this study"), "section")
        return fields


class HistoryViewSet(InStudy):
    queryset = Event.objects.all()
    serializer_class = serializers.EventSerializer
    filterset_fields = ["action", "actor"]
