"""Load Django for the commands that need the database."""

import os

from calculations.errors import StateError


def load_django() -> None:
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    django.setup()


def prepare_database() -> None:
    """Load Django and apply the migrations that are missing."""
    load_django()
    from django.core.management import call_command
    from django.db import OperationalError

    try:
        call_command("migrate", verbosity=0, skip_checks=True)
    except OperationalError as error:
        raise StateError(f"The database does not answer: {error}") from None
