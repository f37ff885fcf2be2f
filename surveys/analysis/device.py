"""A device forecast's indicators, from a round's answers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np

from calculations.language import gettext_noop as N_
from calculations.methods.averages import Average
from calculations.methods.concordance import Concordance
from calculations.methods.element_rate import (
    ElementRateInputs,
    element_rate,
    gain_influence,
    vary_element_rate,
)
from calculations.methods.forecast import Missing, forecast, vary_forecast
from calculations.methods.forecast_inputs import ForecastInputs
from calculations.methods.module_weights import ModuleWeights, ModuleWeightsInputs, module_weights
from calculations.methods.quantities import rescale_shares
from calculations.methods.resampling import Resampler, ResamplingInputs
from calculations.schema import Note
from surveys.analysis.responses import Responses
from surveys.analysis.results import DeviceResult, NewElementRate, WeightedForecast
from surveys.analysis.sections import concordance_over
from surveys.analysis.weighting import POOLS_TRIED, PanelWeights
from surveys.device import KM_KEY, SHARES_KEY, Device, NewElement
from surveys.rules import StudyAverage

# Each answer was checked against the range of its own round, which may have been another.
ANY_GAIN = (1e-50, 1e50)


@dataclass(frozen=True)
class DevicePanel:
    """The answers that count: this round's, and the last ones to items that were not asked."""

    device: Device
    responses: Mapping[str, Responses]
    weights: PanelWeights

    @property
    def average(self) -> Average:
        chosen = self.weights.average
        return chosen if chosen in ("mean", "median") else "weighted"

    def values(self, key: str) -> dict[str, Any]:
        return self.responses[key].values if key in self.responses else {}

    def people(self, keys: list[str]) -> list[str]:
        return [p for p in self.weights.given if any(p in self.values(key) for key in keys)]

    def weights_of(self, people: list[str]) -> list[float] | None:
        return self.weights.of(people) if self.average == "weighted" else None

    def groups_of(self, person: str) -> list[dict[str, Any]] | None:
        """An expert's shares and gains, unless one that matters is missing."""
        names = self.device.element_groups
        given = self.values(SHARES_KEY).get(person) if len(names) > 1 else {names[0]: 1}
        if given is None:
            return None
        shares = rescale_shares([given[name] for name in names])
        groups = [
            {"share": share, "gain": self.values(key).get(person)}
            for share, key in zip(shares, self.device.gain_keys, strict=True)
            if share
        ]
        return None if any(group["gain"] is None for group in groups) else groups


def analyse_device(panel: DevicePanel, *, standing: list[str], seed: int) -> DeviceResult:
    device = panel.device
    inputs = _forecast_inputs(panel)
    mechanics, electronics = inputs.experts("mechanics"), inputs.experts("electronics")
    everyone = panel.people([KM_KEY, SHARES_KEY, *device.gain_keys, *device.element_keys])
    resampler = Resampler(everyone, ResamplingInputs(seed=seed))
    found, varied = forecast(inputs, resampler), vary_forecast(inputs, resampler)
    elements = {
        element.name: _new_element(panel, element, key, resampler, varied.get("alpha_e"))
        for element, key in zip(device.new_elements, device.element_keys, strict=True)
    }
    modules = _modules(panel, found.a0)

    missing, notes = list(found.missing), list(found.notes)
    reason = N_("No electronics expert gave a complete answer.")
    missing += [
        Missing(indicator=f"lambda_d: {n}", reason=reason) for n in elements if not elements[n]
    ]
    if modules is None:
        reason = N_("Nobody gave counts.") if device.modules else N_("No modules were named.")
        missing.append(Missing(indicator="module_weights", reason=reason))
    if partial := [
        p for p in panel.people([SHARES_KEY, *device.gain_keys]) if p not in electronics
    ]:
        template = N_("Not in αe and Ke, for lack of a share or a gain: {people}.")
        notes.append(Note.of(template, people=", ".join(partial)))
    needed = [KM_KEY, *device.gain_keys, *device.module_keys]
    if absent := [
        key
        for key in [SHARES_KEY] * (len(device.gain_keys) > 1) + needed
        if key not in panel.responses
    ]:
        template = N_("Dropped or never asked, so what rests on them is missing: {keys}.")
        notes.append(Note.of(template, keys=", ".join(absent)))
    if standing:
        template = N_("Not asked again, so their last answers stand: {keys}.")
        notes.append(Note.of(template, keys=", ".join(standing)))
    averaged = [mechanics, electronics, panel.people(device.module_keys)]
    if any(
        map(panel.weights.falls_back, averaged + [panel.people([k]) for k in device.element_keys])
    ):
        template = N_(
            "In some average, Cooke's weights leave nobody with any weight. There, global "
            "weights with no cut-off are used, or failing those, equal ones."
        )
        notes.append(Note.of(template))
    return DeviceResult(
        **dict(found) | {"missing": missing, "notes": notes},
        weighting=panel.weights.average,
        weightings=_side_by_side(panel),
        a0_draws=resampler.draws(varied["a0"]) if found.a0_interval else [],
        lambda_d_draws=resampler.draws(varied["lambda_d"]) if found.lambda_d_interval else [],
        mechanics_experts=mechanics,
        electronics_experts=electronics,
        elements=[rate for rate in elements.values() if rate],
        module_weights=modules,
        gains_concordance=_concordance(panel, device.gain_keys, seed),
        modules_concordance=_concordance(panel, device.module_keys, seed),
    )


