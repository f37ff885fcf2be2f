"""Import and analyse rounds of 100 items with 10% gaps, at a usual panel size and ten times it."""

import multiprocessing
import os
import resource
import tempfile
import time

import numpy as np

from config.service.django_setup import load_django, prepare_database

ITEMS = 100


def import_round(panelists: int) -> tuple[int, float]:
    prepare_database()
    from calculations.tables import read_table
    from config.accounts import find_or_create_facilitator
    from surveys.importing.answers import import_answers
    from surveys.importing.layout import ImportSettings
    from surveys.rounds import close_round, open_round
    from surveys.studies import create_study

    rng, owner = np.random.default_rng(0), find_or_create_facilitator("benchmark")
    keys = [f"q{n}" for n in range(ITEMS)]
    study = create_study(owner=owner, title="Large", items=[{"key": k, "text": k} for k in keys])
    for _ in range(2):  # the second round has stability and attrition to work out too
        cells = rng.normal(np.arange(ITEMS), 30, (panelists, ITEMS)).round(2).astype(str)
        cells[rng.random(cells.shape) < 0.1] = ""
        lines = [["expert", "group", *keys]] + [
            [f"E{n}", f"G{n % 4}", *row] for n, row in enumerate(cells)
        ]
        round, start = open_round(study, by=owner), time.perf_counter()
        table = read_table("\n".join(map(",".join, lines)).encode(), "answers.csv")
        import_answers(round, table, ImportSettings(), by=owner)
        seconds = time.perf_counter() - start
        analysis = close_round(round, by=owner)
    return analysis.pk, seconds


def analyse(analysis_id: int) -> tuple[float, int, float]:
    load_django()
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    from surveys import tasks

    start = time.perf_counter()
    with CaptureQueriesContext(connection) as queries:
        tasks.analyse(analysis_id)
    seconds = time.perf_counter() - start
    return seconds, len(queries), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    fresh = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as directory:
        os.environ.update(
            RELPHI_DATA_DIR=directory, DATABASE_URL="", REDIS_URL="memory://localhost/"
        )
        for panelists in (100, 1000):
            with fresh.Pool(1, maxtasksperchild=1) as pool:
                analysis_id, importing = pool.apply(import_round, [panelists])
                seconds, queries, megabytes = pool.apply(analyse, [analysis_id])
            print(
                f"{panelists:5} panelists: import {importing:.1f} s; analysis {seconds:.1f} s, "
                f"{queries} queries, {megabytes:.0f} MB for the whole process"
            )


if __name__ == "__main__":
    main()
