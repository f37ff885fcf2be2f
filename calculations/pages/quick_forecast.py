"""A forecast from answers that are already on paper."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_
from pydantic import Field

from calculations.downloads import export_response
from calculations.errors import InputError
from calculations.methods.concordance import Concordance, kendall_w
from calculations.methods.element_rate import ElementRateInputs, element_rate
from calculations.methods.forecast import Forecast, forecast
from calculations.methods.forecast_inputs import ForecastInputs
from calculations.methods.module_weights import ModuleWeights, ModuleWeightsInputs, module_weights
from calculations.methods.resampling import ExpertInfluence
from calculations.pages.handling import page, show_refusal
from calculations.pages.quick_grid import QuickForm
from calculations.schema import Note
from calculations.tables.sheets import Sheet, result_sheets
from calculations.tables.writing import CONTENT_TYPES

NEEDED = {
    "a0": ("a0", "km", "ke"),
    "mtbf": ("mtbf", "km", "ke"),
    "lambda_d": ("lambda_d", "alpha_e"),
}


class QuickForecast(Forecast):
    module_weights: ModuleWeights | None = Field(title=N_("Module weights"))
    gains_concordance: Concordance = Field(title=N_("Agreement on the groups' gains"))
    modules_concordance: Concordance = Field(title=N_("Agreement on the modules"))


@page
def quick_forecast(request: Any) -> HttpResponse:
    typed, step = request.POST.dict(), request.POST.get("step", "resize")
    if step == "random":
        made_up = QuickForm(typed=typed, is_checked=False).made_up_values()
        typed |= made_up | ({"random": "yes"} if made_up else {})
    form = QuickForm(typed=typed, is_checked=step not in ("resize", "random"))
    result = None
    if form.is_valid():
        try:
            result = _calculate(form, is_random="random" in typed)
        except InputError as error:
            show_refusal(form, error)
    if result and step in CONTENT_TYPES:
        answers = _answer_sheets(form)
        document = {"result": result.to_document(), "inputs": form.cleaned_data}
        return export_response([*result_sheets(result), *answers], document, "forecast", step)
    context = {
        "form": form,
        "result": result,
        "is_random": typed.get("random"),
        "formats": CONTENT_TYPES,
    }
    return render(request, "calculations/quick_forecast.html", context)


def _calculate(form: QuickForm, *, is_random: bool) -> QuickForecast:
    fields, gains, counts = dict(form.cleaned_data), form.rows("gain"), form.rows("count")
    inputs = {
        "mechanics": [km for (km,) in form.rows("km").values()],
        "electronics": [
            [{"share": s, "gain": k} for s, k in zip(form.row("share", expert), row, strict=True)]
            for expert, row in gains.items()
        ],
        "mechanics_experts": list(form.rows("km")),
        "electronics_experts": list(gains),
        "mission_time": fields.get("mission_time"),
        "reference": form.take_reference(fields),
    }
    found = dict(forecast(ForecastInputs.parse(inputs)))
    found["missing"] = [
        each for each in found["missing"] if each.indicator in NEEDED[fields["indicator"]]
    ]
    if own := {expert: k for expert, (k,) in form.rows("k").items()}:
        found |= _from_own_gains(found["lambda_p"], own)
    if is_random:
        found["notes"] = [
            Note.of(N_("Some of the values were made up at random.")),
            *found["notes"],
        ]
    weights = (
        ModuleWeightsInputs.parse({"counts": list(counts.values()), "a0": found["a0"]})
        if counts
        else None
    )
    return QuickForecast(
        **found,
        module_weights=weights and module_weights(weights),
        gains_concordance=kendall_w(list(gains.values()), labels=list(gains)),
        modules_concordance=kendall_w(list(counts.values()), labels=list(counts)),
    )


def _from_own_gains(lambda_p: float, gains: dict[str, float]) -> dict[str, Any]:
    inputs = ElementRateInputs(rate=lambda_p, gains=list(gains.values()), experts=list(gains))
    element = element_rate(inputs)
    taken = ("alpha_i", "lambda_d", "lambda_d_interval", "interval_notes")
    influence = [ExpertInfluence(**dict(each), a0=None, mtbf=None) for each in element.influence]
    return {name: getattr(element, name) for name in taken} | {
        "influence": influence,
        "missing": [],
    }


def _answer_sheets(form: QuickForm) -> list[Sheet]:
    values = form.cleaned_data
    references = [[str(field.label), values[field.name]] for field in form.reference_fields]
    return [
        Sheet(_("Reference values"), [_("Figure"), _("Value")], references),
        *(
            Sheet(
                str(grid.title),
                ["expert", *grid.columns],
                [[expert, *(values[box.name] for box in boxes)] for expert, boxes in grid.rows],
            )
            for grid in form.grids
        ),
    ]
