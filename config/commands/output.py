"""What `relphi calc` and `relphi simulate` share: their options, their input and their output."""

from __future__ import annotations

import codecs
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from calculations.declaration import Declaration, NamedFile
from calculations.errors import InputError, Problem
from calculations.schema import Inputs, Result
from calculations.tables import Table, limits
from calculations.tables.loading import load_inputs, parse_settings
from calculations.tables.notation import is_number
from calculations.tables.plain_text import make_printable
from calculations.tables.writing import CONTENT_TYPES, export


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"


def _check_output(path: Path | None) -> Path | None:
    """Runs before the work, so that a slip in the name does not cost a long run."""
    if path and path.suffix.lower()[1:] not in CONTENT_TYPES:
        raise _refuse(f"the name must end in one of .{', .'.join(CONTENT_TYPES)}", path)
    if path and not path.parent.is_dir():
        raise _refuse("there is no such folder", path.parent)
    return path


SettingsOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="Override one input, or say how to read the table: "
        "encoding, delimiter, decimal, sheet, header_row, header_rows, footer_rows.",
    ),
]
FormatOption = Annotated[Format, typer.Option(help="How to print the result.")]
OutputOption = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        callback=_check_output,
        help="Save the result instead of printing it: .txt, .csv, .json or .xlsx.",
    ),
]
ChartsOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Save the result's charts here, as SVG.")
]


def read_inputs(declaration: Declaration, path: Path | None, settings: list[str] | None) -> Inputs:
    """The validated inputs from a table or a JSON document. The path `-` is standard input."""
    with naming_file(path, settings):
        document = load_inputs(
            declaration,
            _read_file(path) if path else None,
            str(path or ""),
            parse_settings(settings or []),
            on_table=_report_guesses,
            find_companion=lambda suffix: _read_beside(path, suffix) if path else None,
        )
        return declaration.inputs.parse(document)


@contextmanager
def naming_file(path: Path | None, settings: list[str] | None = None) -> Iterator[None]:
    """Trace each refusal to the file or to a setting, in text that is safe to print."""
    file = str(path or "")
    set_names = {setting.partition("=")[0].strip() for setting in settings or []}

    def trace(place: str) -> str:
        if place in set_names:
            return f"--set {place}"
        if not file or place.startswith("--set") or _is_in_file(place, file):
            return place
        return f"{file}, {place}" if place else file

    try:
        yield
    except InputError as error:
        raise InputError.of(
            Problem(make_printable(trace(place)), make_printable(cause))
            for place, cause in error.problems
        ) from None


def refuse_overwriting(path: Path | None, output: Path | None) -> None:
    if path and output and path.exists() and output.exists() and path.samefile(output):
        raise _refuse("this is the input file; choose another name for the output", output)


def show_result(
    declaration: Declaration,
    result: Result,
    *,
    format: Format | str = Format.TEXT,
    output: Path | None = None,
    charts: Path | None = None,
) -> None:
    suffix = output.suffix.lower()[1:] if output else {"text": "txt"}.get(format, str(format))
    sheets = [] if suffix == "json" else declaration.sheets(result)
    content = export(sheets, result.to_document(), suffix)
    if output:
        with _explaining_failure(output):
            output.write_bytes(content)
    else:
        text = content.removeprefix(codecs.BOM_UTF8).decode()
        typer.echo((make_printable(text) if sys.stdout.isatty() else text).encode(), nl=False)
    if charts:
        _save_charts(declaration, result, charts)


def _save_charts(declaration: Declaration, result: Result, folder: Path) -> None:
    charts = declaration.charts(result)
    if not charts:
        print("This result has no charts.", file=sys.stderr)
    for chart in charts:
        with _explaining_failure(folder):
            folder.mkdir(parents=True, exist_ok=True)
            (folder / f"{chart.name}.svg").write_text(chart.svg(), encoding="utf-8")


def _read_file(path: Path) -> bytes:
    # One byte past the limit is enough for the reader to refuse the file.
    if str(path) == "-":
        return sys.stdin.buffer.read(limits.FILE_BYTES + 1)
    with _explaining_failure(path), path.open("rb") as file:
        return file.read(limits.FILE_BYTES + 1)


def _read_beside(path: Path, suffix: str) -> NamedFile | None:
    """The file of the same name with another suffix. Letter case matters only to break a tie."""
    wanted = path.with_suffix(suffix)
    with _explaining_failure(path.parent):
        found = [each for each in path.parent.iterdir() if each.name.lower() == wanted.name.lower()]
    best = min(found, key=lambda each: (each.stem != path.stem, each.name), default=None)
    return NamedFile(str(best), _read_file(best)) if best else None


def _is_in_file(place: str, file: str) -> bool:
    """Whether a place already starts with the file's name, or with its companion's."""
    stem = re.escape(file.removesuffix(Path(file).suffix))
    suffix = r"\.\w+" if Path(file).suffix else ""
    return bool(re.match(rf"{stem}{suffix}(?:, |$)", place, re.IGNORECASE))


def _report_guesses(table: Table) -> None:
    """Say how the file was read whenever a row that was not taken as data could have been."""
    understood = table.understood
    has_numbers_for_names = understood.header_rows and all(map(is_number, table.header[-2:]))
    if understood.skipped_rows or has_numbers_for_names or len(understood.sheets) > 1:
        print(make_printable(f"{table.name}: {understood.describe()}"), file=sys.stderr)


@contextmanager
def _explaining_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _refuse((error.strerror or str(error)).lower(), path) from None


def _refuse(cause: str, path: Path) -> InputError:
    return InputError(cause, make_printable(str(path)))
