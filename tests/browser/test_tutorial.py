"""The tutorial, step by step. `make tutorial` writes docs/tutorial.md and its pictures from it."""

import os
import re
import textwrap
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.conftest import button, cell, look, optimise
from tests.browser.test_first_roster import PASSWORD

DOCS = Path(__file__).parents[2] / "docs"
IS_WRITING = bool(os.environ.get("WRITE_TUTORIAL"))
STAFF = """\
Ada Marsh, Staff nurse
Ben Okoro, Staff nurse
Cleo Lind, Staff nurse
Dev Rao, Staff nurse
Eva Novak, Staff nurse, 80%
Finn Hale, Staff nurse, 60%, not Wednesdays
Gia Russo, Staff nurse, no nights
Hal Brook, Staff nurse
Ida Berg, Staff nurse
Jon Amadi, Staff nurse"""


class Tutorial:
    """Does each step in the browser, and writes down what it did."""

    def __init__(self, page):
        self.page, self.blocks, self.number = page, [], 0

    def section(self, title):
        self.blocks.append(f"## {title}")
        self.number = 0

    def say(self, text):
        self.blocks.append(textwrap.fill(text, 120))

    def step(self, text):
        self.number += 1
        line = textwrap.fill(f"{self.number}. {text}", 120, subsequent_indent="   ")
        if self.blocks[-1][0].isdecimal():
            self.blocks[-1] += f"\n{line}"
        else:
            self.blocks.append(line)

    def press(self, name, then=""):
        self.step(f"Press **{name}**. {then}")
        button(self.page, name).click()

    def type(self, label, value):
        self.step(f"Under **{label}**, type `{value}`.")
        self.page.get_by_label(label, exact=True).fill(value)

    def picture(self, name, description):
        self.blocks.append(f"![{description}](images/tutorial-{name}.png)")
        look(self.page, f"tutorial-{name}")
        if IS_WRITING:
            self.page.screenshot(path=DOCS / "images" / f"tutorial-{name}.png")

    @property
    def markdown(self):
        return "\n\n".join(["# Your first roster", *self.blocks]) + "\n"


def start(do, page, server):
    do.say(
        "In about ten minutes you will go from an empty database to a published fortnight for a "
        "ward of ten. The people in it are fictional."
    )
    do.section("Make your account")
    do.step("Run `wardroster serve`, and open the link that it prints for the first admin.")
    page.goto(re.search(r"http\S+/first/\S+", server.output)[0])
    do.step("Choose a username, and type a password twice.")
    page.get_by_label("Username").fill("ada")
    for label in ("Password", "Password confirmation"):
        page.get_by_label(label, exact=True).fill(PASSWORD)
    do.press("Continue")


def describe_the_ward(do, page):
    do.section("Create the ward")
    do.type("Name", "Willow")
    pattern = "Long days and nights"
    do.step(f"Choose **{pattern}**. It brings shifts and rules, which you can change later.")
    page.get_by_label(pattern).check()
    length = page.get_by_label("Length of a roster")
    length.select_option("14")
    do.step(f"Under **Length of a roster**, choose **{length.locator(':checked').inner_text()}**.")
    do.picture("ward", "The form for a new ward")
    do.press("Continue")

    do.section("Add the staff")
    do.step("Copy this list into **Paste your staff list**. Rows from a spreadsheet work too.")
    do.blocks.append(f"```text\n{STAFF}\n```")
    page.get_by_label("Paste your staff list").fill(STAFF)
    do.press("Show the preview", "Finn is never on a Wednesday, and Gia does no nights.")
    expect(page.locator("#staff[data-ready]")).to_contain_text("Never on Wed")
    expect(page.locator("#staff")).to_contain_text("No nights")
    do.picture("staff", "The staff table, with the pasted list in it")
    do.press("Save and continue")

    do.section("Say how many people each shift needs")
    do.step("The next page lists the shifts. Check their times.")
    expect(page.get_by_role("heading", level=1)).to_contain_text("shifts")
    do.press("Save and continue")
    do.step("In the column **Nurses**, type `2` for the long day and `2` for the night.")
    for shift in ("Long day", "Night"):
        page.get_by_label(re.compile(f"^{shift}, .*Every day")).first.fill("2")
    expect(page.locator(".capacity").first).to_contain_text("322 h needed")
    do.say(
        "Four shifts of 11.5 hours on each of seven days make 322 hours a week. The page sets that "
        "against the hours of the people you employ, so you can see whether it will fit."
    )
    do.picture("demand", "The usual week's demand, and the hours that it needs")
    do.press("Save and open the first roster")


def make_the_roster(do, page):
    do.section("Make the roster")
    expect(cell(page, 0, 0)).to_be_visible()
    do.step("Press **Optimise**. After a few seconds every shift is filled.")
    optimise(page)
    expect(page.locator("#status")).to_contain_text("No rule broken")
    do.say(
        "The first time, the optimiser needs about a minute more to get ready. The panel on the "
        "right counts what could be better. Open a line to see whom it concerns."
    )
    do.picture("roster", "The optimised fortnight")
    do.press("Keep")
    expect(page.locator("#review")).to_be_hidden()

    do.section("Change a shift, and keep it")
    do.step("Click one of Ada's days. The list says what each choice would make better or worse.")
    chosen = cell(page, 0, 9)
    chosen.click()
    expect(page.locator("#picker .verdict").first).to_be_visible()
    do.picture("picker", "The choices for one cell")
    do.step("Choose the day off, and press the space bar to lock the cell.")
    page.locator("#picker [data-choice='']").click()
    page.keyboard.press("Space")
    expect(page.locator(".cell.locked:not(.pending)")).to_have_count(1)
    do.step("Press **Optimise** again. The day off stays, and the others fit round it.")
    optimise(page)
    expect(chosen).to_have_attribute("data-value", "")
    expect(page.locator("#status")).to_contain_text("No rule broken")


def publish(do, page):
    do.section("Publish it")
    do.press("Publish", "The next page sums up what you are about to publish.")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Publish")
    do.press("Publish", "From now on the nurses can see it.")
    expect(page.locator("#status")).to_contain_text("Published, version 1")
    do.step("Press **Print** for the sheet on the wall.")
    page.get_by_role("link", name="Print", exact=True).click()
    expect(page.locator("body")).to_contain_text("Jon Amadi")
    do.section("What to do next")
    do.blocks.append(
        "- [Give the nurses accounts](admins.md#give-people-accounts), so that they have their "
        "shifts on their phones.\n"
        "- [Record a sick call](day-to-day.md#record-a-sick-call), and find cover.\n"
        "- [Change the rules](admins.md#change-the-rules) to those of your own ward."
    )


def test_the_tutorial_leads_from_an_empty_database_to_a_published_fortnight(empty, visit):
    page = visit(empty, timezone_id="Europe/London")
    page.set_default_timeout(120_000)
    do = Tutorial(page)
    start(do, page, empty)
    describe_the_ward(do, page)
    make_the_roster(do, page)
    publish(do, page)
    if IS_WRITING:
        (DOCS / "tutorial.md").write_text(do.markdown)
    assert (DOCS / "tutorial.md").read_text() == do.markdown, "run `make tutorial`"
