from django.urls import path

from calculations.pages import calculations
from calculations.pages.quick_forecast import quick_forecast

urlpatterns = [
    path("forecast/", quick_forecast, name="quick-forecast"),
    path("calculations/", calculations.calculations, name="calculations"),
    path("calculations/new/<slug:name>/", calculations.new_calculation, name="new-calculation"),
    path("calculations/<int:pk>/", calculations.calculation, name="calculation"),
    path(
        "calculations/<int:pk>/charts/<slug:name>.svg", calculations.chart, name="calculation-chart"
    ),
    path(
        "calculations/<int:pk>/result.<slug:format>", calculations.export, name="calculation-export"
    ),
]