def _forecast_inputs(panel: DevicePanel, **settings: Any) -> ForecastInputs:
    device, mechanics = panel.device, panel.people([KM_KEY])
    groups = {p: panel.groups_of(p) for p in panel.people([SHARES_KEY, *device.gain_keys])}
    electronics = [person for person in groups if groups[person]]
    return ForecastInputs.parse(
        {
            "mechanics": [panel.values(KM_KEY)[person] for person in mechanics],
            "electronics": [groups[person] for person in electronics],
            "mechanics_experts": mechanics,
            "electronics_experts": electronics,
            "reference": device.reference,
            "mission_time": device.mission_time,
            "average": panel.average,
            "mechanics_weights": panel.weights_of(mechanics),
            "electronics_weights": panel.weights_of(electronics),
            "km_range": ANY_GAIN,
            "gain_range": ANY_GAIN,
            **settings,
        }
    )


def _side_by_side(panel: DevicePanel) -> list[WeightedForecast]:
    weights = panel.weights
    shown: set[str] = {"mean", weights.average}
    if len(set(weights.given.values())) > 1:
        shown.add("weighted")
    if weights.scores and weights.scores.seeds:
        shown |= POOLS_TRIED.keys()
    rows = []
    for name in get_args(StudyAverage):
        if name in shown and len(shown) > 1:
            reweighted = replace(panel, weights=replace(weights, average=name))
            found = forecast(_forecast_inputs(reweighted, resamples=100))
            figures = {"a0": found.a0, "mtbf": found.mtbf, "lambda_d": found.lambda_d}
            rows.append(WeightedForecast(weighting=name, **figures))
    return rows


def _new_element(
    panel: DevicePanel,
    element: NewElement,
    key: str,
    resampler: Resampler,
    alpha_e: np.ndarray | None,
) -> NewElementRate | None:
    inputs: dict[str, Any] = {"rate": element.rate, "parts": element.parts, "gain_range": ANY_GAIN}
    if experts := panel.people([key]):
        inputs["gains"] = [panel.values(key)[person] for person in experts]
        inputs |= {"average": panel.average, "expert_weights": panel.weights_of(experts)}
        parsed = ElementRateInputs.parse(inputs | {"experts": experts})
        rate, varied = dict(element_rate(parsed, resampler)), vary_element_rate(parsed, resampler)
    elif alpha_e is not None:
        parsed = ElementRateInputs.parse(inputs | {"gains": [1 / float(alpha_e[0])]})
        varied = element.lambda_p * alpha_e
        rate = dict(element_rate(parsed)) | {
            "average": panel.average,
            "lambda_d_interval": resampler.interval(varied),
            "influence": gain_influence(varied, resampler),
            "interval_notes": [],
        }
    else:
        return None
    draws = resampler.draws(varied) if rate["lambda_d_interval"] else []
    return NewElementRate(
        **rate,
        name=element.name,
        answers=len(experts),
        from_groups=not experts,
        lambda_d_draws=draws,
    )


def _modules(panel: DevicePanel, a0: float | None) -> ModuleWeights | None:
    keys = panel.device.module_keys
    if not (experts := panel.people(keys)):
        return None
    inputs = ModuleWeightsInputs(
        counts=[[panel.values(key).get(person) for key in keys] for person in experts],
        modules=panel.device.modules,
        a0=a0,
        average=panel.average,
        expert_weights=panel.weights_of(experts),
    )
    return module_weights(inputs)


def _concordance(panel: DevicePanel, keys: list[str], seed: int) -> Concordance:
    columns = [panel.responses[key] for key in keys if key in panel.responses]
    return concordance_over(columns, seed, per_rater=True)
