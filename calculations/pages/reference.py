from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.methods.forecast_inputs import Reference
from calculations.pages.fields import NumberField, RateField

RATE_UNITS = _("Per hour, or add FIT or /year.")


class ReferenceForm(forms.Form):
    """What is known of the device in service."""

    failure_rate = RateField(
        label=_("Failure rate in service, Ā"), required=False, help_text=RATE_UNITS
    )
    failure_rate_upper = RateField(
        label=_("Its upper limit, Ag"), required=False, help_text=RATE_UNITS
    )
    mtbf = NumberField(label=_("Hours between failures in service, E*(T)"), required=False)
    element_rate = RateField(
        label=_("Rate of the known element, λp"), required=False, help_text=RATE_UNITS
    )
    mission_time = NumberField(label=_("Mission time, hours"), required=False)

    def take_reference(self, fields: dict[str, Any]) -> dict[str, float | None]:
        return {name: fields.pop(name, None) for name in Reference.model_fields}
