from django.apps import AppConfig
from django.utils import translation

from calculations.language import speak_through


class CalculationsConfig(AppConfig):
    name = "calculations"

    def ready(self) -> None:
        speak_through(translation.gettext, translation.get_language)

        # Imported here, since models cannot be until the apps are ready.
        from calculations.sources import SOURCES
        from calculations.stored_fits import FITS

        SOURCES["fit"] = FITS
