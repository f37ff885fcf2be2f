"""Tags for the pieces that pages share."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.charts import Chart
from calculations.language import format_number
from calculations.tables.sheets import Sheet
from calculations.tables.writing import CONTENT_TYPES

register = template.Library()

SHOWN_ROWS = 300


@register.simple_tag(takes_context=True)
def navigation_link(
    context: Any, route: str, *path: Any, label: str, under: str = ""
) -> SafeString:
    address, here = reverse(route, args=path), context.request.path
    is_current = here == address or (under and under in here)
    current = SafeString(' aria-current="page"' if is_current else "")
    return format_html('<a href="{}"{}>{}</a>', address, current, label)


@register.inclusion_tag("parts/post.html")
def post_button(
    route: str, *path: Any, label: str, look: str = "", name: str = ""
) -> dict[str, str]:
    return {"address": reverse(route, args=path), "label": label, "look": look, "name": name}


@register.simple_tag
def copy_button(text: str, label: str) -> SafeString:
    button = '<button type="button" class="quiet" data-copy="{}" data-copied="{}">{}</button>'
    return format_html(button, text, _("Copied"), label)


@register.inclusion_tag("parts/sheet.html")
def sheet(sheet: Sheet, digits: int = 6) -> dict[str, Any]:
    rows = sheet.rows[:SHOWN_ROWS]
    figures = [
        all(isinstance(row[column], int | float | None) for row in rows)
        for column in range(len(sheet.header))
    ]
    rows = [[format_number(x, digits) if isinstance(x, float) else x for x in row] for row in rows]
    return {
        "sheet": sheet,
        "header": list(zip(sheet.header, figures, strict=True)),
        "rows": [list(zip(row, figures, strict=True)) for row in rows],
        "more": len(sheet.rows) - len(rows),
    }


@register.inclusion_tag("parts/chart.html")
def chart(chart: Chart, route: str, *path: Any, query: str = "") -> dict[str, Any]:
    return {"chart": chart, "address": f"{reverse(route, args=[*path, chart.name])}?{query}&"}


@register.inclusion_tag("parts/exports.html")
def exports(label: str, route: str, *path: Any, query: str = "") -> dict[str, Any]:
    suffix = f"?{query}" if query else ""
    addresses = [(each, reverse(route, args=[*path, each]) + suffix) for each in CONTENT_TYPES]
    return {"label": label, "addresses": addresses}
