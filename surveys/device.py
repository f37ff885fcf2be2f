"""The facts of a device forecast, and the questionnaires that they generate."""

from typing import Annotated, Any, Self

from django.utils.translation import gettext as _
from pydantic import Field, StringConstraints, model_validator

from calculations.errors import InputError
from calculations.methods.element_rate import KnownElement
from calculations.methods.forecast_inputs import GainRanges, Reference
from calculations.methods.quantities import Positive
from surveys.limits import MOST_OPTIONS

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]

MECHANICS, ELECTRONICS, BOTH_ROLES = "mechanics", "electronics", "both"
KM_KEY, SHARES_KEY = "km", "shares"


def usual_element_groups() -> list[str]:
    return [_("discrete"), _("integrated"), _("electromechanical"), _("mechanical")]


class NewElement(KnownElement):
    name: Name


class Device(GainRanges):
    reference: Reference = Reference()
    mission_time: Positive | None = None
    """In hours."""
    element_groups: list[Name] = Field(
        default_factory=usual_element_groups, min_length=1, max_length=MOST_OPTIONS
    )
    modules: list[Name] = Field([], max_length=100)
    new_elements: list[NewElement] = Field([], max_length=100)

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        for field, names in self.names().items():
            if len({name.casefold() for name in names}) < len(names):
                raise InputError(_("has a name twice"), field)
        return self

    def names(self) -> dict[str, list[str]]:
        return {
            "element_groups": self.element_groups,
            "modules": self.modules,
            "new_elements": [element.name for element in self.new_elements],
        }

    @property
    def gain_keys(self) -> list[str]:
        return _keys("gain", self.element_groups)

    @property
    def module_keys(self) -> list[str]:
        return _keys("module", self.modules)

    @property
    def element_keys(self) -> list[str]:
        return _keys("element", self.new_elements)


def _keys(prefix: str, things: list[Any]) -> list[str]:
    return [f"{prefix}_{number}" for number in range(1, len(things) + 1)]


def questionnaire(device: Device) -> list[dict[str, Any]]:
    """The sections and their items, in the active language."""
    sections = [
        _construction(device),
        _element_groups(device),
        _new_elements(device),
        _modules(device),
    ]
    return [section for section in sections if section["items"]]


def _gain(key: str, text: str, limits: tuple[float, float]) -> dict[str, Any]:
    low, high = limits
    return {
        "key": key,
        "text": text,
        "type": "number",
        "unit": "×",
        "minimum": low,
        "maximum": high,
    }


def _construction(device: Device) -> dict[str, Any]:
    text = _("How many times more reliable will the new mechanical construction be?")
    return {
        "title": _("Construction"),
        "description": _("Compare the new device with the one in service. 1 means no change."),
        "groups": [MECHANICS, BOTH_ROLES],
        "items": [_gain(KM_KEY, text, device.km_range)],
    }


def _element_groups(device: Device) -> dict[str, Any]:
    shares = {
        "key": SHARES_KEY,
        "text": _("What share of all the new device's elements will each group have?"),
        "type": "shares",
        "options": device.element_groups,
    }
    text = _("How many times more reliable will the elements of the group “{name}” be?")
    gains = [
        _gain(key, text.format(name=name), device.gain_range)
        for key, name in zip(device.gain_keys, device.element_groups, strict=True)
    ]
    return {
        "title": _("Element groups"),
        "description": _("Compare the new device with the one in service. 1 means no change."),
        "groups": [ELECTRONICS, BOTH_ROLES],
        "items": [shares, *gains] if len(gains) > 1 else gains,
    }


def _new_elements(device: Device) -> dict[str, Any]:
    text = _("How many times more reliable will “{name}” be than what it replaces?")
    return {
        "title": _("New elements"),
        "groups": [ELECTRONICS, BOTH_ROLES],
        "items": [
            _gain(key, text.format(name=element.name), device.gain_range)
            for key, element in zip(device.element_keys, device.new_elements, strict=True)
        ],
    }


def _modules(device: Device) -> dict[str, Any]:
    text = _("How many failures do you expect in the module “{name}”?")
    return {
        "title": _("Modules"),
        "description": _("Think of 100 failures of the new device, and where they will be."),
        "items": [
            {"key": key, "text": text.format(name=name), "type": "number", "minimum": 0}
            for key, name in zip(device.module_keys, device.modules, strict=True)
        ],
    }
