"""The medical ward of 28 on one screen: what fits, and filtering and sorting it."""

import json
import re

from playwright.sync_api import expect

from tests.browser.conftest import button, cell, look, row_of

PUBLISHED = "/rosters/15/"
IN_CHARGE = re.compile("as In charge")
IN_SIGHT = """() => {
    const isSeen = (element) => {
        const { left, right, top, bottom } = element.getBoundingClientRect();
        const corners = [[left + 2, top + 2], [right - 2, bottom - 2]];
        return corners.every((point) => element.contains(document.elementFromPoint(...point)));
    };
    const count = (selector, parts) => [...document.querySelectorAll(selector)]
        .filter((found) => (parts ? [...found.querySelectorAll(parts)] : [found]).every(isSeen))
        .length;
    return {
        days: count("thead [data-day]"),
        people: count("tr[data-nurse]", ".name, [role=gridcell], .hours"),
        cover: count("tfoot tr", "[data-day]"),
        clipped: [...document.querySelectorAll("tbody :is(.cell, .hours)")]
            .filter((found) => found.scrollWidth > found.clientWidth).length,
    };
}"""


def expect_to_fit(page, days):
    cover = page.locator("tfoot tr:visible").count()
    seen = page.evaluate(IN_SIGHT)
    assert (seen["days"], seen["cover"], seen["clipped"]) == (days, cover, 0)
    assert seen["people"] >= 20


def test_four_weeks_fit_a_laptop_and_a_month_fits_1440_with_the_panel_or_without(demo, visit):
    page = visit(demo, "admin")
    page.goto(PUBLISHED)
    expect(cell(page, 0, 0)).to_be_visible()
    for _folded_and_open in range(2):
        expect_to_fit(page, days=28)
        page.locator("#fold").click()
    expect(page.locator("[data-role='★']").first).to_have_attribute("aria-label", IN_CHARGE)

    ward = page.request.get("/wards/6/export/").json() | {"name": "A month", "days": 31}
    file = {"name": "w.json", "mimeType": "application/json", "buffer": json.dumps(ward).encode()}
    page.set_viewport_size({"width": 1440, "height": 800})
    page.goto("/wards/import/")
    page.get_by_label("Ward file").set_input_files(file)
    button(page, "Import").click()
    button(page, "Create next roster").click()
    cell(page, 1, 30).focus()
    page.keyboard.press("n")
    assert row_of(page, 1)[30] == "N"
    # Every skill is short now, so each has its line.
    expect(page.locator("tfoot tr:visible")).to_have_count(8)
    for _folded_and_open in range(2):
        expect_to_fit(page, days=31)
        page.locator("#fold").click()
    look(page, "month")


def test_the_longer_words_of_german_leave_the_roster_its_room(demo, visit):
    signed_in = visit(demo, "admin").context.storage_state()
    page = visit(demo, locale="de-DE", storage_state=signed_in)
    page.goto(PUBLISHED)
    expect(page.locator("html")).to_have_attribute("lang", "de")
    expect(cell(page, 0, 0)).to_be_visible()
    expect_to_fit(page, days=28)
    for selector in (".site-links", "html"):
        assert page.locator(selector).evaluate("e => e.scrollWidth <= e.clientWidth"), selector


def test_people_are_filtered_and_sorted_and_edits_go_to_the_rows_in_sight(demo, visit):
    page = visit(demo, "head_nurse")
    page.goto("/rosters/16/")
    names = page.locator("tr[data-nurse]:visible .name")
    everyone = names.all_inner_texts()
    expect(cell(page, 0, 0)).to_be_visible()
    page.get_by_text("Filter", exact=True).click()
    page.get_by_label("Sort by").select_option("name")
    expect(names).to_have_text(sorted(everyone))
    page.get_by_label("Show", exact=True).select_option(label="Charge nurse")
    expect(names).to_have_text(everyone[1:5])
    look(page, "filter")
    page.get_by_label("Name", exact=True).fill("nobody at all")
    expect(page.get_by_text("Nobody matches")).to_be_visible()
    page.get_by_label("Name", exact=True).fill("")
    page.keyboard.press("Enter")
    for key in ("End", "Shift+PageDown", "n"):
        page.keyboard.press(key)
    expect(page.locator(".cell[data-value=N]:not(.pending)")).to_have_count(4)
    expect(names).to_have_text(everyone[1:5])

    page.get_by_text("Filter", exact=True).click()
    page.get_by_label("Sort by").select_option("")
    page.keyboard.press("Escape")
    button(page, "Show everyone").click()
    expect(names).to_have_text(everyone)
    assert [row_of(page, row)[27] for row in range(6)] == [*".NNNN."]
    button(page, "Undo").click()
    expect(page.locator("tfoot tr:visible")).to_have_count(2)
    button(page.locator("tfoot"), "Night").click()
    expect(page.locator("tfoot tr:visible")).to_have_count(5)
