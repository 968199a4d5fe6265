"""The main roads, from start to end."""

import re

from playwright.sync_api import expect

from roster_app.services.demo.paper_wards import FULL_NAMES
from tests.browser.conftest import (
    button,
    cell,
    look,
    new_roster,
    optimise,
    row_of,
    ward_card,
)
from tests.support.server import Visitor

PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True}
PASSWORD = "seven green herons"


def penalty(page):
    return int(page.locator("#penalty").inner_text().split()[1].replace(",", ""))


def publish(page):
    button(page, "Publish").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Publish")
    button(page, "Publish").click()
    expect(page.locator("#status")).to_contain_text("Published, version 1")


def test_a_head_nurse_creates_optimises_edits_and_publishes_a_fortnight(demo, visit):
    page = visit(demo, "head_nurse")
    expect(page.locator(".things-to-try a")).to_have_count(6)
    page.locator(".ward-chooser summary").click()
    page.get_by_role("link", name="All wards").click()
    page.get_by_role("link", name="Rosters", exact=True).click()
    wards = [FULL_NAMES["CICU"], FULL_NAMES["GCIU"], "Medical ward", FULL_NAMES["MD1"]]
    expect(page.get_by_role("heading", level=2)).to_have_text(wards)
    ward_card(page, "MD1").get_by_role("link", name="Draft").click()
    optimise(page)
    publish(page)

    # 1. The next fortnight, after the last days of the published one.
    last_days = row_of(page, 0)[-3:]
    new_roster(page, "MD1")
    earlier = page.locator("tr[data-nurse]").first.locator(".earlier").all_text_contents()
    assert "".join(letter or "." for letter in earlier) == last_days

    # 2. Annealing never claims a proof, so it runs until it is stopped.
    cell(page, 0, 7).focus()
    page.keyboard.type("m*")
    page.keyboard.press("ArrowRight")
    page.keyboard.type("e*")
    page.get_by_text("Options").click()
    page.get_by_text("Advanced").click()
    page.get_by_label("Method").select_option("annealing")
    page.get_by_label("Stop after").fill("600")
    look(page, "options")
    empty = penalty(page)
    # A slow double click, whose second half lands on what has become Stop.
    button(page, "Optimise").click()
    button(page, "Stop").dispatch_event("click", {"detail": 2})
    expect(page.locator("#progress")).to_contain_text(
        re.compile(r"penalty [\d,]+\."), timeout=120_000
    )
    expect(page.locator("#progress .chart")).to_be_visible()
    assert int(page.locator("#progress b").inner_text().replace(",", "")) < empty
    look(page, "running")
    button(page, "Stop").click()
    expect(page.locator("#review")).to_contain_text("Stopped")
    look(page, "review")
    button(page, "Keep").click()

    # 3. The grid, with cover, totals and penalties by rule.
    expect(page.locator("#status")).to_contain_text("No rule broken")
    expect(page.locator("#cover-0 [data-day='0']")).to_have_text(re.compile(r"\d+/4"))
    page.locator(".group summary", has_text="Morning to evening").click()
    page.locator(".violation:visible").first.click()
    expect(page.locator(".cell.highlighted")).to_have_count(2)

    # 4. A change shows at once; locked, it stays through another optimisation.
    # The busiest nurse can spare a shift and still work her minimum.
    busiest = min(range(1, 19), key=lambda row: row_of(page, row).count("."))
    day, before = len(row_of(page, busiest).rstrip(".")) - 1, penalty(page)
    cell(page, busiest, day).click()
    expect(page.locator("#picker")).to_be_visible()
    look(page, "picker")
    page.locator("#picker [data-choice='']").click()
    assert (row_of(page, busiest)[day], penalty(page) != before) == (".", True)
    page.keyboard.press("Space")
    expect(page.locator(".cell.locked:not(.pending)")).to_have_count(3)
    page.reload()
    optimise(page)
    assert (row_of(page, busiest)[day], row_of(page, 0)[7:9]) == (".", "ME")
    expect(page.locator("#status")).to_contain_text("Best possible")

    # 5. Only once it is published does a REST client get it.
    address = "/api/v1" + page.url.removeprefix(demo.url)
    client = Visitor(demo.url, demo.logins["api_token"])
    assert client.get(address).status_code == 404
    publish(page)
    answer = client.get(address)
    status, roster = answer.status_code, answer.json()
    letters = [
        a["shift_letter"] for a in roster["assignments"] if a["nurse"] == roster["nurses"][0]["id"]
    ]
    assert (status, "".join(letters)) == (200, row_of(page, 0).replace(".", ""))


def as_first_admin(empty, visit):
    return become_first_admin(visit(empty), empty)


def become_first_admin(page, empty):
    page.goto("/")
    expect(page.get_by_text("Nobody has an account yet")).to_be_visible()
    page.goto(re.search(r"http\S+/first/\S+", empty.output)[0])
    page.get_by_label("Username").fill("ada")
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password confirmation").fill(PASSWORD)
    look(page, "first-admin")
    button(page, "Continue").click()
    return page
