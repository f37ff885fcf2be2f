"""How quickly files past the limits are refused, by a command that may use only 1 GB of memory."""

import io
import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import xlsxwriter

RELPHI = Path(sys.executable).with_name("relphi")


def workbook_with_a_far_cell() -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write("A1", "expert")
        sheet.write("XFD1048576", 1)
    return content.getvalue()


def workbook_that_unpacks_hugely() -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(200 * 2**20))
    return content.getvalue()


def cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))


def main() -> None:
    files = {
        "usual.csv": b"expert,a,b\nA,1,2\nB,1,3\n",
        "large.csv": b"expert,a,b\n" + b"E,1,2\n" * 10**7,
        "rows.csv": b"expert,a,b\n" + b"E,1,2\n" * 3 * 10**6,
        "columns.csv": b"a," * 10**6 + b"\n",
        "far.xlsx": workbook_with_a_far_cell(),
        "packed.xlsx": workbook_that_unpacks_hugely(),
        "deep.json": b'{"ratings": ' + b"[" * 10**6,
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
            start = time.perf_counter()
            done = subprocess.run(
                [RELPHI, "calc", "concordance", name],
                cwd=folder,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                preexec_fn=cap_memory,
                capture_output=True,
                text=True,
            )
            seconds = time.perf_counter() - start
            print(f"{seconds:.1f} s, exit {done.returncode}: {done.stderr.strip() or name}")


if __name__ == "__main__":
    main()
