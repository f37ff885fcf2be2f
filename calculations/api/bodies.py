"""Check the shape of a request's body. The rules are left to the verbs."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request

from calculations.tables import Table, TableOptions
from calculations.uploads import table_from


class Strict(serializers.Serializer):
    """Refuses unknown names, since a misspelt setting would otherwise be lost in silence."""

    def to_internal_value(self, data: Any) -> Any:
        names = data if isinstance(data, dict) else []
        if unknown := [name for name in names if name not in self.fields]:
            raise serializers.ValidationError(
                {name: [_("is not a known name")] for name in unknown}
            )
        return super().to_internal_value(data)


def validated(
    serializer: type[serializers.BaseSerializer], request: Request, **options: Any
) -> Any:
    body = serializer(data=request.data, **options)
    body.is_valid(raise_exception=True)
    return body.validated_data


class TableUpload(Strict):
    """A file, and the settings for when it is ambiguous."""

    file = serializers.FileField()
    encoding = serializers.CharField(required=False)
    delimiter = serializers.CharField(required=False, trim_whitespace=False)
    decimal = serializers.CharField(required=False)
    sheet = serializers.CharField(required=False)
    header_row = serializers.IntegerField(required=False)
    header_rows = serializers.IntegerField(required=False)
    footer_rows = serializers.IntegerField(required=False)


def uploaded_table(request: Request) -> Table:
    body = validated(TableUpload, request)
    upload = body.pop("file")
    return table_from(upload, TableOptions.parse(body))
