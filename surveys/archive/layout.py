"""What an archive holds.

It is a ZIP file. `archive.json` gives the format's version and lists the parts, and each part is
`{table, columns, rows}`. A release that changes the tables raises `FORMAT`, and reads the old ones.
"""

from django.apps import apps
from django.db import models

from surveys.models import Letter, Study

FORMAT = 1
MANIFEST = "archive.json"

# These mean something only on the installation that made them.
LOCAL_COLUMNS = {"owner_id", "link_key", "lease", "lease_ends_at", "send_at", "next_reminder_at"}


def tables() -> dict[str, type[models.Model]]:
    """By name, each after those that it refers to. Letters hold no answers, and stay behind."""
    waiting = [
        model for model in apps.get_app_config("surveys").get_models() if model is not Letter
    ]
    ordered: list[type[models.Model]] = []
    while waiting:
        ready = next(m for m in waiting if all(f.related_model in ordered for f in references(m)))
        ordered.append(waiting.pop(waiting.index(ready)))
    return {model.__name__.lower(): model for model in ordered}


def columns(model: type[models.Model]) -> list[models.Field]:
    return [field for field in model._meta.fields if field.attname not in LOCAL_COLUMNS]


def references(model: type[models.Model]) -> list[models.ForeignKey]:
    return [field for field in columns(model) if isinstance(field, models.ForeignKey)]


def path_to_study(model: type[models.Model]) -> str:
    if model is Study:
        return "pk"
    parent = next(field for field in references(model) if not field.null)
    return f"{parent.name}__{path_to_study(parent.related_model)}"
