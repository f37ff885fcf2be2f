from django.urls import include, path

from simulation.pages import comparing, runs, schedules, starting, stored_models

simulations = [
    path("", runs.simulations, name="simulations"),
    path("new/<slug:name>/", starting.new_simulation, name="new-simulation"),
    path("<int:pk>/", runs.run, name="run"),
    *(
        path(f"<int:pk>/{a}/", runs.act, {"action": a}, name=f"run-{a}")
        for a in ("cancel", "retry")
    ),
    path("<int:pk>/charts/<slug:name>.svg", runs.chart, name="run-chart"),
    path("<int:pk>/result.<slug:format>", runs.export, name="run-export"),
    path("models/new/", stored_models.edit, name="new-model"),
    path("models/<int:pk>/", stored_models.edit, name="model"),
    path("models/<int:pk>/simulate/", stored_models.simulate, name="model-simulate"),
    path("models/<int:pk>/delete/", stored_models.delete, name="model-delete"),
    path("compare/", comparing.compare, name="comparison"),
    path("compare/charts/<slug:name>.svg", comparing.chart, name="comparison-chart"),
    path("compare/table.<slug:format>", comparing.export, name="comparison-export"),
    path("batches/<int:pk>/", comparing.batch, name="batch"),
    path("batches/<int:pk>/cancel/", comparing.cancel, name="batch-cancel"),
    path("schedules/<int:pk>/", schedules.schedule, name="schedule"),
    path("schedules/<int:pk>/edit/", schedules.change, name="schedule-change"),
    path("schedules/<int:pk>/delete/", schedules.delete, name="schedule-delete"),
    *(
        path(f"schedules/<int:pk>/{a}/", schedules.act, {"action": a}, name=f"schedule-{a}")
        for a in ("pause", "resume", "run")
    ),
]

urlpatterns = [path("simulations/", include(simulations))]
