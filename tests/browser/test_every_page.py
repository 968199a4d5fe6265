"""Every page opens without an error in the console or a serious finding by axe-core."""

import re
from pathlib import Path

from playwright.sync_api import expect

from roster_app.views.sections import SECTIONS
from tests.browser.conftest import (
    button,
    cell,
    expect_no_sideways_scrolling,
    look,
    optimise,
    ward_card,
)
from tests.browser.test_first_roster import PHONE

TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True}
SPLIT_DUTY = Path(__file__).parents[2] / "examples" / "split-duty.json"


def test_the_pages_of_an_admin(demo, visit):
    page = visit(demo, "admin")
    of_ward = [
        "rosters",
        "settings",
        "log",
        "demand",
        "demand/skill",
        "calendar",
        "contracts/1",
        "nurses/1",
        "nurses/1/move",
        "rules/1",
    ]
    of_ward += [page for name in SECTIONS for page in (name, f"{name}/new")]
    addresses = [f"wards/1/{address}/" for address in of_ward] + ["wards/1/rules/new/?contract=1"]
    addresses += ["wards/import/", "people/", "people/1/", "tokens/", "log/", "accounts/password/"]
    addresses += [
        "rosters/6/",
        "rosters/6/?by=nurse",
        "rosters/6/fairness/",
        "rosters/6/sick/",
        "rosters/6/swap/?one=1&other=2&days=13",
        "rosters/6/published/",
        "rosters/6/withdraw/",
    ]
    for address in addresses:
        assert page.goto(f"/{address}").status == 200, address
        look(
            page,
            "-".join(filter(str.isalnum, address.replace("?", "/").replace("=", "/").split("/"))),
        )
    page.goto("/api/v1/docs/")
    expect(page.get_by_role("link", name="/api/v1/rosters/{id}/", exact=True)).to_be_visible()


def test_the_pages_of_a_nurse_and_of_a_stranger(demo, visit):
    page = visit(demo, expects_errors=True)
    for address in ("accounts/login", "nowhere"):
        page.goto(f"/{address}/")
        look(page, address.replace("/", "-"))
    page = visit(demo, "nurse")
    for address in ("me", "me/leave/new", "me/requests/new"):
        page.goto(f"/{address}/")
        look(page, address.replace("/", "-"))


def test_on_a_phone_the_navigation_is_one_line_and_menus_stay_on_the_screen(demo, visit):
    phone = visit(demo, "admin", **PHONE)
    for address in ("wards/1/log", "wards/1/holidays", "people", "wards/1/nurses/1"):
        phone.goto(f"/{address}/")
        expect_no_sideways_scrolling(phone)
        assert phone.locator(".site-header").bounding_box()["height"] < 60
        for current in phone.locator("nav [aria-current]").all():
            expect(current).to_be_in_viewport(ratio=0.9)
    phone.get_by_text("Add a rule").tap()
    expect(phone.locator(".menu[open] .menu-items")).to_be_in_viewport(ratio=1)
    phone.get_by_role("heading", level=1).tap()
    expect(phone.locator(".menu[open]")).to_have_count(0)


def test_what_cannot_be_undone_is_asked_about_first(demo, visit):
    page = visit(demo, "admin")
    page.goto("/wards/2/feed/")
    address = page.locator(".secret").inner_text()
    button(page, "Reset the address").click()
    look(page, "confirm")
    button(page, "Cancel").click()
    page.reload()
    expect(page.locator(".secret")).to_have_text(address)
    button(page, "Reset the address").click()
    button(page.get_by_role("dialog"), "Reset the address").click()
    expect(page.locator(".secret")).not_to_have_text(address)


def on_laptop_and_tablet(demo, visit, page, name):
    expect_no_sideways_scrolling(page)
    look(page, f"{name}-laptop")
    tablet = visit(demo, "admin", **TABLET)
    tablet.goto(page.url)
    expect_no_sideways_scrolling(tablet)
    cell(tablet, 2, 2).tap()
    expect(tablet.locator("#picker")).to_be_in_viewport(ratio=1)
    look(tablet, f"{name}-tablet")


def test_a_small_and_a_large_ward_fit_a_laptop_and_a_tablet(demo, visit):
    page = visit(demo, "admin")
    for ward in ("CICU", "GCIU"):
        ward_card(page, ward).get_by_role("link", name="Draft").click()
        optimise(page)
        button(page, "Keep").click()
        page.get_by_text("Requests not met").last.click()
        expect(page.locator("#review")).to_be_hidden()
        assert page.locator(".grid-frame").evaluate("e => e.scrollWidth <= e.clientWidth")
        on_laptop_and_tablet(demo, visit, page, ward)


def test_a_month_of_split_duties(demo, visit):
    page = visit(demo, "admin")
    page.goto("/wards/import/")
    page.get_by_label("Ward file").set_input_files(SPLIT_DUTY)
    button(page, "Import").click()
    button(page, "Create next roster").click()
    page.get_by_text("Options").click()
    page.get_by_text("Advanced").click()
    page.get_by_label("Stop after").fill("4")
    page.get_by_label("Keep the next roster possible").uncheck()
    optimise(page)
    button(page, "Keep").click()
    cell(page, 0, 0).focus()
    page.keyboard.type("r4")
    expect(cell(page, 0, 0)).to_have_attribute("data-value", re.compile(r"R4/\w+"))
    on_laptop_and_tablet(demo, visit, page, "split-duty")
