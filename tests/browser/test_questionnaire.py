"""Nothing that a panelist types is lost."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import PHONE, check_page
from tests.surveys.factories import EVERY_TYPE, numbers

pytestmark = pytest.mark.service


class Seat:
    """One panelist in the open round of a study of their own."""

    def __init__(self, site, items):
        self.site = site
        self.study = f"studies/{site.post('studies/', {'title': 'Pump', 'items': items})['id']}/"
        self.link = site.post(f"{self.study}panelists/", {"name": "Ann"})["link"]
        site.post(f"{self.study}rounds/")

    def stored(self, field="value"):
        answers = self.site.get(f"{self.study}rounds/1/answers/")["results"]
        return {answer["item"]: answer[field] for answer in answers if answer[field]}


@pytest.fixture
def seat(browser, site):
    return Seat(site, EVERY_TYPE)


@pytest.fixture
def phone(new_page, seat):
    page = new_page(PHONE)
    page.on("dialog", lambda warning: warning.accept())
    page.goto(seat.link)
    return page


def all_saved(page):
    expect(page.locator("#overall")).to_have_text("All saved")


def test_ranking_by_touch_and_by_keyboard(phone, seat):
    check_page(phone)
    phone.get_by_label("Move up: damp").tap()
    all_saved(phone)
    assert seat.stored() == {"order": {"heat": 1, "damp": 2, "dust": 3}}
    phone.get_by_label("Move down: heat").focus()
    phone.keyboard.press("Enter")
    phone.keyboard.press("Space")
    all_saved(phone)
    assert seat.stored() == {"order": {"damp": 1, "dust": 2, "heat": 3}}
    phone.reload()
    expect(phone.locator("#item-order .name")).to_have_text(["damp", "dust", "heat"])


def test_an_ambiguous_number_is_asked_about(phone, seat):
    phone.get_by_role("textbox", name="Load?").fill("1,200")
    phone.keyboard.press("Enter")
    expect(phone.locator("#state-load")).to_contain_text("Which do you mean?")
    assert seat.stored() == {}
    phone.get_by_role("button", name="1200").tap()
    all_saved(phone)
    assert seat.stored() == {"load": 1200}
    phone.locator("#item-load").get_by_label("I don't know").tap()
    all_saved(phone)
    assert (seat.stored(), seat.stored("dont_know")) == ({}, {"load": True})


def test_a_dropped_connection_and_a_reload_lose_nothing(phone, seat):
    phone.route("**/save/*", lambda request: request.abort())
    phone.get_by_role("textbox", name="Anything else?").fill("Typed in a tunnel")
    expect(phone.locator("#state-ideas")).to_contain_text("kept on this device")
    phone.reload()
    expect(phone.get_by_role("textbox", name="Anything else?")).to_have_value("Typed in a tunnel")
    phone.unroute("**/save/*")
    all_saved(phone)
    assert seat.stored() == {"ideas": "Typed in a tunnel"}


def test_a_refused_value_is_still_there_after_a_reload(phone, seat):
    phone.get_by_role("textbox", name="Load?").fill("9999")
    phone.get_by_role("button", name="Save and finish").tap()
    expect(phone.locator("#state-load")).to_contain_text("above the highest allowed")
    phone.reload()
    expect(phone.locator("#state-load")).to_contain_text("9999 is above")


def test_a_second_tab_asks_before_it_replaces(phone, seat):
    other = phone.context.new_page()
    other.goto(seat.link)
    phone.get_by_role("textbox", name="Anything else?").fill("First thought")
    all_saved(phone)
    other.get_by_role("textbox", name="Anything else?").fill("Second thought")
    expect(other.locator("#state-ideas")).to_contain_text("First thought")
    assert seat.stored() == {"ideas": "First thought"}
    other.get_by_role("button", name="Save what is here").tap()
    all_saved(other)
    assert seat.stored() == {"ideas": "Second thought"}


def test_text_typed_after_the_close_is_given_back(phone, seat):
    seat.site.post(f"{seat.study}rounds/1/close/", expect=202)
    phone.get_by_role("textbox", name="Anything else?").fill("Too late")
    expect(phone.get_by_role("alert")).to_contain_text("No round is open")
    phone.reload()
    expect(phone.locator("#leftovers")).to_contain_text("Too late")


def test_the_form_submits_without_javascript(new_page, seat):
    page = new_page(PHONE, java_script_enabled=False)
    page.goto(seat.link)
    for option, rank in (("heat", "3"), ("dust", "1"), ("damp", "2")):
        page.get_by_role("combobox", name=option).select_option(rank)
    page.get_by_role("textbox", name="Load?").fill("15%")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Thank you")).to_be_visible()
    assert seat.stored() == {"load": 0.15, "order": {"heat": 3, "dust": 1, "damp": 2}}


def test_two_hundred_items_in_polish(new_page, site):
    seat = Seat(site, numbers(*(f"q{n}" for n in range(200))))
    page = new_page(PHONE, locale="pl-PL")
    page.goto(seat.link)
    page.locator("#item-q198 .control input").fill("12500.5")
    page.get_by_role("button", name="Następne bez odpowiedzi").tap()
    expect(page.locator("#state-q198")).to_contain_text(re.compile(r"12\s500,5"))
    expect(page.locator("#answered")).to_have_text("1")
    expect(page.locator("#item-q199 .control input")).to_be_focused()
