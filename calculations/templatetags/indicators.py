"""A forecast's indicators, each with its formula."""

from typing import Any, NamedTuple

from django import template
from django.utils.translation import gettext as _

from calculations.language import format_number
from calculations.methods.forecast import Forecast
from calculations.methods.module_weights import ModuleWeights
from calculations.methods.resampling import PanelInterval
from calculations.rates import HOURS_PER_FIT, HOURS_PER_YEAR
from calculations.tables.sheets import Sheet, result_sheets

register = template.Library()

MOST_INFLUENTIAL = 12


class Indicator(NamedTuple):
    name: str
    formula: str
    value: str
    in_other_units: str = ""
    interval: str = ""


def _rate(name: str, formula: str, rate: float) -> Indicator:
    others = _("{fit} FIT · {yearly} per year").format(
        fit=format_number(rate * HOURS_PER_FIT), yearly=format_number(rate * HOURS_PER_YEAR)
    )
    return Indicator(name, formula, f"{format_number(rate)} /h", others)


def _time(name: str, formula: str, hours: float) -> Indicator:
    years = _("in years: {years}").format(years=format_number(hours / HOURS_PER_YEAR, 3))
    return Indicator(name, formula, f"{format_number(hours)} h", years)


def _factor(name: str, formula: str, value: float) -> Indicator:
    return Indicator(name, formula, format_number(value))


def _with_interval(row: Indicator, found: PanelInterval | None, confidence: float) -> Indicator:
    if found is None:
        return row
    low, high = format_number(found.low, 3), format_number(found.high, 3)
    words = _("{percent}%: {low} to {high}")
    return row._replace(
        interval=words.format(percent=format_number(100 * confidence), low=low, high=high)
    )


@register.inclusion_tag("calculations/indicators.html")
def indicators(forecast: Forecast, *, for_panel: bool = False) -> dict[str, Any]:
    mission = _("Reliability over {hours} h").format(hours=format_number(forecast.mission_time))
    layout = {
        "a0": (_rate, _("Allowed failure flow"), "A0 = Ā · αe · αk"),
        "a0_upper": (_rate, _("The same, from the upper limit"), "A0 = Ag · αe · αk"),
        "mtbf": (_time, _("Required time between failures"), "E(T0) = E*(T) · Km · Ke"),
        "lambda_d": (_rate, _("Allowed rate of the new element"), "λd = λp · αi"),
        "reliability": (_factor, mission, "R = exp(−A0 · t)"),
        "km": (_factor, _("Mechanical gain"), "Km = ⟨Kmⱼ⟩"),
        "alpha_k": (_factor, _("Construction coefficient"), "αk = 1 / Km"),
        "ke": (_factor, _("Element gain"), "Ke = ⟨Σ s · K⟩"),
        "alpha_e": (_factor, _("Element coefficient"), "αe = ⟨Σ s / K⟩"),
    }
    known = {key: value for key in layout if (value := getattr(forecast, key)) is not None}
    rows = [
        _with_interval(
            show(name, formula, known[key]),
            getattr(forecast, f"{key}_interval", None),
            forecast.confidence,
        )
        for key, (show, name, formula) in layout.items()
        if key in known
    ]
    for element in getattr(forecast, "elements", []):
        name = _("Allowed rate of “{name}”").format(name=element.name)
        formula = "λd = λp · αe" if element.from_groups else "λd = λp / ⟨k⟩"
        row = _rate(name, formula, element.lambda_d)
        rows.append(_with_interval(row, element.lambda_d_interval, forecast.confidence))

    missing: dict[str, list[str]] = {}
    for each in forecast.missing:
        symbol = layout[each.indicator][2].partition(" ")[0] if each.indicator in layout else None
        if symbol and each.indicator not in ("a0_upper", "reliability", "lambda_d"):
            missing.setdefault(_(each.reason), []).append(symbol)
    averages = {
        "mean": _("mean"),
        "median": _("median"),
        "weighted": _("competence-weighted mean"),
        "cooke": _("mean with Cooke's weights"),
        "cooke_optimised": _("mean with Cooke's optimised weights"),
    }
    parts = [forecast, *getattr(forecast, "elements", [])]
    return {
        "rows": rows,
        "missing": [(", ".join(symbols), reason) for reason, symbols in missing.items()],
        "average": averages[getattr(forecast, "weighting", forecast.average)],
        "interval_notes": list(
            dict.fromkeys(str(n) for each in parts for n in each.interval_notes)
        ),
        "notes": [] if for_panel else forecast.notes,  # some name pseudonyms
    }


@register.inclusion_tag("calculations/influence.html")
def influence(forecast: Forecast) -> dict[str, Any]:
    """A column for each indicator, and a row for each of those who move one the most."""
    columns = {
        symbol: {each.expert: getattr(each, key) for each in forecast.influence}
        for key, symbol in (("a0", "A0"), ("mtbf", "E(T0)"), ("lambda_d", "λd"))
        if getattr(forecast, key) is not None
    }
    for element in getattr(forecast, "elements", []):
        columns[f"λd: {element.name}"] = {each.expert: each.lambda_d for each in element.influence}
    experts = dict.fromkeys(expert for column in columns.values() for expert in column)
    changes = {expert: [column.get(expert) for column in columns.values()] for expert in experts}
    ranked = sorted(changes, key=lambda expert: -max(abs(each or 0) for each in changes[expert]))
    rows = [(expert, [_signed(each) for each in changes[expert]]) for expert in ranked]
    shown = rows[:MOST_INFLUENTIAL] if any(map(any, changes.values())) else []
    return {"columns": list(columns), "rows": shown, "more": len(rows) - len(shown)}


def _signed(change: float | None) -> str:
    if change is None:
        return "–"
    percent = round(100 * change, 1)
    return f"{'+' if percent > 0 else '−' if percent else ''}{format_number(abs(percent))}%"


@register.filter
def module_sheet(weights: ModuleWeights) -> Sheet:
    return result_sheets(weights)[1]
