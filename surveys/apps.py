from django.apps import AppConfig


class SurveysConfig(AppConfig):
    name = "surveys"

    def ready(self) -> None:
        # Imported here, since models cannot be until the apps are ready.
        from calculations.sources import SOURCES
        from surveys.sources import FORECASTS, UPDATES

        SOURCES.update(forecast=FORECASTS, update=UPDATES)
