from collections.abc import Mapping
from typing import IO, Any

from rest_framework.parsers import JSONParser

from calculations.documents import read_document


class DocumentParser(JSONParser):
    """Reads JSON bodies with the limits and the messages that files get."""

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        # Django's `body` enforces the size limit, which the raw stream would bypass.
        content = parser_context["request"].body if parser_context else stream.read()
        return read_document(content, "")
