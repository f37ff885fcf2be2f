"""The real settings, for workers that also load the saboteur."""

from config.settings import *  # noqa: F403

CELERY_IMPORTS = ["tests.faults.saboteur"]
