"""The commands for containers and backups."""

import os
import sqlite3
import sys
from contextlib import closing
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from calculations.errors import InputError, StateError
from config.data_directory import data_directory
from config.service.django_setup import load_django


class Part(StrEnum):
    SETUP = "setup"
    WEB = "web"
    WORKER = "worker"
    SIMULATIONS = "simulations"
    BEAT = "beat"


def part(
    name: Part,
    check: Annotated[bool, typer.Option("--check", help="Only see if it is healthy.")] = False,
    listen: Annotated[
        str, typer.Option(envvar="RELPHI_LISTEN", help="For web.")
    ] = "127.0.0.1:8000",
    workers: Annotated[int, typer.Option(min=1, help="For simulations.")] = 1,
) -> None:
    """Run one part of the service, as in a container. `setup` migrates, and then ends."""
    if not (os.environ.get("DATABASE_URL") and os.environ.get("REDIS_URL")):
        raise StateError("Separate parts need DATABASE_URL and REDIS_URL. Or use `relphi serve`.")
    from config.service import parts, serving

    if check:
        load_django()
        from config.health import part_answers

        sys.exit(0 if part_answers(name, listen) else 1)
    if name == Part.SETUP:
        serving.set_up(demo=False)
        return
    command = {
        Part.WEB: parts.web_command(listen),
        Part.WORKER: parts.general_worker_command(),
        Part.SIMULATIONS: parts.simulation_worker_command(workers),
        Part.BEAT: parts.beat_command(),
    }[name]
    os.environ["RELPHI_DATA_DIR"] = str(data_directory())
    os.chdir(data_directory())
    os.execv(command[0], command)


def backup(directory: Path) -> None:
    """Copy the SQLite database and the secret key, safely while the service runs.

    The copy is a data directory: to restore it, name it in RELPHI_DATA_DIR.
    """
    database, key = data_directory() / "relphi.sqlite3", data_directory() / "secret_key"
    if os.environ.get("DATABASE_URL") or not database.exists():
        raise StateError(f"{database} is not in use. For PostgreSQL, use pg_dump.")
    try:
        directory.mkdir(mode=0o700, parents=True)
    except OSError as error:
        raise InputError(error.strerror or "cannot be made", str(directory)) from None
    with (
        closing(sqlite3.connect(database)) as source,
        closing(sqlite3.connect(directory / database.name)) as copy,
    ):
        source.backup(copy)
    if key.exists():
        (directory / key.name).write_bytes(key.read_bytes())
