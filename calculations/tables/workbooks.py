"""Read XLSX, XLS and ODS workbooks, within limits of time and memory."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.tables import limits
from calculations.tables.grid import Grid, refuse_sheet
from calculations.tables.options import TableOptions, Understood

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_SCRIPT = Path(__file__).with_name("workbook_process.py")


def is_workbook(content: bytes) -> bool:
    """Judged by the content, because files are often saved under the wrong suffix."""
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(content: bytes, name: str, options: TableOptions) -> Grid:
    format = _inspect_archive(content, name) if content.startswith(_ZIP) else "XLS"
    answer = _run_reader(content, name, options)
    if "sheet" not in answer:
        raise refuse_sheet(answer["sheets"], options.sheet, name)
    height, width = answer["shape"]
    try:
        limits.check_shape(height, width, name)
    except InputError as error:
        cause = _("{cause}; sheet “{sheet}” reaches row {row} and column {column}")
        details = {"cause": error.problems[0].cause, "row": height, "column": width}
        raise InputError(cause.format(sheet=answer["sheet"], **details), name) from None
    limits.check_unpacked(answer["characters"], name)

    rows = {number: row for number, row in enumerate(answer["rows"], 1) if any(row)}
    for number, row in rows.items():
        if "\0" in "".join(row):
            raise InputError(_("row {row} holds a NUL character").format(row=number), name)
    understood = Understood(format=format, sheet=answer["sheet"], sheets=tuple(answer["sheets"]))
    return Grid(list(rows.values()), list(rows), understood)


def _inspect_archive(content: bytes, name: str) -> str:
    try:
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise _refuse_damaged(name) from None
    limits.check_unpacked(sum(member.file_size for member in members), name)
    return "ODS" if any(member.filename == "content.xml" for member in members) else "XLSX"


def _run_reader(content: bytes, name: str, options: TableOptions) -> dict[str, Any]:
    request = {
        "sheet": options.sheet,
        "decimal": options.decimal or ".",
        "cells": limits.CELLS,
        "characters": limits.UNPACKED_BYTES,
        "memory": limits.WORKBOOK_MEMORY_BYTES,
    }
    # -P keeps this folder off the path, where numbers.py would shadow the standard library's.
    command = [sys.executable, "-P", str(_SCRIPT), json.dumps(request)]
    try:
        process = subprocess.run(
            command, input=content, capture_output=True, timeout=limits.WORKBOOK_SECONDS
        )
    except subprocess.TimeoutExpired:
        cause = _("the workbook takes more than {limit} seconds to read; save one sheet as CSV")
        raise InputError(cause.format(limit=limits.WORKBOOK_SECONDS), name) from None
    if process.returncode == 0:
        return json.loads(process.stdout)
    if any(
        sign in process.stderr for sign in (b"memory allocation", b"MemoryError", b"Cell limit")
    ):
        cause = _(
            "a sheet spans more cells than the limit allows; "
            "look for a stray cell far from the table, or save the table as CSV"
        )
        raise InputError(cause, name)
    raise _refuse_damaged(name)


def _refuse_damaged(name: str) -> InputError:
    cause = _("the file is damaged, protected by a password, or not an XLSX, XLS or ODS workbook")
    return InputError(cause, name)
