"""Every facilitator's route starts from a study that the caller runs."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, status, viewsets
from rest_framework.generics import get_object_or_404
from rest_framework.response import Response

from calculations.api.bodies import validated
from surveys.models import Round, Study

DOWNLOAD = extend_schema(
    parameters=[OpenApiParameter("names", bool, description="Add names and addresses.")],
    responses={(200, "*/*"): bytes},
)


def wants_names(request: Any) -> bool:
    return request.GET.get("names", "").lower() in ("1", "true")


class Facilitated(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):
    request: Any
    lookup_value_regex = r"\d{1,18}"

    def body(self, serializer: Any = None, **options: Any) -> dict[str, Any]:
        return validated(serializer or self.get_serializer_class(), self.request, **options)

    def show(self, shown: Any, code: int = status.HTTP_200_OK) -> Response:
        return Response(self.get_serializer(shown, many=isinstance(shown, list)).data, code)


@extend_schema(parameters=[OpenApiParameter("study", int, "path")])
class InStudy(Facilitated):
    study_path = "study"

    def initial(self, request: Any, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        # Before the body is looked at, so that a stranger learns nothing from its validation.
        self.study = get_object_or_404(Study.objects.run_by(request.user), pk=kwargs["study"])

    def get_queryset(self) -> QuerySet:
        return super().get_queryset().filter(**{self.study_path: self.kwargs.get("study", 0)})


@extend_schema(parameters=[OpenApiParameter("number", int, "path")])
class InRound(InStudy):
    round_path = "round"

    @cached_property
    def round(self) -> Round:
        return get_object_or_404(self.study.rounds, number=self.kwargs["number"])

    def get_queryset(self) -> QuerySet:
        rows = super(InStudy, self).get_queryset()
        is_described = getattr(self, "swagger_fake_view", False)
        return rows.none() if is_described else rows.filter(**{self.round_path: self.round})
