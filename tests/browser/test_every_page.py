"""Every page fits a phone, and has no error in its console or serious finding by axe-core."""

import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import (
    LAPTOP,
    LATER_NURSES,
    button,
    cell,
    expect_no_sideways_scrolling,
    look,
)
from tests.browser.crawl import crawl

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True}
SPLIT_DUTY = Path(__file__).parents[2] / "examples" / "split-duty.json"
# The medical ward comes first, as its pages have the most on them. No link leads to the others.
ADMIN_STARTS = (
    "/rosters/15/",
    "/rosters/15/publish/",
    "/rosters/15/open/",
    "/rosters/15/compare/?old=1&new=draft",
    "/wards/6/rules/new/?contract=6",
    "/search/?q=an",
)
CLIPPED_FIGURES = """[...document.querySelectorAll("table.figures")]
    .filter((table) => table.scrollWidth > table.parentElement.clientWidth).length"""
NURSE_STARTS = ("/me/", "/help/tutorial.md", "/me/leave/new/", "/me/requests/new/")


def look_at_both_widths(page, name):
    look(page, name, LATER_NURSES)
    page.set_viewport_size(PHONE["viewport"])
    assert page.evaluate("document.documentElement.scrollWidth") == 390, name
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}-phone.png"))
    page.set_viewport_size(LAPTOP["viewport"])


@pytest.mark.timeout(900)
def test_every_page_that_a_nurse_or_an_admin_can_reach(demo, visit):
    seen = {("home",)}
    phone = visit(demo, "nurse", **PHONE)
    for name in crawl(phone, NURSE_STARTS, seen):
        expect_no_sideways_scrolling(phone)
        look(phone, name, LATER_NURSES)
        assert phone.evaluate(CLIPPED_FIGURES) == 0, name
    # For an admin these are other pages.
    seen -= {("home",), ("print",)}
    page = visit(demo, "admin")
    for name in crawl(page, ADMIN_STARTS, seen):
        look_at_both_widths(page, name)
    deepest = {
        "my_day",
        "staff_member",
        "edit_rule",
        "nurse_hours",
        "withdraw_roster",
        "new_ward",
        "all_settings",
        "help_page",
    }
    assert deepest <= {name for name, *_section in seen}
    page.goto("/api/v1/docs/")
    expect(page.get_by_role("link", name="/api/v1/rosters/{id}/", exact=True)).to_be_visible()


def test_the_pages_of_a_stranger(demo, visit):
    page = visit(demo, expects_errors=True)
    for address in ("accounts/login", "nowhere"):
        page.goto(f"/{address}/")
        look_at_both_widths(page, address.replace("/", "-"))


def test_on_a_phone_the_navigation_is_one_line_and_menus_stay_on_the_screen(demo, visit):
    phone = visit(demo, "head_nurse", **PHONE)
    phone.goto("/rosters/15/")
    assert phone.locator(".site-header").bounding_box()["height"] < 60
    expect(phone.locator("thead .today")).to_be_in_viewport(ratio=0.9)
    phone.get_by_text("Options", exact=True).tap()
    expect(phone.locator(".menu[open] .menu-items")).to_be_in_viewport(ratio=1)
    phone.get_by_role("heading", level=1).tap()
    expect(phone.locator(".menu[open]")).to_have_count(0)
    button(phone, "Rosters").tap()
    look(phone, "phone-menu")
    phone.get_by_role("link", name="Leave", exact=True).tap()
    expect(button(phone, "Leave")).to_be_in_viewport(ratio=1)
    phone.locator(".ward-chooser summary").tap()
    expect(phone.locator(".menu[open] .menu-items")).to_be_in_viewport(ratio=1)

    phone = visit(demo, "nurse", **PHONE)
    phone.goto("/me/")
    destinations = phone.get_by_role("navigation", name="Main menu").get_by_role("link")
    expect(destinations).to_have_count(5)
    for link in destinations.all():
        expect(link).to_be_in_viewport(ratio=1)
        assert link.bounding_box()["y"] > 780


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


def test_a_large_ward_and_a_month_of_split_duties_on_a_tablet(demo, visit):
    page = visit(demo, "admin", **TABLET)

    def pick_a_cell(name):
        expect_no_sideways_scrolling(page)
        cell(page, 2, 2).tap()
        expect(page.locator("#picker")).to_be_in_viewport(ratio=1)
        look(page, name)

    page.goto("/rosters/10/")
    assert page.locator(".grid-frame").evaluate("e => e.scrollWidth <= e.clientWidth")
    pick_a_cell("large-tablet")
    page.goto("/wards/import/")
    page.get_by_label("Ward file").set_input_files(SPLIT_DUTY)
    button(page, "Import").click()
    button(page, "Create next roster").click()
    cell(page, 0, 0).focus()
    page.keyboard.type("r4")
    expect(cell(page, 0, 0)).to_have_attribute("data-value", re.compile(r"R4/\w+"))
    pick_a_cell("split-duty-tablet")
