"""A study with seeds in Chromium, from the first answer to an updated forecast."""

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import PHONE, check_page

pytestmark = pytest.mark.service

ITEMS = [
    {"key": "repair", "text": "Hours to repair?", "type": "quantiles", "true_value": 6.25},
    {"key": "rate", "text": "Failure rate?", "type": "log_quantiles", "unit": "1/h"},
]
# Low, high and best. Ann's ranges catch both true values, Bo's neither, and Cy's one.
ANSWERS = {
    "Ann": {"repair": "3 9 6", "rate": "1e-6 8e-6 3e-6", "returns": "20 50 35"},
    "Bo": {"repair": "1 2 1,5", "rate": "100FIT 400FIT 200FIT", "returns": "5 12 8"},
    "Cy": {"repair": "4 20 8", "rate": "2e-6 2e-5 5e-6", "returns": "40 90 60"},
}


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def test_a_study_with_seeds_ends_in_an_updated_forecast(desk, new_page, site):
    design = {"title": "Valve", "items": ITEMS, "rules": {"average": "cooke"}}
    study = f"studies/{site.post('studies/', design)['id']}/"
    links = {name: site.post(f"{study}panelists/", {"name": name})["link"] for name in ANSWERS}
    desk.goto(f"/{study}items/new/")
    desk.get_by_label("Question").fill("Returns last year?")
    desk.get_by_label("Type").select_option("quantiles")
    desk.get_by_label("Unit").fill("")
    desk.get_by_label("Key").fill("returns")
    desk.get_by_label("True value").fill("33,75")
    press(desk, "Save")
    expect(desk.get_by_text("seed: 33.75")).to_be_visible()
    site.post(f"{study}rounds/")

    phone = new_page(PHONE)
    for name, page in zip(
        ANSWERS, [phone, phone, new_page(java_script_enabled=False)], strict=True
    ):
        page.goto(links[name])
        for key, typed in ANSWERS[name].items():
            for label, text in zip(("Low", "High", "Best"), typed.split(), strict=True):
                page.locator(f"#item-{key}").get_by_role("textbox", name=f"{label} ").first.fill(
                    text
                )
        if name == "Ann":
            expect(page.locator("#item-repair .own-range circle")).to_have_attribute("cx", "50%")
            check_page(page)
        press(page, "Save and finish")
        expect(page.get_by_text("Thank you")).to_be_visible()
    site.post(f"{study}rounds/1/close/", expect=202)

    site.post(f"{study}rounds/")
    for link in links.values():
        phone.goto(link)
        expect(phone.locator("#item-repair .feedback .range")).to_have_count(3)
        assert not any(secret in phone.content() for secret in ("6.25", "33.75", "seed"))
        phone.locator("#item-rate").get_by_role("button", name="Keep my last answer").tap()
        expect(phone.locator("#state-rate")).to_contain_text("Saved as")
    site.post(f"{study}rounds/2/close/", expect=202)

    desk.goto(f"/{study}rounds/2/")
    scores = desk.get_by_role("group", name="Experts' scores and weights")
    expect(scores.get_by_role("row")).to_have_count(4)
    weights = site.get(f"{study}rounds/2/")["result"]["weights"]["pools"]["global"]["weights"]
    assert weights["P001"] > weights["P003"] > weights["P002"]
    check_page(desk)
    press(desk, "Finish the study")
    desk.get_by_role("button", name="Finish the study").click()

    press(desk, "Field data")
    desk.get_by_label("Failures").fill("30")
    desk.get_by_label("Operating hours").fill("800 000")
    press(desk, "Add and update")
    expect(desk.get_by_role("alert")).to_contain_text("The field contradicts the panel")
    press(desk, "Correct")
    desk.get_by_label("Failures").fill("3")
    press(desk, "Save")
    chart = desk.get_by_role("img", name="The failure rate before and after the field data")
    expect(chart).to_have_js_property("complete", True)
    assert chart.evaluate("image => image.naturalWidth") > 0
    expect(desk.get_by_role("alert")).to_have_count(0)
    check_page(desk)
    update = site.get(f"{study}field-data/forecast/")["update"]
    assert update["posterior"]["shape"] == pytest.approx(update["prior"]["shape"] + 3)
    phone.reload()
    expect(phone.get_by_text("The true value was 33.75")).to_be_visible()
