"""From an impossible ward to a legal roster, and from a sick call in the grid to its cover."""

from playwright.sync_api import expect

from tests.browser.conftest import button, cell, look, optimise, row_of, ward_card


def test_a_fix_and_then_a_sick_call(demo, visit):
    page = visit(demo, "admin")
    button(ward_card(page, "N50"), "Create next roster").click()
    cell(page, 0, 12).focus()
    for key in ("n", "Space", "ArrowRight", "m", "Space"):
        page.keyboard.press(key)
    optimise(page)
    conflict = page.locator("#review .violation")
    expect(conflict).to_contain_text("is locked to Night on")
    conflict.click()
    expect(page.locator(".cell.highlighted")).to_have_count(2)
    look(page, "conflict")
    page.get_by_role("button", name="Release the lock").first.click()
    expect(page.locator("#status")).to_contain_text("No rule broken", timeout=120_000)
    for _ in range(2):
        button(page, "Publish").click()
        page.wait_for_load_state()
    expect(page.locator("#status")).to_contain_text("Published, version 1")

    # Nights have nobody to spare.
    nurse, day = next(
        (row, day)
        for row in range(1, 50)
        for day, letter in enumerate(row_of(page, row))
        if letter == "N" and page.locator(f"#cover-4 [data-day='{day}']").inner_text() == "10/10"
    )
    cell(page, nurse, day).click()
    page.locator("#picker").get_by_role("link", name="Sick call").click()
    button(page, "Record and find cover").click()
    expect(page.get_by_role("heading", level=2).first).to_contain_text("Night")
    page.get_by_text("Why the other").first.click()
    look(page, "sick-call")
    open_shift = page.url
    page.get_by_role("link", name="Back to the roster").click()
    expect(page.locator("#status")).to_contain_text("Published, version 2")
    expect(page.locator("#advice")).to_contain_text("1 open shift")
    expect(cell(page, nurse, day)).to_have_text("SL")

    page.goto(open_shift)
    if (chain := button(page, "Find the smallest chain of changes")).count():
        chain.click()
        expect(page.locator("#review")).to_contain_text("Finished", timeout=120_000)
        button(page, "Publish").click()
        expect(page.get_by_role("heading", level=1)).to_contain_text("Publish")
        for reason in page.locator("[name=reason]").all():
            reason.fill("Cover for sickness")
        button(page, "Publish").click()
        expect(page.locator("#status")).to_contain_text("Published, version 3")
    else:
        page.get_by_role("button", name="Give it to").first.click()
        expect(page.get_by_text("has the shift, and it is published")).to_be_visible()
