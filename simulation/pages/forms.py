from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.documents import read_document
from calculations.errors import InputError
from calculations.pages.fields import NumberField, text_area, wide_input
from calculations.pages.settings_fields import (
    settings_fields,
    single_inputs,
    take_settings,
    write_document,
)
from calculations.tables.loading import parse_settings
from simulation.declaration import SimulationKind

CRON_HINT = _("Minute, hour, day, month, weekday. 30 2 * * * is each night at 02:30.")


class DocumentField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(widget=text_area(10, **{"class": "code"}), **options)

    def clean(self, value: Any) -> Any:
        try:
            return read_document(super().clean(value), "")
        except InputError as error:
            raise forms.ValidationError(str(error)) from None

    def prepare_value(self, value: Any) -> Any:
        return value if isinstance(value, str | None) else write_document(value)


def seed_field() -> forms.Field:
    return forms.CharField(
        label=_("Seed"),
        required=False,
        empty_value=None,
        help_text=_("Empty draws a new one, and records it."),
    )


class OrderForm(forms.Form):
    """How much to simulate, and when."""

    name = forms.CharField(label=_("Name"), required=False, widget=wide_input())
    trials = NumberField(label=_("Trials"), initial="1e6")
    precision = NumberField(
        label=_("Stop at a precision of"),
        required=False,
        help_text=_("Such as 0.1%: half the 95% interval, over the estimate."),
    )
    seed = seed_field()
    cron = forms.CharField(label=_("Repeat on a schedule"), required=False, help_text=CRON_HINT)
    timezone = forms.CharField(label=_("Time zone of the schedule"), initial="UTC")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["timezone"].widget.attrs["data-own-zone"] = not self.is_bound


class SimulationForm(OrderForm):
    def __init__(self, *, kind: SimulationKind, **options: Any) -> None:
        super().__init__(**options)
        inputs = settings_fields(kind.inputs)
        if kind.inputs.model_fields.keys() - single_inputs(kind.inputs).keys():
            inputs = {
                "document": DocumentField(label=_("Inputs"), help_text=_("As JSON.")),
                **inputs,
            }
        self.fields = {"name": self.fields["name"], **inputs, **self.fields}

    def clean(self) -> dict[str, Any]:
        """Values that semicolons part become a sweep."""
        fields = self.cleaned_data
        inputs, sweep = fields.pop("document", {}), {}
        if not isinstance(inputs, dict):
            raise forms.ValidationError({"document": _("must be an object with named fields")})
        for name, text in take_settings(fields).items():
            try:
                values = [
                    parse_settings([f"{name}={part.strip()}"])[name] for part in text.split(";")
                ]
            except InputError as error:
                raise forms.ValidationError(str(error)) from None
            if len(values) > 1:
                sweep[name] = values
            else:
                inputs[name] = values[0]
        return fields | {"inputs": inputs, "sweep": sweep}


class ScheduleForm(forms.Form):
    name = forms.CharField(label=_("Name"), widget=wide_input())
    cron = forms.CharField(label=_("When"), help_text=CRON_HINT)
    timezone = forms.CharField(label=_("Time zone of the schedule"))
    seed = seed_field()
    simulations = DocumentField(label=_("Simulations"), help_text=_("As JSON."))
