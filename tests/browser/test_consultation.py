"""A whole consultation in Chromium, with no API call and no admin."""

import re
from datetime import date

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import PHONE, check_page
from tests.service import wait_for

pytestmark = pytest.mark.service

EXPERTS = {
    "ann@example.org": (["50", "30", "15", "5"], ["10", "3", "4", "2"]),
    "bo@example.org": (["45", "25", "20", "10"], ["9", "4", "5", "3"]),
    "cy@example.org": (["50%", "30%", "15%", "5%"], ["10", "3", "4", "2"]),
}


def link_in_mail(mail_server, address, number):
    mails = wait_for(lambda: mail_server.sent_to(address)[number - 1 :])
    return re.search(r"http\S+", mails[0].get_content())[0]


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def box(page, key):
    return page.locator(f"#item-{key} .control input")


def test_a_two_round_device_forecast_from_creation_to_report(desk, new_page, mail_server):
    check_page(desk)
    press(desk, "New study")
    press(desk, "Device forecast")
    desk.get_by_label("Title").fill("Flow meter")
    desk.get_by_label("Consent text").fill("My answers may be published without my name.")
    desk.get_by_label("Failure rate in service").fill("1,1·10^-5")
    desk.get_by_label("Hours between failures").fill("900")
    check_page(desk)
    press(desk, "Create the study")
    press(desk, "Add panelists")
    desk.get_by_label("People to add").fill("\n".join(EXPERTS))
    press(desk, "Add to the panel")
    check_page(desk)
    press(desk, "Rounds")
    press(desk, "Prepare round 1")
    desk.get_by_label("Deadline", exact=True).fill(f"{date.today().year + 1}-07-01T12:00")
    check_page(desk)
    press(desk, "Open round 1")

    phone = new_page(PHONE, timezone_id="Asia/Tokyo")
    pages = dict(zip(EXPERTS, [phone, new_page(), new_page()], strict=True))
    for (address, page), km in zip(pages.items(), ["1,2", "1.0", "1.9"], strict=True):
        page.goto(link_in_mail(mail_server, address, 1))
        press(page, "I agree")
        box(page, "km").fill(km)
        shares, gains = EXPERTS[address]
        for number, (share, gain) in enumerate(zip(shares, gains, strict=True)):
            box(page, "shares").nth(number).fill(share)
            box(page, f"gain_{number + 1}").fill(gain)
        page.locator("#item-km summary").click()
        page.locator("#item-km textarea").fill(
            f"Because of the housing, says {address}" if km == "1.9" else "Same seals."
        )
        if page is phone:
            expect(page.locator("time")).to_contain_text("9:00 PM GMT+9")
            expect(page.locator("#item-shares output")).to_have_text("100%")
            expect(page.locator("#state-km")).to_contain_text("Saved as 1.2 ×")
            check_page(page)
        press(page, "Save and finish")
        expect(page.get_by_text("6 of 6 answered.")).to_be_visible()

    expect(desk.locator(".tiles dd").first).to_have_text("3 / 3")
    expect(desk.get_by_text("sent", exact=True)).to_have_count(3)
    check_page(desk)
    press(desk, "Close the round")
    press(desk, "Close and analyse")
    expect(desk.get_by_role("heading", name="Hold another round")).to_be_visible()
    check_page(desk)
    press(desk, "Prepare round 2")
    press(desk, "Check that none gives its author away.")
    desk.locator("li", has_text="says cy@").get_by_role("button", name="Hide").click()
    press(desk, "Back to the round")
    press(desk, "Prepare round 2")
    press(desk, "Open round 2")

    for address, page in pages.items():
        page.goto(link_in_mail(mail_server, address, 2))
        expect(page.locator("#item-km")).to_contain_text("Same seals.")
        expect(page.locator("#item-gain_1")).to_have_count(0)  # settled
        if page is phone:
            expect(page.locator("main")).not_to_contain_text("example.org")
            expect(page.locator("#item-km circle.own")).to_be_visible()
            check_page(page)
        for keep in page.get_by_role("button", name="Keep my last answer").all():
            keep.click()
        expect(page.locator("#overall")).to_have_text("All saved")
        box(page, "km").fill("1.2")
        press(page, "Save and finish")
        expect(page.get_by_text("Thank you")).to_be_visible()

    press(desk, "Close the round")
    press(desk, "Close and analyse")
    press(desk, "Finish the study")
    desk.get_by_role("button", name="Finish the study").click()
    press(desk, "Read the report")
    # The method's worked experts have αe 0.2125 and 0.185833, and Ke 6.6 and 6.35.
    expect(desk.locator("tr", has_text="A0 = Ā")).to_contain_text("1.866·10⁻⁶ /h")
    expect(desk.locator("tr", has_text="E(T0) =")).to_contain_text("7038 h")
    expect(desk.locator("main")).to_contain_text("Comments withheld: 1")
    check_page(desk)
    assert desk.pdf().startswith(b"%PDF")
    phone.reload()
    expect(phone.get_by_text("Final summary")).to_be_visible()
    check_page(phone)
    assert [len(mail_server.sent_to(address)) for address in EXPERTS] == [2, 2, 2]


def test_a_simulation_is_started_watched_and_cancelled(desk):
    desk.goto("/simulations/new/firmware/")
    desk.get_by_label("Trials").fill("1e11")
    press(desk, "Start")
    expect(desk.get_by_text("Mean life")).to_be_visible(timeout=90_000)
    press(desk, "Cancel the run")
    expect(desk.get_by_text("cancelled")).to_be_visible()
    press(desk, "Change the inputs")
    desk.get_by_label("(tconst)").fill("24; 32")
    desk.get_by_label("Trials").fill("10 000")
    press(desk, "Start")
    expect(desk.get_by_role("img", name="The runs compared")).to_be_visible()
    check_page(desk)


def test_a_file_is_read_mapped_and_imported(desk, site):
    study = site.post("studies/", {"title": "Paper", "items": [{"key": "a", "text": "A?"}]})["id"]
    site.post(f"studies/{study}/rounds/")
    desk.goto(f"/studies/{study}/rounds/1/import/")
    table = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"who;mass\nAnn;1,5\n"}
    desk.get_by_label("File", exact=True).set_input_files(table)
    desk.get_by_label("mass").select_option("a")
    expect(desk.get_by_text("Ready to import")).to_be_visible()
    check_page(desk)
    desk.get_by_role("button", name="Import", exact=True).click()
    expect(desk.get_by_text("Imported. Answers: 1.")).to_be_visible()


@pytest.mark.parametrize(
    "address",
    [
        "/studies/1/",
        "/studies/1/items/",
        "/studies/1/settings/rules/",
        "/studies/1/rounds/2/",
        "/forecast/",
        "/calculations/new/concordance/",
        "/simulations/",
        "/simulations/schedules/1/",
        "/account/",
    ],
)
def test_the_other_main_pages_are_accessible_on_a_phone(desk, address):
    desk.set_viewport_size(PHONE["viewport"])
    assert desk.goto(address).ok
    check_page(desk)


def test_the_apis_browser_and_the_admin_work_under_the_policy(desk):
    desk.goto("/api/v1/docs/")
    expect(desk.get_by_text("/api/v1/panel/answers/")).to_be_visible()
    desk.goto("/admin/surveys/study/1/change/")
    expect(desk.get_by_label("Title")).to_be_visible()
