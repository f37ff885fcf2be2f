import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from calculations.kinds import KINDS
from config.commands import main

COUNTS = "expert,supply,display\nA,3,1\nB,3,1\n"


@pytest.fixture
def calc(monkeypatch, capsys, tmp_path):
    """Runs the command in a folder that holds counts.csv. Gives its status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    Path("counts.csv").write_text(COUNTS)

    def run(arguments):
        monkeypatch.setattr(sys, "argv", ["relphi", "calc", *arguments.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize("format", ["text", "csv", "json"])
def test_the_result_is_printed_in_each_format(calc, format):
    status, printed, errors = calc(f"module-weights counts.csv --format {format}")

    assert (status, errors) == (0, "")
    if format == "json":
        assert json.loads(printed)["weights"] == [1.5, 0.5]
    else:
        assert {"text": "supply 3 1.5 0.75", "csv": "supply,3.0,1.5,0.75"}[format] in " ".join(
            printed.split()
        )


def test_a_setting_overrides_the_document(calc):
    Path("in.json").write_text('{"counts": [[1, 1]]}')

    printed = calc("module-weights in.json --set counts.0.1=3 --format json")[1]

    assert json.loads(printed)["weights"] == [0.5, 1.5]


def test_the_result_and_its_charts_are_saved(calc):
    assert calc("module-weights counts.csv --output out.xlsx --charts a/b") == (0, "", "")

    rows = [row for sheet in openpyxl.load_workbook("out.xlsx") for row in sheet.values]
    assert ("supply", 3, 1.5, 0.75) in rows
    assert ElementTree.parse("a/b/weights.svg").getroot().tag.endswith("svg")


def test_rows_that_were_left_out_are_reported(calc):
    Path("titled.csv").write_text(f"Round 1\n{COUNTS}")

    status, printed, errors = calc("module-weights titled.csv")

    assert (status, printed) == calc("module-weights counts.csv")[:2]
    assert "rows left out as not data: 1." in errors


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("module-weights bad.csv", "bad.csv, row 4, column “supply”: “�[2J[b]x” is not a finite"),
        ("module-weights absent.csv", "absent.csv: no such file or directory"),
        ("module-weights .", ".: is a directory"),
        ("module-weights junk.csv", "junk.csv: the file is neither text nor"),
        ("module-weights empty.json", "empty.json, counts: is required"),
        ("module-weights counts.csv --set colour=1", "--set colour: is not a known name"),
        ("module-weights counts.csv --set decimal=x", "--set decimal: must be one of"),
        ("module-weights counts.csv --output out.pdf", "out.pdf: the name must end in one of"),
        ("module-weights counts.csv --output no/out.csv", "no: there is no such folder"),
        ("module-weights counts.csv --output counts.csv", "counts.csv: this is the input file"),
        ("weights counts.csv", "kind: “weights” is not a kind; choose from"),
    ],
)
def test_bad_input_exits_2_with_the_place_and_the_cause(calc, arguments, message):
    Path("bad.csv").write_text(f"{COUNTS}C,\x1b[2J[b]x,1")
    Path("junk.csv").write_bytes(bytes(range(256)))
    Path("empty.json").write_text("{}")

    status, printed, errors = calc(arguments)

    assert (status, printed) == (2, "")
    assert errors.startswith(message)
    assert Path("counts.csv").read_text() == COUNTS


def test_the_help_names_every_kind(calc):
    printed = calc("--help")[1]

    assert [name for name in KINDS.names() if name not in printed] == []


def test_a_calculation_from_stdin_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-c", "import config.commands as c; c.main()"]

    process = subprocess.run(
        [*command, "calc", "module-weights", "-"], input=COUNTS, capture_output=True, text=True
    )

    imported = {line.rpartition("|")[2].strip() for line in process.stderr.splitlines()}
    assert "supply" in process.stdout
    assert imported & {"pydantic", "django", "celery", "matplotlib", "numba"} == {"pydantic"}
