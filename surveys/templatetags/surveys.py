from typing import Any

from django import template
from django.utils.translation import gettext as _

from calculations.language import format_number
from calculations.methods.consensus import Rule, Verdict
from calculations.methods.update import MtbfRange, RateDistribution, RateUpdate
from calculations.rates import is_per_hour
from calculations.tables.sheets import Sheet
from calculations.templatetags.figures import cell, percent
from surveys import phrases
from surveys.analysis.results import DeviceResult, WeightedForecast
from surveys.feedback import Feedback
from surveys.item_types.base import Summary
from surveys.links import link_for
from surveys.models import Panelist, Wording
from surveys.pages import pictures

register = template.Library()
register.filter("is_per_hour", is_per_hour)
register.filter("own_range", pictures.own_range)


@register.filter
def answer(question: Wording, content: Any) -> str:
    """An answer in words. `content` has `value` and `dont_know`."""
    if content.value is not None:
        return question.item_type.describe(question, content.value)
    return _("don't know") if content.dont_know else _("no answer")


@register.filter
def with_unit(value: float, unit: str) -> str:
    return f"{format_number(value)} {'/h' if is_per_hour(unit) else unit}".strip()


@register.filter
def points(question: Any) -> list[tuple[str, str]]:
    """A rating scale's points, each with its label if it has one."""
    labels = question.item_type.labels(question)
    return [(str(point), labels.get(point, "")) for point in question.item_type.points(question)]


@register.filter
def decision(code: str) -> str:
    return str(phrases.DECISIONS[code])


@register.inclusion_tag("surveys/parts/verdict.html")
def verdict(found: Verdict) -> dict[str, Any]:
    is_neutral = found.outcome in ("too_few", "not_judged")
    tone = "plain" if is_neutral else "good" if found.consensus else "warning"
    return {"words": phrases.OUTCOMES[found.outcome], "tone": tone}


@register.inclusion_tag("surveys/pictures/picture.html")
def distribution(question: Wording, summary: Summary) -> dict[str, Any]:
    return {"picture": pictures.distribution(question, summary)}


@register.inclusion_tag("surveys/pictures/picture.html")
def distribution_with_own(feedback: Feedback) -> dict[str, Any]:
    own = feedback.own.value if feedback.own else None
    return {
        "picture": feedback.group and pictures.distribution(feedback.question, feedback.group, own)
    }


@register.filter
def weightings_sheet(forecast: DeviceResult) -> Sheet | None:
    names = [name for name in ("a0", "mtbf", "lambda_d") if getattr(forecast, name) is not None]
    titles = [_(str(WeightedForecast.model_fields[name].title)) for name in names]
    rows = [
        [str(phrases.AVERAGES[each.weighting]), *(getattr(each, n) for n in names)]
        for each in forecast.weightings
    ]
    sheet = Sheet(_("The weightings side by side"), [_("Weighting"), *titles], rows)
    return sheet if rows and names else None


@register.filter
def update_rows(found: RateUpdate) -> list[tuple[str, RateDistribution, MtbfRange]]:
    alone = (_("Data alone"), found.jeffreys, found.mtbf_bounds)
    if not (prior := found.prior):
        return [alone]
    expected = MtbfRange(estimate=1 / prior.mean, lower=1 / prior.q95, upper=1 / prior.q05)
    updated = (_("Updated"), found.posterior, found.mtbf)
    return [(_("The panel's prior"), prior, expected), alone, updated]


@register.filter
def link(panelist: Panelist) -> str:
    return link_for(panelist) or ""


@register.filter
def change(side: Any) -> str:
    """One side of a change in the history."""
    if isinstance(side, dict) and "name" in side and "threshold" in side:
        return phrases.describe_rule(Rule.parse(side))
    return ", ".join(map(cell, side)) or "–" if isinstance(side, list) else cell(side) or "–"


@register.filter
def earlier_wording(now: Wording, then: Any) -> list[tuple[str, Any]]:
    return [
        (then._meta.get_field(name).verbose_name, getattr(then, name))
        for name in now.differences_from(then)
    ]


@register.filter
def measure(found: Verdict) -> str:
    assert found.rule
    is_share = found.rule.name in ("band", "comet", "share")
    figure = percent(found.measure) if is_share else format_number(found.measure, 3)
    return f"{phrases.RULE_NAMES[found.rule.name]}: {figure}"
