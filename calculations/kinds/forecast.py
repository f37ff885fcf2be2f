from calculations.declaration import Kind
from calculations.language import gettext_noop as N_
from calculations.methods.forecast import Forecast, forecast
from calculations.methods.forecast_inputs import ForecastInputs

KIND = Kind(
    title=N_("Device forecast"),
    summary=N_("A0 and E(T0) of a new device, from experts' gains and a device in service."),
    inputs=ForecastInputs,
    result=Forecast,
    example={
        "mechanics": [1.3, 1.0, 1.2],
        "electronics": [[{"share": 0.6, "gain": 2}, {"share": 0.4, "gain": 4}]],
        "reference": {"failure_rate": 1.1e-5, "mtbf": 900},
    },
    calculate=forecast,
)
