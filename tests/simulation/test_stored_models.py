import math

import pytest
from pytest import approx
from scipy import stats

from calculations.models import Calculation, StoredModel
from calculations.submitting import submit_calculation
from simulation.models import Run
from surveys.field_data import add_field_record, updated_forecast
from surveys.studies import change_study, finish_study
from tests.pages import fields_of, submit
from tests.surveys.factories import make_study, numbers, play_round

MODELS = "/api/v1/models/"
DEVICE = {
    "reference": {"failure_rate": 1e-4},
    "element_groups": ["all"],
    "modules": ["fan", "board"],
}


def single(life, time_unit="hour", time=1000):
    return {
        "time_unit": time_unit,
        "times": [time],
        "components": {"unit": {"life": life}},
        "structure": "unit",
    }


def answers(*gains):
    return [{"km": 1, "gain_1": gain, "module_1": 3, "module_2": 1} for gain in gains]


@pytest.fixture
def study(facilitator):
    study = make_study(facilitator, device=DEVICE)
    play_round(study, answers(1, 2, 4))  # αe = 7/12
    return study


@pytest.fixture
def calculate(api, work_off):
    def result_for(inputs):
        response = api.post("/api/v1/calculations/", {"kind": "system", "inputs": inputs})
        assert response.status_code == 202, response.json()
        work_off()
        return Calculation.objects.get(pk=response.json()["id"])

    return result_for


def law_used(job):
    return job.inputs["components"]["unit"]["life"]


@pytest.mark.parametrize("law", ["weibull", "lognormal", "exponential"])
def test_a_fit_gives_its_law_in_the_models_time_unit(facilitator, work_off, calculate, law):
    fit = submit_calculation(
        owner=facilitator, kind="fit", inputs={"times": [10, 20, 30], "time_unit": "day"}
    )
    work_off()
    logs = [math.log(time) for time in (10, 20, 30)]
    at_fourteen_days = {
        "weibull": math.exp(-((14 / 22.5859) ** 2.73857)),
        "lognormal": stats.norm(*stats.norm.fit(logs)).sf(math.log(14)),
        "exponential": math.exp(-14 / 20),
    }
    result = calculate(single({"fit": {"calculation": fit.pk, "law": law}}, "week", 2)).result
    assert result["reliability"] == approx([at_fourteen_days[law]], rel=1e-4)
    assert result["sources"]["unit"]["calculation"] == fit.pk


def test_a_fit_that_does_not_exist_says_why(facilitator, work_off, api):
    fit = submit_calculation(owner=facilitator, kind="fit", inputs={"times": [5, 5, 5]})
    work_off()
    document = single({"fit": {"calculation": fit.pk, "law": "weibull"}})
    refusal = api.post(MODELS, {"name": "M", "document": document}).json()
    assert list(refusal) == ["document.components.unit.life.fit.law"]


def test_a_forecast_gives_its_rate_and_its_uncertainty(study, calculate):
    job = calculate(single({"forecast": {"study": study.pk, "module": "fan"}}, "year", 1))
    law = law_used(job)["exponential"]
    assert law["rate"] == approx(1e-4 * 7 / 12 * 0.75 * 8760)
    assert (min(law["draws"]), max(law["draws"])) == approx((0.657 / 4, 0.657))
    assert job.result["sources"]["unit"]["round"] == 1


def test_field_data_feeds_a_component(study, facilitator, calculate):
    finish_study(study, by=facilitator)
    add_field_record(study, by=facilitator, failures=3, hours=20_000)
    prior = updated_forecast(study).prior
    law = law_used(calculate(single({"update": {"study": study.pk}})))["exponential"]
    mean = (prior.shape + 3) / (prior.rate + 20_000)
    assert (law["rate"], sum(law["draws"]) / len(law["draws"])) == approx((mean, mean), rel=1e-3)


