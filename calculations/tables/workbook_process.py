"""Read one sheet of a workbook, as a script in a process of its own.

Calamine allocates a sheet's whole bounding box, so a tiny file with one far-away cell can ask for
gigabytes, and a failed allocation aborts the process. Here that costs only this process. The
script imports nothing of Relphi, so that it starts at once.

The workbook comes on stdin, the request is a JSON argument, and the answer is JSON on stdout.
"""

import contextlib
import datetime
import io
import json
import re
import resource
import sys
import zipfile
from decimal import Decimal
from functools import partial
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

UNCALCULATED = re.compile(rb'(<c r="\w+"(?: s="\d+")?)><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>')
STYLED_NUMBER = re.compile(
    rb'<c r="(?P<place>\w+)" s="(?P<style>\d+)"(?: t="n")?>'
    rb"(?:<f[^<>]*/>|<f[^<>]*>[^<]*</f>)?<v>(?P<value>-?[0-9.]+(?:[eE][-+]?\d+)?)</v>"
)


def read_sheet(content: bytes, request: dict[str, Any]) -> dict[str, Any]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(reveal_cells(content, request["decimal"])))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if wanted := request["sheet"]:
        choices = {str(number): name for number, name in enumerate(names, 1)}
        choices |= {name.strip().casefold(): name for name in names}
        candidates = [name for key, name in choices.items() if key == wanted.strip().casefold()]
    else:
        candidates = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    if len(candidates) > 1:
        candidates = find_tables(workbook, candidates)
    if len(candidates) != 1:
        return {"sheets": candidates or names}

    sheet = workbook.get_sheet_by_name(candidates[0])
    last_row, last_column = sheet.end or (0, 0)
    answer = {"sheets": names, "sheet": sheet.name, "shape": [last_row + 1, last_column + 1]}
    if (last_row + 1) * (last_column + 1) > request["cells"]:
        return answer
    rows = [
        [write_cell(value, request["decimal"]) for value in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    # Cells can share one long string, so the text may far outgrow the file.
    characters = sum(sum(map(len, row)) for row in rows)
    return answer | {"characters": characters, "rows": rows * (characters <= request["characters"])}


def reveal_cells(content: bytes, decimal: str) -> bytes:
    """Make text of an XLSX file's #DIV/0!, its uncalculated formulas and its percentages.

    Calamine gives the first two as empty cells, which would pass for answers not given, and 15%
    as 0.15, which is wrong where the unit is per cent.
    """
    if not content.startswith(b"PK"):
        return content
    archive = zipfile.ZipFile(io.BytesIO(content))
    changed, percent_styles = {}, find_percent_styles(archive)
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            xml = archive.read(name)
            revealed = re.sub(rb' t="e"(?=[^<>]*>\s*<(?:\w+:)?[fv])', b' t="str"', xml)
            if b"<f>" in revealed:
                revealed = UNCALCULATED.sub(rb'\1 t="str"><v>=\2</v></c>', revealed)
            if percent_styles:
                revealed = STYLED_NUMBER.sub(partial(as_shown, percent_styles, decimal), revealed)
            if revealed != xml:
                changed[name] = revealed
    if not changed:
        return content
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in archive.namelist():
            copy.writestr(name, changed.get(name) or archive.read(name))
    return rewritten.getvalue()


def find_percent_styles(archive: zipfile.ZipFile) -> set[int]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = {"9", "10"} | {  # the built-in ones, and those whose % is not a quoted literal
        each.get("numFmtId")
        for each in styles.iterfind("{*}numFmts/*")
        if "%" in re.sub(r'"[^"]*"|\\.', "", each.get("formatCode", ""))
    }
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/*"))
    return {number for number, style in cell_styles if style.get("numFmtId") in formats}


def as_shown(percent_styles: set[int], decimal: str, cell: re.Match[bytes]) -> bytes:
    if int(cell["style"]) not in percent_styles:
        return cell[0]
    percent = f"{Decimal(repr(float(cell['value']))).scaleb(2):f}%".replace(".", decimal)
    return b'<c r="%s" t="str"><v>%s</v>' % (cell["place"], percent.encode())


def find_tables(workbook: CalamineWorkbook, names: list[str]) -> list[str]:
    """The sheets that are most like a table, as against empty ones and a column of notes."""
    likeness = {}
    for name in names:
        sheet = workbook.get_sheet_by_name(name)
        likeness[name] = (sheet.height > 0) + (sheet.height > 1) * (1 + (sheet.width > 1))
    best = max(likeness.values())
    return [name for name in names if likeness[name] == best] if best else names[:1]


def write_cell(value: Any, decimal: str) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", decimal)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


if __name__ == "__main__":
    request = json.loads(sys.argv[1])
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with contextlib.suppress(ValueError, OSError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (request["memory"], request["memory"]))
    answer = read_sheet(sys.stdin.buffer.read(), request)
    sys.stdout.buffer.write(json.dumps(answer, ensure_ascii=False).encode())
