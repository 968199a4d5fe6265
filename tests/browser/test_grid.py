"""Editing in the grid.

Each test makes a roster of its own, on a ward that no other file changes.
"""

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import button, cell, look, new_roster, row_of, sign_in


@pytest.fixture
def page(demo, visit):
    opened = visit(demo, "admin", permissions=["clipboard-read", "clipboard-write"])
    new_roster(opened, "SGY5")
    return opened


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def test_fast_typing_loses_no_key_and_keeps_the_focus(page):
    cell(page, 0, 0).focus()
    for letter in "mmeenmmeenmmee":
        press(page, letter, "ArrowRight")
    press(page, "ArrowLeft", "Delete")
    assert row_of(page, 0) == "MMEENMMEENMM.E"
    expect(cell(page, 0, 12)).to_be_focused()
    expect(page.locator("[role=grid] [tabindex='0']")).to_have_count(1)
    press(page, "x")
    expect(page.locator("#notice")).to_contain_text("“x” is not a shift")
    press(page, "?")
    expect(page.get_by_role("dialog", name="Keys and marks")).to_be_visible()
    look(page, "keys")


def test_ranges_are_filled_copied_pasted_swapped_and_undone_across_a_reload(page):
    cell(page, 1, 0).focus()
    press(page, "Shift+ArrowRight", "Shift+ArrowDown", "n", "Control+c")
    cell(page, 1, 4).focus()
    press(page, "Control+v")
    assert row_of(page, 1)[:7] == row_of(page, 2)[:7] == "NN..NN."

    page.evaluate(r"navigator.clipboard.writeText('m\tOFF\t E \r\n-\tN\t\r\n')")
    cell(page, 1, 0).focus()
    press(page, "Control+v")
    assert (row_of(page, 1)[:3], row_of(page, 2)[:3]) == ("M.E", ".N.")
    press(page, "=", "ArrowRight", "ArrowRight", "=")
    assert row_of(page, 1)[:3] == "E.M"

    page.reload()
    button(page, "Undo").click()
    expect(cell(page, 1, 0)).to_have_text("M")
    press(page, "Control+z")
    expect(cell(page, 1, 0)).to_have_text("N")
    press(page, "Control+y")
    expect(cell(page, 1, 0)).to_have_text("M")


def test_the_mouse_selects_picks_and_locks(page):
    cell(page, 2, 1).drag_to(cell(page, 3, 3))
    press(page, "e")
    assert row_of(page, 3)[:5] == ".EEE."
    cell(page, 3, 4).click()
    expect(page.locator("#picker [data-choice=M]")).to_contain_text("+10")
    expect(page.locator("#picker [data-choice=N]")).to_contain_text("goes from Evening to Night")
    page.locator("#picker [data-choice=N]").click()
    expect(page.locator("#cell-details")).to_contain_text("goes from Evening to Night")

    cell(page, 3, 4).click()
    page.locator("#picker").get_by_text("Note", exact=True).click()
    page.get_by_role("textbox", name="Note").fill("Agreed by phone")
    button(page, "Save note").click()
    expect(page.locator("#cell-details")).to_contain_text("Agreed by phone")

    for command, locked in (
        ("this nurse", 14),
        ("before this day", 14 + 4 * 17),
        ("Unlock everything", 0),
        ("unlock this day", 18),
    ):
        page.get_by_text("Locks", exact=True).click()
        page.get_by_role("button", name=command).click()
        expect(page.locator(".cell.locked:not(.pending)")).to_have_count(locked)


def test_an_edit_made_during_a_job_survives_it_and_leaving_the_page_loses_nothing(page):
    cell(page, 0, 3).focus()
    press(page, "m", "Space", "ArrowRight", "e", "Space")
    page.get_by_text("Options").click()
    page.get_by_text("Advanced").click()
    page.get_by_label("Method").select_option("annealing")
    page.get_by_label("Stop after").fill("600")
    button(page, "Optimise").click()
    expect(page.locator("#progress b")).to_be_visible(timeout=120_000)
    cell(page, 4, 0).focus()
    press(page, "Shift+End", "n")
    assert row_of(page, 4) == "N" * 14
    page.reload()
    button(page, "Stop").click()
    expect(page.locator("#review")).to_contain_text("left alone")
    assert row_of(page, 4) == "N" * 14
    assert row_of(page, 5) != "." * 14


def test_two_editors(page, demo, visit):
    other = visit(demo, "admin")
    # This page hears of nothing until it acts, as if both had typed in the same moment.
    other.add_init_script("Object.defineProperty(document, 'hidden', {value: true})")
    other.goto(page.url)
    cell(page, 0, 0).focus()
    press(page, "m")
    assert row_of(page, 0)[0] == "M"
    cell(other, 0, 0).focus()
    press(other, "Shift+ArrowRight", "e")
    expect(other.locator("#notice")).to_contain_text("Someone else had just changed")
    assert row_of(other, 0)[:2] == "ME"
    expect(cell(page, 0, 1)).to_have_text("E")


def test_a_failed_request_or_an_expired_sign_in_never_looks_saved_and_is_sent_again(demo, visit):
    page = visit(demo, "admin", expects_errors=True)
    new_roster(page, "SGY5")
    page.context.set_offline(True)
    cell(page, 0, 0).focus()
    press(page, "m")
    expect(page.locator("#connection-error")).to_contain_text("NOT saved")
    expect(page.locator(".pending")).to_have_count(1)
    page.context.clear_cookies(name="sessionid")
    page.context.set_offline(False)
    expect(page.locator("#connection-error")).to_contain_text("signed out")
    look(page, "signed-out")
    sign_in(page.context.new_page(), demo.logins["admin"])
    expect(page.locator("#connection-error")).to_be_hidden()
    assert row_of(page, 0)[0] == "M"


def test_an_undo_whose_answer_is_lost_is_sent_again_and_undoes_one_step(demo, visit):
    page = visit(demo, "admin", expects_errors=True)
    new_roster(page, "SGY5")
    cell(page, 0, 0).focus()
    press(page, "m", "ArrowRight", "e")
    assert row_of(page, 0)[:2] == "ME"

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.route("**/undo/", lose_the_answer, times=1)
    button(page, "Undo").click()
    expect(cell(page, 0, 1)).to_have_text("")
    assert row_of(page, 0)[:2] == "M."
