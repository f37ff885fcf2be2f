from calculations.charts.life_data import life_table_charts
from calculations.declaration import Kind
from calculations.language import gettext_noop as N_
from calculations.methods.life_data import LifeTable, LifeTableInputs, life_table
from calculations.methods.life_data.tables import read_life_table

KIND = Kind(
    title=N_("Life table"),
    summary=N_("Reliability and hazard over time, from the failures counted in each period."),
    inputs=LifeTableInputs,
    result=LifeTable,
    example={
        "counts": [34, 12, 4, 2, 1, 0, 1, 0, 0, 2, 1, 0, 0, 8, 9, 20, 41, 78],
        "time_unit": "month",
    },
    calculate=life_table,
    from_table=read_life_table,
    charts=life_table_charts,
)
