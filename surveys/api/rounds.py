from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from calculations.api.views import CalculationSummarySerializer
from calculations.documents import read_document
from calculations.uploads import table_from
from surveys import mail, rounds
from surveys.api import serializers
from surveys.api.scoping import DOWNLOAD, InRound, InStudy, wants_names
from surveys.exports.downloads import FORMATS, ROUND_TABLES, download_from_round
from surveys.feedback import hide_words
from surveys.importing.answers import ImportReport, import_answers
from surveys.importing.layout import ImportSettings
from surveys.models import Answer, Letter, Round
from surveys.rescoring import score_again

ACCEPTED = extend_schema(request=None, responses={202: serializers.RoundSerializer})
MAILED = extend_schema(request=None, responses={202: serializers.LetterSerializer(many=True)})


class RoundViewSet(InStudy):
    queryset = Round.objects.select_related("analysis")
    filterset_fields = {"closed_at": ["isnull"]}
    lookup_field = "number"

    def get_queryset(self) -> QuerySet[Round]:
        found = super().get_queryset()
        return found.defer("analysis__result") if self.action == "list" else found

    def get_serializer_class(self) -> Any:
        brief = self.action == "list"
        return serializers.RoundSummarySerializer if brief else serializers.RoundSerializer

    @extend_schema(
        request=serializers.OpeningSerializer, responses={201: serializers.RoundSerializer}
    )
    def create(self, request: Any, **path: str) -> Response:
        """Open the next round."""
        opened = rounds.open_round(
            self.study, by=request.user, **self.body(serializers.OpeningSerializer)
        )
        return self.show(opened, status.HTTP_201_CREATED)

    @extend_schema(request=serializers.TimingSerializer)
    def partial_update(self, request: Any, **path: str) -> Response:
        round = self.get_object()
        timing = self.body(serializers.TimingSerializer, partial=True)
        return self.show(rounds.time_round(round, by=request.user, **timing))

    @ACCEPTED
    @action(["post"], detail=True)
    def close(self, request: Any, **path: str) -> Response:
        """Close the round for good, and queue its analysis."""
        rounds.close_round(self.get_object(), by=request.user)
        return self.show(self.get_object(), status.HTTP_202_ACCEPTED)

    @ACCEPTED
    @action(["post"], detail=True)
    def retry(self, request: Any, **path: str) -> Response:
        """Queue an analysis that failed once more."""
        rounds.retry_analysis(self.get_object())
        return self.show(self.get_object(), status.HTTP_202_ACCEPTED)

    @extend_schema(request=None, responses={202: CalculationSummarySerializer})
    @action(["post"], detail=True)
    def score(self, request: Any, **path: str) -> Response:
        """Queue a `cooke` calculation on the round's answers, with today's true values."""
        queued = score_again(self.get_object(), by=request.user)
        return Response(CalculationSummarySerializer(queued).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=serializers.AnswersUpload, responses=ImportReport)
    @action(["post"], detail=True, url_path="import", parser_classes=[MultiPartParser])
    def import_table(self, request: Any, **path: str) -> Response:
        """Answers from a table, wide or long: all of them, or none."""
        round, body = self.get_object(), self.body(serializers.AnswersUpload)
        upload, dry_run = body.pop("file"), body.pop("dry_run")
        if "columns" in body:
            body["columns"] = read_document(body["columns"], "columns")
        settings = ImportSettings.parse(body)
        table = table_from(upload, settings)
        report = import_answers(round, table, settings, by=request.user, dry_run=dry_run)
        return Response(report.to_document())

    @MAILED
    @action(["post"], detail=True, pagination_class=None, filter_backends=[])
    def invite(self, request: Any, **path: str) -> Response:
        """Mail those who have not been invited to this round."""
        return _mailed(mail.invite(self.get_object(), by=request.user))

    @MAILED
    @action(["post"], detail=True, pagination_class=None, filter_backends=[])
    def remind(self, request: Any, **path: str) -> Response:
        """Mail those who have not finished."""
        return _mailed(mail.remind(self.get_object(), by=request.user))

    @DOWNLOAD
    @action(detail=True, url_path=f"export/(?P<table>{ROUND_TABLES})/(?P<suffix>{FORMATS})")
    def export(self, request: Any, table: str, suffix: str, **path: str) -> HttpResponse:
        return download_from_round(self.get_object(), table, suffix, names=wants_names(request))


def _mailed(letters: list[Letter]) -> Response:
    return Response(serializers.LetterSerializer(letters, many=True).data, status.HTTP_202_ACCEPTED)


class AnswerFilter(django_filters.FilterSet):
    item = django_filters.CharFilter("question__key")
    hidden = django_filters.BooleanFilter()


class AnswerViewSet(InRound):
    queryset = Answer.objects.select_related("question", "panelist").order_by(
        "panelist__number", "question__position"
    )
    serializer_class = serializers.AnswerSerializer
    filterset_class = AnswerFilter
    round_path = "question__round"

    @extend_schema(request=serializers.HidingSerializer)
    @action(["post"], detail=True)
    def hide(self, request: Any, **path: str) -> Response:
        """Keep the answer's words out of the feedback, or put them back."""
        answer = self.get_object()
        hide_words(answer, by=request.user, **self.body(serializers.HidingSerializer))
        return self.show(answer)


class LetterViewSet(InRound):
    queryset = Letter.objects.all()
    serializer_class = serializers.LetterSerializer
    filterset_fields = ["status", "purpose"]
