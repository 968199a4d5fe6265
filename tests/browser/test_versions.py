"""A second version, from the grid to the nurse's phone and the ward's wall."""

import io
import os
from pathlib import Path

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.conftest import button, cell, expect_no_sideways_scrolling, look, row_of
from tests.browser.test_first_roster import PHONE

CICU, GCIU = "/rosters/6/", "/rosters/10/"


def test_a_change_is_compared_published_and_seen_by_the_nurse(demo, visit):
    page = visit(demo, "head_nurse")
    page.goto(CICU)
    letter = "e" if row_of(page, 0)[13] == "M" else "m"
    cell(page, 0, 13).focus()
    page.keyboard.type(letter)
    assert row_of(page, 0)[13] == letter.upper()
    button(page, "Publish").click()
    page.get_by_role("link", name="see it on the grid").click()
    expect(page.locator(".differs ins")).to_have_text([letter.upper()])
    look(page, "compare")
    page.go_back()
    page.get_by_label("Note for the ward").fill("Cover for a study day")
    for reason in page.get_by_label("Why is it published").all():
        reason.fill("Agreed by phone")
    button(page, "Publish").click()
    page.get_by_text("More").click()
    page.get_by_role("link", name="Versions and downloads").click()
    look(page, "versions")

    phone = visit(demo, "nurse", **PHONE)
    expect(phone.locator(".message")).to_contain_text("Cover for a study day")
    look(phone, "phone-changed")
    phone.get_by_role("link", name="Add to my calendar").click()
    expect(phone.get_by_text("can take a day to refresh")).to_be_visible()
    expect_no_sideways_scrolling(phone)
    look(phone, "phone-calendar")


def printed(page, paper, name):
    content = page.pdf(format=paper, prefer_css_page_size=True)
    if folder := os.environ.get("SCREENSHOTS"):
        Path(folder, f"{name}-{paper}.pdf").write_bytes(content)
    return PdfReader(io.BytesIO(content)).pages


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_every_printed_page_has_its_headings_legend_and_version(demo, visit, paper):
    page = visit(demo, "head_nurse")
    for version, mark in (("1", "Version 1, published"), ("draft", "Not published")):
        page.goto(f"{GCIU}print/?version={version}")
        look(page, "print")
        sheets = printed(page, paper, f"ward-{version}")
        texts = [" ".join(sheet.extract_text().split()) for sheet in sheets]
        assert len(sheets) > 1
        assert all(sheet.mediabox.width > sheet.mediabox.height for sheet in sheets)
        for words in ("GCIU", "Nurse Mon", "Hours", "Night 21:00", mark):
            assert all(words in text for text in texts), words
        names = page.locator("tbody .name").all_inner_texts()
        assert all(name.rstrip(" °") in " ".join(texts) for name in names)
    page.get_by_label("Sheet for").select_option(index=1)
    button(page, "Show").click()
    look(page, "print-nurse")
    assert len(printed(page, paper, "nurse")) == 1


def test_an_admin_optimises_several_wards_and_watches_each(demo, visit):
    page = visit(demo, "admin")
    page.get_by_role("link", name="Optimise all").click()
    page.wait_for_url("**/optimise/")
    # Other tests leave locks in the other wards' drafts.
    for box in page.get_by_role("checkbox").all():
        box.uncheck()
    for ward in ("CICU", "GCIU"):
        page.get_by_label(ward).check()
    look(page, "all-wards")
    button(page, "Optimise the ticked wards").click()
    look(page, "all-wards-running")
    for ward in ("CICU", "GCIU"):
        expect(page.get_by_role("row", name=ward)).to_contain_text(
            "No rule broken", timeout=120_000
        )
