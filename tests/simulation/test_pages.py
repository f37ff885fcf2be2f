import json

import pytest

from calculations.kinds import KINDS as CALCULATIONS
from calculations.pages.settings_fields import single_inputs
from simulation.kinds import KINDS
from simulation.models import Run, Schedule
from simulation.tasks import tick
from tests.pages import fields_of, submit

FIRMWARE = "/simulations/new/firmware/"


@pytest.fixture
def finish_runs(work_off):
    def finish():
        for _ in range(20):
            tick()
            work_off()
        assert set(Run.objects.values_list("status", flat=True)) == {"done"}

    return finish


@pytest.mark.parametrize("kind", KINDS.names())
def test_every_kind_runs_from_its_page(signed_in, finish_runs, kind):
    address = submit(
        signed_in, f"/simulations/new/{kind}/", trials="2 000", seed="7"
    ).redirect_chain[0][0]
    finish_runs()
    page = signed_in.get(address)
    assert b"<svg" in signed_in.get(f"{address}charts/{page.context['charts'][0].name}.svg").content
    assert signed_in.get(f"{address}result.json").json()["seed"] == "7"
    submit(signed_in, f"/simulations/new/{kind}/?like={Run.objects.get().pk}")
    assert Run.objects.first().inputs == Run.objects.last().inputs


def test_several_values_in_a_box_are_swept_and_any_runs_compared(signed_in, finish_runs):
    submit(signed_in, FIRMWARE, {"input-tconst": "24; 32", "input-noise": "0; 1"}, trials="5")
    finish_runs()
    runs = Run.objects.order_by("pk")
    checks = [(24, 31), (32, 31), (24, 253), (32, 253)]
    assert [run.result["mean_interrupts"] for run in runs] == [t * 13 * n for t, n in checks]
    page = signed_in.get("/simulations/compare/", {"run": [runs[0].pk, runs[1].pk]})
    assert [row[2] for row in page.context["comparison"].rows] == [24, 32]


def test_a_pasted_model_keeps_its_unit_and_no_failure_shows_a_bound(signed_in, finish_runs):
    unit = {"life": {"exponential": {"rate": 1e-20}}}
    model = {"time_unit": "second", "horizon": 1, "components": {"a": unit}, "structure": "a"}
    submit(signed_in, "/simulations/new/system/", document=json.dumps(model), trials="1000")
    finish_runs()
    run = Run.objects.get()
    assert run.inputs["time_unit"] == "second"
    for address in ("/simulations/", f"/simulations/{run.pk}/"):
        assert "&lt; 0.0038" in signed_in.get(address).text  # Wilson's z² / (n + z²)


def test_a_runs_page_and_exports_have_its_kinds_own_tables(signed_in, api, finish_runs):
    submit(signed_in, FIRMWARE, trials="2000")
    finish_runs()
    run = Run.objects.get()
    tests = signed_in.get(f"/simulations/{run.pk}/").context["sheets"][1]
    row = ["χ²", run.result["chi_square"]["chi2"], run.result["exact_chi_square"]["chi2"]]
    assert tests.rows[0] == row
    for exported in (
        signed_in.get(f"/simulations/{run.pk}/result.csv"),
        api.get(f"/api/v1/simulations/{run.pk}/export/csv/"),
    ):
        assert ",".join(map(str, row)) in exported.content.decode()


@pytest.mark.parametrize(
    ("field", "text"),
    [("input-tconst", "300"), ("input-tconst", "24; 300"), ("trials", "1e13"), ("cron", "daily")],
)
def test_a_refusal_is_shown_at_its_box(signed_in, field, text):
    page = submit(signed_in, FIRMWARE, {field: text}, name="Mine")
    assert (list(page.context["form"].errors), fields_of(page)[field]) == ([field], text)


def test_a_schedule_is_made_paused_edited_run_and_deleted(signed_in):
    made = submit(signed_in, FIRMWARE, name="Nightly", cron="30 2 * * *", timezone="Europe/Warsaw")
    address = made.redirect_chain[0][0]
    assert made.text.count(", 02:30 CE") >= 4
    assert "None while it is paused" in signed_in.post(f"{address}pause/", follow=True).text
    submit(signed_in, f"{address}edit/", seed="5")
    assert Schedule.objects.values_list("seed", "paused").get() == ("5", True)
    assert "Cancel the batch" in signed_in.post(f"{address}run/", follow=True).text
    assert "has not finished" in signed_in.post(f"{address}run/", follow=True).text
    submit(signed_in, f"{address}delete/")
    assert (Schedule.objects.count(), Run.objects.count()) == (0, 1)


@pytest.mark.parametrize(
    "kind",
    [
        *(KINDS[name] for name in KINDS.names()),
        *(CALCULATIONS[name] for name in ("chi-square", "life-table", "fit", "system", "plan")),
    ],
)
def test_every_box_of_a_form_has_a_title(kind):
    titles = {name: kind.inputs.model_fields[name].title for name in single_inputs(kind.inputs)}
    assert all(titles.values()), titles
