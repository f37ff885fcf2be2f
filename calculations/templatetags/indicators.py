"""A forecast's indicators, each with its formula."""

from typing import Any, NamedTuple

from django import template
from django.utils.translation import gettext as _

from calculations.language import format_number
from calculations.methods.forecast import Forecast
from calculations.methods.module_weights import ModuleWeights
from calculations.rates import HOURS_PER_FIT, HOURS_PER_YEAR
from calculations.tables.sheets import Sheet, result_sheets

register = template.Library()


class Indicator(NamedTuple):
    name: str
    formula: str
    value: str
    in_other_units: str = ""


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
        show(name, formula, known[key])
        for key, (show, name, formula) in layout.items()
        if key in known
    ]
    for element in getattr(forecast, "elements", []):
        name = _("Allowed rate of “{name}”").format(name=element.name)
        rows.append(
            _rate(
                name, "λd = λp · αe" if element.from_groups else "λd = λp / ⟨k⟩", element.lambda_d
            )
        )

    missing: dict[str, list[str]] = {}
    for each in forecast.missing:
        symbol = layout[each.indicator][2].partition(" ")[0] if each.indicator in layout else None
        if symbol and each.indicator not in ("a0_upper", "reliability", "lambda_d"):
            missing.setdefault(_(each.reason), []).append(symbol)
    averages = {"mean": _("mean"), "median": _("median"), "weighted": _("competence-weighted mean")}
    return {
        "rows": rows,
        "missing": [(", ".join(symbols), reason) for reason, symbols in missing.items()],
        "average": averages[forecast.average],
        "notes": [] if for_panel else forecast.notes,  # some name pseudonyms
    }


@register.filter
def module_sheet(weights: ModuleWeights) -> Sheet:
    return result_sheets(weights)[1]
