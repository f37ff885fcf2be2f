import json
import math

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import check_page

pytestmark = pytest.mark.service


def test_from_a_studys_forecast_to_a_simulated_system(desk, site):
    forecast = site.result("studies/1/rounds/3/")["forecast"]
    desk.goto("/studies/1/")
    desk.get_by_role("link", name="Use it in a system model").click()
    desk.get_by_label("Name", exact=True).fill("Two voltmeters")
    editor = desk.get_by_label("The model, as JSON")
    pair = {"parallel": [{"copies": 2, "of": "meter"}]}
    editor.fill(json.dumps({"times": [87600], "components": {"meter": {}}, "structure": pair}))
    expect(desk.locator("#review")).to_contain_text("components.meter.life: is required")
    expect(desk.get_by_role("img", name="Block diagram")).to_be_visible()
    desk.get_by_label("Stored result").select_option(
        label="Digital voltmeter (made-up demo): the device, latest round"
    )
    desk.get_by_label("For the component").fill("meter")
    desk.get_by_role("button", name="Use it").click()
    expect(desk.locator("#review")).to_contain_text("round: 3")
    check_page(desk)
    desk.get_by_role("button", name="Save and simulate").click()
    desk.get_by_label("Trials").fill("200 000")
    desk.get_by_label("Seed").fill("1")
    desk.get_by_role("button", name="Start").click()
    expect(desk.get_by_role("link", name="Export JSON")).to_be_visible(timeout=120_000)
    check_page(desk)

    result = site.result(f"simulations/{desk.url.split('/')[-2]}/")
    chances = [1 - (1 - math.exp(-rate * 87_600)) ** 2 for rate in forecast["a0_draws"]]
    assert result["reliability"] == pytest.approx([sum(chances) / len(chances)], abs=0.003)
    assert result["sources"]["meter"]["round"] == 3
