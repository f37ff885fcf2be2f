"""Life tables from counts per period, and laws fitted to censored times to failure."""

from calculations.methods.life_data.actuarial import LifeTable, LifeTableInputs, life_table
from calculations.methods.life_data.fit_result import Fit
from calculations.methods.life_data.fitting import FitInputs, fit

__all__ = ["Fit", "FitInputs", "LifeTable", "LifeTableInputs", "fit", "life_table"]
