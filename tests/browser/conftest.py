import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.service import Service
from tests.smtp import MailServer

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
DESKTOP = {"viewport": {"width": 1280, "height": 900}}

expect.set_options(timeout=30_000)


# Playwright's event loop upsets Django's database code, so it lasts only for a module.
@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def mail_server():
    with MailServer() as server:
        yield server


@pytest.fixture(scope="session")
def site(tmp_path_factory, mail_server):
    with Service(tmp_path_factory.mktemp("site"), EMAIL_URL=mail_server.url) as service:
        yield service.start("--demo")


@pytest.fixture
def new_page(browser, site):
    """Opens pages that fail the test on a script error, a policy breach or a foreign request."""
    contexts, faults = [], []

    def open_page(device=DESKTOP, **options):
        context = browser.new_context(base_url=site.url, **device, **options)
        contexts.append(context)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on(
            "console", lambda line: "Security Policy" in line.text and faults.append(line.text)
        )
        context.on(
            "request",
            lambda sent: sent.url.startswith((site.url, "data:")) or faults.append(sent.url),
        )
        context.on("response", lambda got: got.status >= 500 and faults.append(got.url))
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def desk(new_page, site):
    """The facilitator's page, signed in."""
    page = new_page()
    page.goto("/")
    page.get_by_label("Username").fill("admin")
    page.get_by_label("Password").fill(site.password)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url("/")
    return page


def check_page(page):
    """No serious fault of accessibility, and nothing that sticks out sideways."""
    page.wait_for_load_state()
    violations = Axe().run(page).response["violations"]
    serious = [each for each in violations if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == [], page.url
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"], (
        page.url
    )
