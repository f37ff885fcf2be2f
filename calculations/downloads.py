"""Charts and exports as HTTP responses, for the pages and the API alike."""

from collections.abc import Iterable
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

from calculations.charts import Chart
from calculations.tables.sheets import Sheet
from calculations.tables.writing import CONTENT_TYPES, export


def chart_response(request: HttpRequest, charts: Iterable[Chart], name: str) -> HttpResponse:
    """`?narrow=1` asks for the layout that fits a phone."""
    for chart in charts:
        if chart.name == name:
            svg = chart.svg(narrow="narrow" in request.GET)
            policy = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
            return HttpResponse(svg, content_type="image/svg+xml", headers=policy)
    raise Http404


def export_response(sheets: list[Sheet], document: Any, name: str, format: str) -> HttpResponse:
    if format not in CONTENT_TYPES:
        raise Http404
    disposition = content_disposition_header(True, f"{name}.{format}")
    return HttpResponse(
        export(sheets, document, format),
        content_type=CONTENT_TYPES[format],
        headers={"Content-Disposition": disposition},
    )
