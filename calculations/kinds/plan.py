from calculations.charts.systems import plan_charts
from calculations.declaration import Kind
from calculations.language import gettext_noop as N_
from calculations.methods.systems.example import QUESTION
from calculations.methods.systems.plan_inputs import PlanInputs
from calculations.methods.systems.planning import Planning, plan

KIND = Kind(
    title=N_("Mission plan"),
    summary=N_("The cheapest redundancy, burn-in and replacement that meet a target reliability."),
    inputs=PlanInputs,
    result=Planning,
    example=QUESTION,
    calculate=plan,
    charts=plan_charts,
)