def test_a_schedule_follows_the_latest_round_and_a_fixed_one_stays(study, api):
    def schedule(round):
        document = single({"forecast": {"study": study.pk, "round": round}})
        model = api.post(MODELS, {"name": "M", "document": document}).json()["id"]
        simulation = {"kind": "system", "inputs": {"model": model}, "trials": 10}
        return api.post(
            "/api/v1/schedules/", {"name": "S", "cron": "0 2 * * *", "simulations": [simulation]}
        ).json()["id"]

    schedules = [schedule("latest"), schedule(1)]
    play_round(study, answers(2, 2, 2))
    for each in schedules:
        api.post(f"/api/v1/schedules/{each}/run/")
    rates = [law_used(run)["exponential"]["rate"] for run in Run.objects.order_by("pk")]
    assert rates == approx([1e-4 / 2, 1e-4 * 7 / 12])


def test_nobody_draws_on_what_they_may_not_read(
    study, facilitator, api, work_off, django_user_model
):
    fit = submit_calculation(owner=facilitator, kind="fit", inputs={"times": [10, 20, 30]})
    work_off()
    forecast = single({"forecast": {"study": study.pk}})
    model = api.post(MODELS, {"name": "M", "document": forecast}).json()["id"]
    other = django_user_model.objects.create_user("olga")
    api.force_authenticate(other)
    laws = [{"fit": {"calculation": fit.pk}}, {"update": {"study": study.pk}}]
    for inputs in (forecast, {"model": model}, *map(single, laws)):
        for route, body in (("calculations", {}), ("simulations", {"trials": 10})):
            response = api.post(f"/api/v1/{route}/", {"kind": "system", "inputs": inputs, **body})
            assert (response.status_code, "with this number" in response.text) == (400, True)

    change_study(study, by=facilitator, co_facilitators=[other])
    nightly = {
        "name": "S",
        "cron": "0 2 * * *",
        "simulations": [{"kind": "system", "inputs": forecast, "trials": 10}],
    }
    schedule = api.post("/api/v1/schedules/", nightly).json()["id"]
    change_study(study, by=facilitator, co_facilitators=[])
    assert api.post(f"/api/v1/schedules/{schedule}/run/").json()["outcome"] == "refused"


def test_a_saved_model_can_be_swept(api):
    model = api.post(
        MODELS, {"name": "M", "document": single({"weibull": {"scale": 9, "shape": 2}})}
    ).json()["id"]
    sweep = {"components.unit.life.weibull.shape": [1, 3]}
    api.post(
        "/api/v1/batches/",
        {
            "simulations": [
                {"kind": "system", "inputs": {"model": model}, "trials": 9, "sweep": sweep}
            ]
        },
    )
    assert [law_used(run)["weibull"] for run in Run.objects.order_by("pk")] == [
        {"scale": 9, "shape": n} for n in (1, 3)
    ]


def test_the_editor_draws_the_model_and_points_at_mistakes(signed_in):
    draft = fields_of(signed_in.get("/simulations/models/new/"))["document"]
    page = submit(
        signed_in,
        "/simulations/models/new/",
        name="M",
        step="save",
        document=draft.replace('"of": "pump"', '"of": "pmup"'),
    )
    assert page.context["problems"][0].place.startswith("structure.series.1")
    assert (page.context["diagram"][:18], "pmup" in fields_of(page)["document"]) == (
        "data:image/svg+xml",
        True,
    )
    assert "line 1" in submit(signed_in, "/simulations/models/new/", document="{oops").text
    assert not StoredModel.objects.exists()


def test_an_edit_made_elsewhere_is_not_overwritten_unasked(signed_in):
    address = submit(
        signed_in, "/simulations/models/new/", name="First", step="save"
    ).redirect_chain[0][0]
    stale = fields_of(signed_in.get(address)) | {"name": "Stale", "step": "save"}
    submit(signed_in, address, name="Second", step="save")
    page = signed_in.post(address, stale)
    assert (StoredModel.objects.get().name, "changed elsewhere" in page.text) == ("Second", True)
    signed_in.post(address, fields_of(page) | {"step": "save"})
    assert StoredModel.objects.get().name == "Stale"


def test_a_range_feeds_a_component_even_if_it_reaches_zero(facilitator, calculate):
    study = make_study(facilitator, numbers("flow", type="quantiles", unit="1/h"))
    play_round(study, [{"flow": [0, 1e-5, 2e-5]}] * 3)
    job = calculate(single({"forecast": {"study": study.pk, "item": "flow"}}))
    law = law_used(job)["exponential"]
    assert (law["rate"], job.status) == (approx(1e-5), "done")
    assert 0 < min(law["draws"]) < 1e-12
