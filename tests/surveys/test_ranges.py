"""Range items: answering them, their feedback, and their way through tables."""

import pytest
from pytest import approx

from calculations.errors import InputError, StateError
from calculations.tables import read_table
from surveys.answering import save_answers
from surveys.exports.downloads import download_from_round, download_from_study
from surveys.importing.answers import import_answers
from surveys.importing.items import import_items
from surveys.importing.layout import ImportSettings
from surveys.links import token_for
from surveys.questionnaire import add_item, change_item
from surveys.rounds import open_round
from tests.pages import fields_of, submit
from tests.surveys.factories import column, make_study, play_round

ITEMS = [{"key": "rate", "text": "Rate?", "type": "log_quantiles", "unit": "1/h"}]
ANSWERS = column("rate", [100, 1000, 10000], [1, 10, 100], {"low": 10, "high": 1000, "best": 100})


@pytest.fixture
def study(facilitator):
    return make_study(facilitator, ITEMS)


def values(round):
    return [a.value for a in round.questions.get().answers.order_by("panelist__number")]


def test_the_form_asks_low_high_best_and_works_without_a_script(client, round, panelist):
    address = f"/p/{token_for(panelist)}/"
    page = client.get(address).text
    assert page.index(">Low<") < page.index(">High<") < page.index(">Best<")
    unfinished = submit(client, address, {"rate.0": "100 FIT", "rate.1": "1e-5"})
    assert "Still needed: the best value" in unfinished.text
    assert fields_of(unfinished)["rate.0"] == "100 FIT"
    submit(client, address, {"rate.0": "100 FIT", "rate.1": "1e-5", "rate.2": "1·10^-6"})
    assert values(round) == [{"low": 1e-7, "best": 1e-6, "high": 1e-5}]
    assert '<circle class="own" cx="50.00%"' in client.get(address).text


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ([1, 3, 2], r"must rise from low \(1\) through best \(3\) to high \(2\)"),
        ([1, 1, 2], "must rise"),
        ([0, 1, 2], "0 must be above 0 on a log scale"),
        ([1, "2", 3], "must be a number"),
        (5, "needs three numbers"),
    ],
)
def test_bad_ranges_are_refused(round, panelist, value, message):
    with pytest.raises(InputError, match=f"answers.rate: .*{message}"):
        save_answers(panelist, answers={"rate": value})


def test_feedback_orders_ranges_by_value_and_pools_them(study, panelist, panel_api):
    play_round(study, ANSWERS)
    open_round(study, by=study.owner)
    group = panel_api(panelist).get("/api/v1/panel/").json()["feedback"]["rate"]["group"]
    assert [each["best"] for each in group["ranges"]] == [10, 100, 1000]
    pooled = group["pooled"]
    # The three are symmetric about 100 on the log axis.
    assert (pooled["best"], pooled["low"] * pooled["high"]) == approx((100, 100**2))


def test_two_ranges_are_not_shown(study, panelist, panel_api, client):
    play_round(study, ANSWERS[:2])
    open_round(study, by=study.owner)
    assert panel_api(panelist).get("/api/v1/panel/").json()["feedback"]["rate"]["group"] is None
    assert 'class="range' not in client.get(f"/p/{token_for(panelist)}/").text


@pytest.mark.parametrize("form", ["wide", "long"])
def test_exports_are_read_back(study, form):
    play_round(study, ANSWERS)
    first = study.rounds.get()
    if form == "wide":
        content = download_from_round(first, "answers", "csv", names=False).content
    else:
        content = download_from_study(study, "answers", "csv", names=False).content
    second, settings = open_round(study, by=study.owner), ImportSettings(round="1")
    import_answers(second, read_table(content, "a.csv", settings), settings, by=study.owner)
    assert values(second) == values(first)


def test_a_bad_import_names_the_expert_and_the_item(round):
    content, settings = b"expert,rate[low],rate[high],rate[best]\nAnn,1,2,3\n", ImportSettings()
    with pytest.raises(InputError, match=r"row 2, expert “Ann”, item “rate”: the values must rise"):
        import_answers(
            round, read_table(content, "a.csv", settings), settings, by=round.study.owner
        )


def test_true_values_travel_with_the_items(study, facilitator):
    change_item(study.items.get(), by=facilitator, true_value=2e-6)
    content = download_from_study(study, "items", "csv", names=False).content
    table = read_table(content, "items.csv", ImportSettings())
    (item,) = import_items(make_study(facilitator, []), table, by=facilitator)
    assert (item.type, item.true_value) == ("log_quantiles", 2e-6)


def test_a_true_value_must_fit_its_item(study, round, facilitator):
    with pytest.raises(InputError, match="true_value: 0 must be above 0"):
        change_item(study.items.get(), by=facilitator, true_value=0.0)
    with pytest.raises(InputError, match="true_value: is not used"):
        add_item(study, by=facilitator, text="How many?", type="number", true_value=3.0)
    with pytest.raises(StateError, match="keeps its unit"):
        change_item(study.items.get(), by=facilitator, unit="FIT")
