"""The commands that run and administer an installation."""

import os
from typing import Annotated

import typer

from config.service.django_setup import prepare_database


def serve(
    demo: Annotated[bool, typer.Option("--demo", help="Load made-up data on first start.")] = False,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    workers: Annotated[int, typer.Option(min=1, help="Processes for simulations.")] = min(
        os.cpu_count() or 1, 4
    ),
) -> None:
    """Start the web server, the workers, beat and, with no REDIS_URL, a broker."""
    from config.service import serving

    serving.serve(host=host, port=port, workers=workers, demo=demo)


def token(username: str) -> None:
    """Print a new API token. A new name becomes a facilitator."""
    prepare_database()
    from config.accounts import find_or_create_facilitator, issue_token

    print(issue_token(find_or_create_facilitator(username)))


def manage(context: typer.Context) -> None:
    """Run one of Django's commands."""
    from django.core.management import execute_from_command_line

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    execute_from_command_line(["relphi manage", *context.args])
