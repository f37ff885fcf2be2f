"""A device forecast's indicators, from a round's answers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from calculations.language import gettext_noop as N_
from calculations.methods.averages import Average
from calculations.methods.concordance import Concordance
from calculations.methods.element_rate import ElementRateInputs, element_rate
from calculations.methods.forecast import ForecastInputs, Missing, forecast, rescale_shares
from calculations.methods.module_weights import ModuleWeights, ModuleWeightsInputs, module_weights
from calculations.schema import Note
from surveys.analysis.responses import Responses
from surveys.analysis.results import DeviceResult, NewElementRate
from surveys.analysis.sections import concordance_over
from surveys.device import KM_KEY, SHARES_KEY, Device, NewElement

# Each answer was checked against the range of its own round, which may have been another.
ANY_GAIN = (1e-50, 1e50)


@dataclass(frozen=True)
class DevicePanel:
    """The answers that count: this round's, and the last ones to items that were not asked."""

    device: Device
    responses: Mapping[str, Responses]
    weights: Mapping[str, float]
    average: Average

    def values(self, key: str) -> dict[str, Any]:
        return self.responses[key].values if key in self.responses else {}

    def people(self, keys: list[str]) -> list[str]:
        return [person for person in self.weights if any(person in self.values(k) for k in keys)]

    def weights_of(self, people: list[str]) -> list[float] | None:
        return [self.weights[person] for person in people] if self.average == "weighted" else None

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
    mechanics = panel.people([KM_KEY])
    groups = {p: panel.groups_of(p) for p in panel.people([SHARES_KEY, *device.gain_keys])}
    electronics = [person for person in groups if groups[person]]
    found = forecast(
        ForecastInputs.parse(
            {
                "mechanics": [panel.values(KM_KEY)[person] for person in mechanics],
                "electronics": [groups[person] for person in electronics],
                "reference": device.reference,
                "mission_time": device.mission_time,
                "average": panel.average,
                "mechanics_weights": panel.weights_of(mechanics),
                "electronics_weights": panel.weights_of(electronics),
                "km_range": ANY_GAIN,
                "gain_range": ANY_GAIN,
            }
        )
    )
    elements = {
        element.name: _new_element(panel, element, key, found.alpha_e)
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
    if partial := [person for person in groups if not groups[person]]:
        template = N_("Not in αe and Ke, for lack of a share or a gain: {people}.")
        notes.append(Note.of(template, people=", ".join(partial)))
    if standing:
        template = N_("Not asked again, so their last answers stand: {keys}.")
        notes.append(Note.of(template, keys=", ".join(standing)))
    return DeviceResult(
        **dict(found) | {"missing": missing, "notes": notes},
        mechanics_experts=mechanics,
        electronics_experts=electronics,
        elements=[rate for rate in elements.values() if rate],
        module_weights=modules,
        gains_concordance=_concordance(panel, device.gain_keys, seed),
        modules_concordance=_concordance(panel, device.module_keys, seed),
    )


def _new_element(
    panel: DevicePanel, element: NewElement, key: str, alpha_e: float | None
) -> NewElementRate | None:
    inputs: dict[str, Any] = {"rate": element.rate, "parts": element.parts, "gain_range": ANY_GAIN}
    if experts := panel.people([key]):
        inputs["gains"] = [panel.values(key)[person] for person in experts]
        inputs |= {"average": panel.average, "expert_weights": panel.weights_of(experts)}
    elif alpha_e:
        inputs["gains"] = [1 / alpha_e]
    else:
        return None
    rate = dict(element_rate(ElementRateInputs.parse(inputs))) | {"average": panel.average}
    return NewElementRate(**rate, name=element.name, from_groups=not experts)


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
