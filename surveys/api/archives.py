from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import api_view, parser_classes
from rest_framework.generics import get_object_or_404
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from calculations.api.bodies import Strict, validated
from calculations.uploads import read_upload
from surveys.api.serializers import StudySerializer
from surveys.archive.packing import archive_response
from surveys.archive.unpacking import unpack_study
from surveys.models import Study


class ArchiveUpload(Strict):
    file = serializers.FileField()


@extend_schema(responses={(200, "application/zip"): bytes})
@api_view(["GET"])
def download(request: Any, study: int) -> HttpResponse:
    """The whole study in one file. It holds the panel's names and addresses."""
    return archive_response(get_object_or_404(Study.objects.run_by(request.user), pk=study))


@extend_schema(request=ArchiveUpload, responses={201: StudySerializer})
@api_view(["POST"])
@parser_classes([MultiPartParser])
def restore(request: Any) -> Response:
    """Make a study from an archive. Its panelists get new links."""
    upload = validated(ArchiveUpload, request)["file"]
    study = unpack_study(read_upload(upload), upload.name, owner=request.user)
    return Response(StudySerializer(study).data, status.HTTP_201_CREATED)
