"""Chromium against the running product.

Set SCREENSHOTS to a folder to keep pictures of the steps.
"""

import os
import shutil
from pathlib import Path

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.support.backing import backing, eventually
from tests.support.server import Server

expect.set_options(timeout=30_000)

LAPTOP = {"viewport": {"width": 1366, "height": 768}}
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
# A long list's later rows are like its first, and take seconds to check.
LATER_ROWS = ["tbody > tr:nth-child(n+7)", "tbody:nth-of-type(n+4)", "li:nth-child(n+9)"]
LATER_NURSES = ["tr[data-nurse]:nth-child(n+12)"]
# Only the findings cross over to Python, as the whole report takes longer to send than to make.
SERIOUS_FINDINGS = """async (exclude) => {
    const { violations } = await axe.run({ exclude }, { resultTypes: ["violations"] });
    return violations
        .filter(({ impact }) => ["serious", "critical"].includes(impact))
        .map(({ id, nodes }) => [id, nodes.slice(0, 2).map(({ html }) => html.slice(0, 150))]);
}"""


@pytest.fixture(scope="session")
def browser_type_launch_args(browser_type_launch_args):
    chromium = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no Chromium on PATH")
    return browser_type_launch_args | {"executable_path": chromium, "args": QUIET}


@pytest.fixture(scope="session")
def demo(browser, tmp_path_factory):
    with (
        backing(tmp_path_factory.mktemp("demo") / "data") as backed,
        Server(backed, "--demo") as server,
    ):
        eventually(lambda: len(server.published()) == 12)
        yield server
    assert "Traceback" not in server.output


@pytest.fixture
def visit(new_context):
    """Opens a page for someone.

    No page may show an error in its console, unless told to expect some.
    """
    errors = []

    def open_page(server, login=None, *, expects_errors=False, **device):
        page = new_context(base_url=server.url, **LAPTOP | {"locale": "en-GB"} | device).new_page()
        page.on("pageerror", lambda error: errors.append(error.message))
        if not expects_errors:
            page.on(
                "console",
                lambda message: errors.append(message.text) if message.type == "error" else None,
            )
        if login:
            sign_in(page, server.logins[login] if isinstance(login, str) else login)
        return page

    yield open_page
    assert errors == []


def sign_in(page, login):
    page.goto("/accounts/login/")
    page.fill("[name=username]", login["username"])
    page.fill("[name=password]", login["password"])
    button(page, "Sign in").click()
    expect(page.locator(".account")).to_be_visible()


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def ward_card(page, name):
    page.goto("/")
    return page.locator(".card").filter(has=page.get_by_role("heading", name=name))


def new_roster(page, ward):
    button(ward_card(page, ward), "Create next roster").click()
    # The grid is drawn before its scripts have loaded.
    expect(page.locator("#roster:not([aria-busy])").get_by_role("grid")).to_be_visible()


def cell(page, row, day):
    """Found only once the page's script is listening."""
    rows = page.locator("#roster:not([aria-busy]) tr[data-nurse]")
    return rows.nth(row).locator(".cell").nth(day)


def row_of(page, row):
    """As stored: it waits until nothing is pending."""
    expect(page.locator(".pending")).to_have_count(0)
    return "".join(
        page.locator("tr[data-nurse]")
        .nth(row)
        .locator(".cell")
        .evaluate_all("all => all.map(c => c.dataset.value || '.')")
    )


def expect_no_sideways_scrolling(page):
    page.wait_for_load_state()
    expect(page.locator("html")).to_have_js_property("scrollWidth", page.viewport_size["width"])


def optimise(page):
    button(page, "Optimise").click()
    expect(page.locator("#review")).to_contain_text("Finished", timeout=120_000)


def look(page, name, leaving_out=LATER_ROWS):
    """Check the page with axe-core, and keep its picture if asked to."""
    page.wait_for_load_state()
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"))
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT + ";0")
    serious = page.evaluate(SERIOUS_FINDINGS, leaving_out)
    assert serious == [], name


@pytest.fixture
def empty(tmp_path):
    """A server that nobody has used yet."""
    with backing(tmp_path / "data") as backed, Server(backed) as server:
        yield server
    assert "Traceback" not in server.output
