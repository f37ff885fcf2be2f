import pytest
from pytest import approx

from calculations.errors import StateError
from surveys.field_data import add_field_record, updated_forecast
from surveys.studies import finish_study
from tests.pages import submit
from tests.surveys.factories import column, make_study, play_round
from tests.surveys.ranges import ANSWERS, make_seeded_study


def finished(study, answers):
    play_round(study, answers)
    finish_study(study, by=study.owner)
    return study


@pytest.fixture
def study(facilitator):
    return finished(make_seeded_study(facilitator, average="mean"), ANSWERS)


def test_entries_add_up_and_can_be_corrected(study, api):
    route = f"/api/v1/studies/{study.pk}/field-data/"
    assert api.get(f"{route}forecast/").json()["update"] is None
    api.post(route, {"failures": 1, "hours": 2e5})
    slip = api.post(route, {"failures": 20, "hours": 1e5, "until": "2026-03-31"}).json()
    assert updated_forecast(study).contradicts
    assert api.patch(f"{route}{slip['id']}/", {"failures": 2}).status_code == 200
    found = api.put(f"{route}forecast/", {"subject": "rate"}).json()
    assert found["subjects"] == ["forecast.a0", "forecast.mtbf", "forecast.lambda_d", "rate"]
    prior, posterior = found["update"]["prior"], found["update"]["posterior"]
    assert (posterior["shape"], posterior["rate"]) == approx(
        (prior["shape"] + 3, prior["rate"] + 3e5)
    )
    pool = study.rounds.get().result["weights"]["pools"]["equal"]["quantiles"]["rate"]
    assert [each["given"] for each in found["update"]["prior_fit"]] == approx(pool)
    assert api.delete(f"{route}{slip['id']}/").status_code == 204
    history = study.events.filter(action__startswith="field_data")
    assert [event.changes["failures"] for event in history] == [
        [2, None],
        [20, 2],
        [None, 20],
        [None, 1],
    ]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"failures": -1, "hours": 5}, "failures"),
        ({"failures": 1, "hours": 0}, "hours"),
        ({"failures": 1, "hours": "nan"}, "hours"),
        ({"hours": 5}, "failures"),
    ],
)
def test_bad_entries_are_refused(study, api, body, field):
    response = api.post(f"/api/v1/studies/{study.pk}/field-data/", body)
    assert (response.status_code, list(response.json())) == (400, [field])


def test_the_page_and_the_report_warn_of_a_contradiction(study, signed_in):
    address = f"/studies/{study.pk}/field/"
    page = submit(signed_in, address, failures=40, hours="100 000")
    report = signed_in.get(f"/studies/{study.pk}/report/")
    for text in (page.text, report.text):
        assert "The field contradicts the panel, which was too hopeful" in text
    assert "How much each expert moves the result" in report.text
    assert "The weightings side by side" in report.text and "Robustness without" in report.text
    assert b"Data alone" in signed_in.get(f"{address}charts/update.svg").content
    assert signed_in.get(f"{address}update.json").json()["entries"][0]["hours"] == 1e5


@pytest.mark.parametrize(
    ("unit", "rates"),
    [("FIT", [1e-7, 2e-7, 4e-7]), ("h", [1 / 400, 1 / 200, 1 / 100])],
)
def test_a_range_becomes_a_rate_per_hour(facilitator, unit, rates):
    item = {"key": "x", "text": "X?", "type": "log_quantiles", "unit": unit}
    study = finished(make_study(facilitator, [item]), column("x", [100, 200, 400]))
    add_field_record(study, by=facilitator, failures=0, hours=10)
    assert [each.given for each in updated_forecast(study).prior_fit] == approx(rates)


def test_an_update_needs_a_finished_study_a_prior_and_data(facilitator, study, signed_in):
    with pytest.raises(StateError, match="No field data"):
        updated_forecast(study)
    plain = make_study(facilitator)
    with pytest.raises(StateError, match="Finish the study first"):
        add_field_record(plain, by=facilitator, failures=0, hours=10)
    add_field_record(finished(plain, column("a", 1)), by=facilitator, failures=0, hours=10)
    with pytest.raises(StateError, match="no rate with a range"):
        updated_forecast(plain)
    assert "Rate, from the data alone" in signed_in.get(f"/studies/{plain.pk}/field/").text
