"""A second version, from the grid to the nurse's phone and the ward's wall."""

import io
import os
from pathlib import Path

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.conftest import button, cell, expect_no_sideways_scrolling, look, row_of
from tests.browser.test_first_roster import PHONE

MEDICAL, GCIU = "/rosters/15/", "/rosters/10/"


def test_a_change_is_compared_published_and_seen_by_the_nurse(demo, visit):
    page, phone = visit(demo, "head_nurse"), visit(demo, "nurse", **PHONE)
    page.goto(MEDICAL)
    name = phone.locator(".account summary").text_content().strip().removesuffix(" (fictional)")
    row = page.locator("tr[data-nurse] .name").all_inner_texts().index(name)
    letter = "n" if row_of(page, row)[27] == "D" else "d"
    cell(page, row, 27).focus()
    page.keyboard.type(letter)
    assert row_of(page, row)[27] == letter.upper()
    button(page, "Publish").click()
    page.get_by_role("link", name="see it on the grid").click()
    expect(page.locator(".differs ins")).to_have_text([letter.upper()])
    look(page, "compare")
    page.go_back()
    page.get_by_label("Note for the ward").fill("Cover for a study day")
    for reason in page.get_by_label("Why is it published").all():
        reason.fill("Agreed by phone")
    button(page, "Publish").click()
    page.get_by_text("More", exact=True).click()
    page.get_by_role("link", name="Versions and downloads").click()
    look(page, "versions")

    phone.goto("/me/")
    expect(phone.locator("div.message")).to_contain_text("Cover for a study day")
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


def test_every_printed_page_has_its_headings_legend_and_version(demo, visit):
    page = visit(demo, "head_nurse")
    for paper, version, mark in (
        ("A4", "1", "Version 1, published"),
        ("Letter", "draft", "Not published"),
    ):
        page.goto(f"{GCIU}print/?version={version}")
        sheets = printed(page, paper, f"ward-{version}")
        texts = [" ".join(sheet.extract_text().split()) for sheet in sheets]
        assert len(sheets) > 1
        assert all(sheet.mediabox.width > sheet.mediabox.height for sheet in sheets)
        for words in ("GCIU", "Nurse Mon", "Hours", "Night 21:00", mark):
            assert all(words in text for text in texts), words
        names = page.locator("tbody:not(.cover) .name").all_inner_texts()
        assert all(name.rstrip(" °") in " ".join(texts) for name in names)
    page.goto(f"{MEDICAL}print/")
    assert [len(printed(page, paper, "medical")) for paper in ("A4", "Letter")] == [1, 1]
    page.get_by_label("Sheet for").select_option(index=2)
    page.wait_for_url("**nurse=*")
    look(page, "print-nurse")
    assert [len(printed(page, paper, "nurse")) for paper in ("A4", "Letter")] == [1, 1]


def test_an_admin_optimises_several_wards_and_watches_each(demo, visit):
    page = visit(demo, "admin")
    page.goto("/")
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
