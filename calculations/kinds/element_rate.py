from calculations.declaration import Kind
from calculations.language import gettext_noop as N_
from calculations.methods.element_rate import ElementRate, ElementRateInputs, element_rate

KIND = Kind(
    title=N_("Rate of a new element"),
    summary=N_("The allowed failure rate λd of an element that replaces known parts."),
    inputs=ElementRateInputs,
    result=ElementRate,
    example={"parts": [{"name": "gate", "count": 1000, "rate": 3e-9}], "gains": [6]},
    calculate=element_rate,
)
