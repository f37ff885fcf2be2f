"""Time and memory of reading and exporting a table of answers, at a usual size and ten times it.

Run `python -m benchmarks.tables`. The peers do only the bare work: the csv module or calamine,
then `float` on each cell, with no detection, limits or places.
"""

import csv
import io
import random
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

from python_calamine import CalamineWorkbook

from calculations.tables import read_table
from calculations.tables.sheets import Sheet
from calculations.tables.writing import export

ITEMS = 100
PANELS = (1_000, 10_000)


def make_answers(experts: int) -> Sheet:
    rng = random.Random(1)
    rows = [
        [f"E{expert}", *(round(rng.uniform(0, 1000), 2) for _ in range(ITEMS))]
        for expert in range(experts)
    ]
    return Sheet("Answers", ["expert", *(f"item {item}" for item in range(ITEMS))], rows)


def read_with_relphi(content: bytes) -> object:
    return read_table(content, "answers").numbers(range(1, ITEMS + 1))


def read_with_csv(content: bytes) -> object:
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
    return [list(map(float, row[1:])) for row in rows[1:]]


def read_with_calamine(content: bytes) -> object:
    rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    return [list(map(float, row[1:])) for row in rows[1:]]


def measure_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def measure_megabytes(work: Callable[[], object]) -> float:
    """The peak of this process's Python objects. A workbook's reader has its own, capped memory."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def main() -> None:
    print("format     cells  read s  peer s  ratio  peak MB  export s")
    for experts in PANELS:
        answers = make_answers(experts)
        for format, read_with_peer in (("csv", read_with_csv), ("xlsx", read_with_calamine)):
            write = partial(export, [answers], None, format)
            content = write()
            ours, peer = partial(read_with_relphi, content), partial(read_with_peer, content)
            assert ours() == peer()
            seconds, peer_seconds = measure_seconds(ours), measure_seconds(peer)
            print(
                f"{format:6} {experts * ITEMS:9} {seconds:7.2f} {peer_seconds:7.2f} "
                f"{seconds / peer_seconds:6.1f} {measure_megabytes(ours):8.0f} "
                f"{measure_seconds(write, repeats=1):9.2f}"
            )


if __name__ == "__main__":
    main()
