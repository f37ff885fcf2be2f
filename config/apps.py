from importlib import import_module

from django.apps import AppConfig


class ProjectConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        # Not in `config/__init__.py`, where it would slow the commands that only calculate.
        import_module("config.celery")
