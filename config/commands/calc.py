"""`relphi calc`: one calculation, with no server or database."""

from pathlib import Path
from typing import Annotated

import typer

from calculations.kinds import KINDS
from config.commands.output import (
    ChartsOption,
    Format,
    FormatOption,
    OutputOption,
    SettingsOption,
    naming_file,
    read_inputs,
    refuse_overwriting,
    show_result,
)


def calc(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"{', '.join(KINDS.names())}.")],
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="A table (CSV, XLSX, XLS, ODS) or a JSON document of inputs; - reads stdin. "
            "cooke also reads an EXCALIBUR .dtt, with its .rls beside it.",
        ),
    ],
    settings: SettingsOption = None,
    format: FormatOption = Format.TEXT,
    output: OutputOption = None,
    charts: ChartsOption = None,
) -> None:
    """Calculate from a file, with no server or database."""
    with naming_file(None):
        declaration = KINDS[kind]
    refuse_overwriting(file, output)
    inputs = read_inputs(declaration, file, settings)
    with naming_file(file, settings):
        result = declaration.calculate(inputs)
    show_result(declaration, result, format=format, output=output, charts=charts)
