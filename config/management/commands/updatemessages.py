"""Keep the Polish catalogue in step with the source. Babel does it, so gettext is not needed."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages import Catalog
from babel.messages.extract import extract
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from django.conf import settings
from django.core.management import BaseCommand
from django.utils.translation.template import templatize

PACKAGES = ("calculations", "config", "simulation", "surveys")
MARKERS = dict.fromkeys(["_", "N_", "gettext", "gettext_lazy", "gettext_noop"])
CATALOGUE = settings.CONFIG_DIR / "locale/pl/LC_MESSAGES/django.po"


def source_messages() -> Iterator[tuple[str, str]]:
    """Each marked message, with the file that it stands in."""
    root = settings.CONFIG_DIR.parent
    for path in sorted(path for package in PACKAGES for path in (root / package).rglob("*.*")):
        if path.suffix in (".py", ".html", ".txt") and "migrations" not in path.parts:
            for _line, message, *_rest in extract("python", io.BytesIO(_as_python(path)), MARKERS):
                yield str(message), path.relative_to(root).as_posix()


def _as_python(path: Path) -> bytes:
    if path.suffix == ".py":
        return path.read_bytes()
    return "\n".join(map(str.strip, templatize(path.read_text()).splitlines())).encode()


def read_catalogue() -> Catalog:
    with CATALOGUE.open("rb") as file:
        return read_po(file, "pl")


class Command(BaseCommand):
    help = "Add new messages to the Polish catalogue, drop unused ones, and compile it."

    def handle(self, *arguments: Any, **options: Any) -> None:
        template = Catalog()
        for message, path in source_messages():
            template.add(message, locations=[(path, 0)])
        catalogue = read_catalogue()
        catalogue.update(template, no_fuzzy_matching=True, update_creation_date=False)
        with CATALOGUE.open("wb") as file:
            write_po(file, catalogue, width=100, ignore_obsolete=True, no_location=True)
        with CATALOGUE.with_suffix(".mo").open("wb") as file:
            write_mo(file, catalogue)
        missing = sum(not message.string for message in catalogue)
        self.stdout.write(f"{len(catalogue)} messages, {missing} not yet translated")
