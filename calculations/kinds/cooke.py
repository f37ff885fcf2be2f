from calculations.charts.ranges import range_charts
from calculations.declaration import FilePair, Kind
from calculations.language import gettext_noop as N_
from calculations.methods.cooke import Cooke, CookeInputs, cooke
from calculations.methods.cooke.sheets import cooke_sheets
from calculations.methods.cooke.tables import read_cooke_table
from calculations.tables.excalibur import read_excalibur

KIND = Kind(
    title=N_("Performance weights (Cooke)"),
    summary=N_("Score experts on questions with known answers, and pool their ranges."),
    inputs=CookeInputs,
    result=Cooke,
    example={
        "items": [
            {"key": "returns", "realization": 34},
            {"key": "relay_life", "scale": "log", "realization": 180000},
            {"key": "new_rate", "scale": "log", "unit": "1/h"},
        ],
        "answers": [
            {"expert": "A", "item": "returns", "quantiles": [20, 30, 45]},
            {"expert": "A", "item": "relay_life", "quantiles": [5e4, 2e5, 6e5]},
            {"expert": "A", "item": "new_rate", "quantiles": [1e-6, 3e-6, 9e-6]},
            {"expert": "B", "item": "returns", "quantiles": [10, 14, 18]},
            {"expert": "B", "item": "relay_life", "quantiles": [1e5, 1.5e5, 3e5]},
            {"expert": "B", "item": "new_rate", "quantiles": [5e-7, 8e-7, 2e-6]},
        ],
    },
    calculate=cooke,
    from_table=read_cooke_table,
    file_pair=FilePair(".dtt", ".rls", read_excalibur),
    sheets=cooke_sheets,
    charts=range_charts,
)
