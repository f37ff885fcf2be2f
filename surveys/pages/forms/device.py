from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.pages.fields import LinesField, NumberField, RateField
from calculations.pages.reference import ReferenceForm
from calculations.tables.numbers import write_typed_number
from surveys.device import Device

RANGES = ("km_range", "gain_range")


class DeviceForm(ReferenceForm):
    element_groups = LinesField(label=_("Element groups"), help_text=_("One on each line."))
    modules = LinesField(
        label=_("Modules"),
        required=False,
        help_text=_("One on each line. Experts say how the failures will fall among them."),
    )
    new_elements = LinesField(
        label=_("New elements"),
        required=False,
        rows=2,
        help_text=_("On each line a name, and the rate of what it replaces: chip = 3500 FIT"),
    )
    km_range_0 = NumberField(label=_("Lowest mechanical gain"))
    km_range_1 = NumberField(label=_("Highest mechanical gain"))
    gain_range_0 = NumberField(label=_("Lowest element gain"))
    gain_range_1 = NumberField(label=_("Highest element gain"))

    def __init__(
        self, *, device: Device, initial: dict[str, Any] | None = None, **options: Any
    ) -> None:
        self._known = {
            f"{e.name} = {write_typed_number(e.lambda_p)}": e for e in device.new_elements
        }
        facts = device.model_dump() | device.reference.model_dump()
        facts |= {f"{name}_{end}": facts[name][end] for name in RANGES for end in (0, 1)}
        super().__init__(
            initial=facts | {"new_elements": list(self._known)} | (initial or {}), **options
        )

    def clean_new_elements(self) -> list[dict[str, Any]]:
        return [self._element(line) for line in self.cleaned_data["new_elements"]]

    def _element(self, line: str) -> dict[str, Any]:
        if line in self._known:  # left as it was, so it keeps its list of parts
            return self._known[line].model_dump()
        name, _equals, rate = line.rpartition("=")
        if not (name and rate.strip()):
            raise forms.ValidationError(_("“{line}” needs a name, = and a rate").format(line=line))
        return {"name": name, "rate": RateField().clean(rate)}

    def clean(self) -> dict[str, Any]:
        fields = self.cleaned_data
        if not self.errors:
            device = {name: [fields.pop(f"{name}_0"), fields.pop(f"{name}_1")] for name in RANGES}
            listed = ("mission_time", "element_groups", "modules", "new_elements")
            fields["device"] = (
                device
                | {name: fields.pop(name) for name in listed}
                | {"reference": self.take_reference(fields)}
            )
        return fields
