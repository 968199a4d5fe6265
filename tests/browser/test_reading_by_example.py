"""A sheet that is read wrongly or with a doubt is put right in at most four actions."""

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import button, look
from tests.browser.test_first_roster import as_first_admin
from tests.browser.test_spreadsheets import cell, upload
from tests.sheets.conftest import CLEAN, DATES, grid
from tests.sheets.test_layouts import BY_EXAMPLE
from tests.sheets.test_shared_cases import MORE
from tests.support.sheets import saved
from tests.support.wards import needs_shared


@pytest.fixture
def show(empty, visit):
    """Opens the preview of a file in a new ward."""
    page = as_first_admin(empty, visit)
    page.get_by_label("Name").fill("Willow")
    page.get_by_label("Three 8-hour shifts").check()
    button(page, "Continue").click()
    page.get_by_role("link", name="Import a staff list").click()
    page.wait_for_url("**/import/*")
    address = page.url.partition("?")[0]

    def shown(content):
        page.goto(address)
        upload(page, "rota.xlsx", content)
        return page

    return shown


def understood(page):
    return page.locator("#example tbody tr").last.locator("td")


def doubts(page):
    return page.locator(".doubts label")


def test_a_reading_is_shown_by_example_and_corrected_by_one(show):
    rows, cells, _expected = BY_EXAMPLE["the shift under a line of rooms"]
    page = show(saved(rows, "xlsx"))
    expect(page.locator("#example")).to_contain_text("4 people: “Ann Lee”, “Zoë Müller”")
    expect(understood(page).first).to_contain_text("BAY")
    look(page, "import-example")
    page.get_by_role("link", name="No, let me show you").click()
    for row, column in cells:
        cell(page, row + 1, column + 1).click()
    expect(understood(page)).to_have_text([code or "A day off" for code in CLEAN["Ann Lee"][:7]])
    look(page, "import-by-example")

    posts = ["Counter 1", "Counter 2"]
    page = show(saved([["", *DATES], *([p, *("Ab" * 8)[n : n + 14]] for n, p in enumerate(posts))]))
    doubts(page).get_by_role("link", name="Correct it").click()
    expect(page.get_by_label("The cells hold")).to_be_focused()
    page.get_by_label("The cells hold").select_option("names")
    for letter, name in (("A", "Ann Lee"), ("b", "Bo Kay")):
        page.get_by_role("textbox", name=letter, exact=True).fill(name)
        page.keyboard.press("Tab")
        expect(page.locator("#example")).to_contain_text(name)
    expect(doubts(page)).to_have_count(0)
    look(page, "import-letters")

    page = show(
        saved([["Date", "Night"], *([d, ["陈雨 林海", "黄晓 吴凡"][d.day % 2]] for d in DATES)])
    )
    page.get_by_label("Two names in a cell are parted by").select_option("spaces")
    expect(page.locator("#example")).to_contain_text("4 people")

    page = show(saved([["March 2026"], *grid(range(4, 18))]))
    page.get_by_label("Month", exact=True).select_option(str(DATES[0].replace(day=1)))
    expect(page.locator("#example")).to_contain_text("Jan 2027")


@needs_shared
def test_the_cases_that_raise_a_doubt_are_settled_at_once(show):
    page = show((MORE / "blank-is-the-day-shift.xlsx").read_bytes())
    doubts(page).get_by_role("link", name="Correct it").click()
    page.keyboard.type("Early")
    page.keyboard.press("Tab")
    expect(doubts(page)).to_have_count(0)
    expect(understood(page)).to_have_text(["EARLY", "EARLY", "長", "入", "明", "休", "休"])
    look(page, "import-blank")

    for name in ("stale-weekday-row.xlsx", "staff-number-twice.xlsx"):
        page = show((MORE / name).read_bytes())
        doubts(page).get_by_role("checkbox").check()
        page.get_by_label("All names that are like nobody").select_option("new")
        expect(page.get_by_role("status")).not_to_contain_text("question")
        expect(page.get_by_role("status")).to_contain_text("Adds 6 nurses")
