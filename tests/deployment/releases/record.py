"""Record this release's data: `python -m tests.deployment.releases.record`, once, on releasing.

All of it is made up. It holds some of everything that Relphi stores.
"""

import gzip
import os
import sqlite3
import tempfile
from pathlib import Path

from calculations import __version__
from config.service.django_setup import prepare_database


def work_off():
    from celery import current_app
    from django.apps import apps

    from calculations.jobs.models import Job
    from simulation.tasks import tick

    current_app.loader.import_default_modules()
    for _ in range(12):
        tick()
        for model in apps.get_models():
            for job in model.objects.filter(status="queued") if issubclass(model, Job) else ():
                current_app.tasks[model.task_name](job.pk)


def make_up_data():
    from calculations.kinds import KINDS
    from calculations.submitting import submit_calculation
    from config.accounts import find_or_create_facilitator, issue_token
    from simulation.schedules import ScheduleOrder, create_schedule, run_now
    from simulation.stored_models import ModelOrder, save_model
    from surveys.answering import save_answers
    from surveys.demo import load_demo
    from surveys.field_data import add_field_record
    from surveys.models import Letter
    from surveys.proposals import propose
    from surveys.rounds import open_round
    from surveys.studies import finish_study
    from tests.surveys.factories import EVERY_ANSWER, EVERY_TYPE, make_study, numbers, play_round

    owner = find_or_create_facilitator("fay")
    issue_token(owner)
    demo = load_demo(owner)
    for name, kind in KINDS.items():
        submit_calculation(owner=owner, kind=name, inputs=kind.example)
    work_off()

    ranges = numbers("seed", type="quantiles", true_value=4) + numbers(
        "flow", type="log_quantiles", unit="1/h"
    )
    study = make_study(
        owner, EVERY_TYPE + ranges, title="Every type (made up)", panel=["lab"] * 3 + ["field"]
    )
    answers = [
        EVERY_ANSWER | {"seed": [1, n, 9], "flow": [1e-6, n * 1e-6, 1e-4]} for n in (2, 3, 5)
    ]
    play_round(study, [*answers, {"load": "?"}])
    finish_study(study, by=owner)
    add_field_record(study, by=owner, failures=2, hours=50_000)
    round, panelist = (
        open_round(study, by=owner, settle=["need"], drop=["pick"]),
        study.panelists.first(),
    )
    save_answers(panelist, answers={"load": 3}, comments={"load": "Żółć"})
    propose(panelist, "Noise?")
    Letter.objects.create(round=round, panelist=panelist, purpose="invitation", status="done")

    unit = {"life": {"forecast": {"study": demo.pk}}, "repair": {"exponential": {"mean": 50}}}
    document = {"horizon": 1e5, "times": [1e4], "components": {"meter": unit}, "structure": "meter"}
    model = save_model(owner=owner, order=ModelOrder(name="Meter", document=document))
    runs = [
        {"kind": "firmware", "trials": 999},
        {"kind": "system", "inputs": {"model": model.pk}, "trials": 999},
    ]
    order = ScheduleOrder.parse(
        {"name": "Nightly", "cron": "30 2 * * *", "simulations": runs, "paused": True}
    )
    run_now(schedule=create_schedule(owner=owner, order=order))
    work_off()
    return study


def main():
    here = Path(__file__).parent
    with tempfile.TemporaryDirectory() as directory:
        os.environ.update(
            RELPHI_DATA_DIR=directory, DATABASE_URL="", REDIS_URL="memory://localhost/"
        )
        prepare_database()
        from surveys.archive.packing import pack_study

        with (here / f"{__version__}.relphi.zip").open("xb") as archive:
            archive.write(pack_study(make_up_data()))
        dump = "\n".join(sqlite3.connect(f"{directory}/relphi.sqlite3").iterdump())
        (here / f"{__version__}.sql.gz").write_bytes(gzip.compress(dump.encode(), mtime=0))


if __name__ == "__main__":
    main()
