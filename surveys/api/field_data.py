from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.response import Response

from calculations.api.bodies import Strict
from calculations.methods.update import RateUpdate
from calculations.schema import Result
from surveys import field_data
from surveys.api.scoping import InStudy
from surveys.models import FieldRecord


class FieldRecordSerializer(Strict, serializers.ModelSerializer):
    class Meta:
        model = FieldRecord
        fields = ["id", *field_data.RECORD_FIELDS]
        extra_kwargs = {"until": {"required": False, "help_text": "By default, today."}}


class FieldSubjectSerializer(Strict):
    subject = serializers.CharField()


class FieldForecast(Result):
    subject: str | None
    """What the data correct. Null where the study has no rate with a range."""
    subjects: list[str]
    update: RateUpdate | None
    """Per hour. Null before any data; with no subject, the data alone."""


class FieldRecordViewSet(InStudy):
    queryset = FieldRecord.objects.all()
    serializer_class = FieldRecordSerializer

    def create(self, request: Any, **path: str) -> Response:
        """The failures and operating hours of one period. The study must be finished."""
        entry = field_data.add_field_record(self.study, by=request.user, **self.body())
        return self.show(entry, status.HTTP_201_CREATED)

    def partial_update(self, request: Any, **path: str) -> Response:
        entry, fields = self.get_object(), self.body(partial=True)
        return self.show(field_data.change_field_record(entry, by=request.user, **fields))

    def destroy(self, request: Any, **path: str) -> Response:
        field_data.remove_field_record(self.get_object(), by=request.user)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=FieldSubjectSerializer, responses=FieldForecast)
    @action(["get", "put"], detail=False, pagination_class=None, filter_backends=[])
    def forecast(self, request: Any, **path: str) -> Response:
        """The forecast as the field data correct it. PUT chooses which rate they are about."""
        if request.method == "PUT":
            chosen = self.body(FieldSubjectSerializer)
            field_data.choose_field_subject(self.study, by=request.user, **chosen)
        prior = field_data.prior_of(self.study)
        found = FieldForecast(
            subject=prior.subject if prior else None,
            subjects=[each.subject for each in field_data.priors_of(self.study)],
            update=field_data.field_update(self.study, prior),
        )
        return Response(found.to_document())
