"""The `relphi` command. Each subcommand imports what it needs when it runs, to start quickly."""

import sys

import typer

from calculations.errors import InputError, StateError
from config.commands import calc, deployment, service, simulate

app = typer.Typer(
    help="Reliability forecasts from expert surveys and Monte Carlo simulation.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(service.serve)
app.command()(calc.calc)
app.command()(simulate.simulate)
app.command()(service.token)
app.command()(deployment.backup)
app.command()(deployment.part)
app.command(
    add_help_option=False,
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
)(service.manage)


def main() -> None:
    try:
        app()
    except (InputError, StateError) as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
