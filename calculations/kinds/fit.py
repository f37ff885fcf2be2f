from calculations.charts.life_data import fit_charts
from calculations.declaration import Kind
from calculations.language import gettext_noop as N_
from calculations.methods.life_data import Fit, FitInputs, fit
from calculations.methods.life_data.tables import read_fit_table

KIND = Kind(
    title=N_("Fit a law to life data"),
    summary=N_("Weibull, lognormal and exponential laws for times to failure, censored or not."),
    inputs=FitInputs,
    result=Fit,
    example={
        "times": [410, 760, 980, 1240, "1300+", 1530, 1810, "2000+"],
        "counts": [1, 1, 1, 1, 2, 1, 1, 4],
        "time_unit": "hour",
    },
    calculate=fit,
    from_table=read_fit_table,
    charts=fit_charts,
)
