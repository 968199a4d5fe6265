"""A ward that comes to us with its spreadsheets. Its nurses are fictional."""

import calendar
import datetime as dt
import re

import openpyxl
from playwright.sync_api import expect

from tests.browser.conftest import button, look, optimise, row_of
from tests.browser.test_first_roster import as_first_admin
from tests.support.past_rosters import past_roster
from tests.support.sheets import Merged, as_csv, in_roman, saved

NAMES = [
    f"{given} {family}"
    for family in ("Alder", "Rowan", "Müller")
    for given in ("Bea", "Chloé", "Imran", "Wen")
]
ROTA = "FFSS--NN--FS--"


def staff_list():
    rows = [
        [
            ", ".join(name.split()[::-1]),
            f"{n:04}",
            "Band 6" if n % 2 else "Band 5",
            "0,8" if n > 10 else "1",
        ]
        for n, name in enumerate(NAMES, 1)
    ]
    return as_csv([["Employee", "Staff no", "Grade", "FTE"], *rows], ";", "cp1252")


def last_fortnight(monday):
    dates = [monday - dt.timedelta(14 - day) for day in range(14)]
    rows = [[name, *ROTA[n:], *ROTA[:n], 8] for n, name in enumerate(NAMES)]
    rows[0][0], rows[1][3:5] = "Bea Aldr", ["U", "U"]
    title = [Merged(f"Willow ward, {dates[0]:%B %Y} to {dates[-1]:%B %Y}", 16)]
    headings = [
        ["", *(f"{date:%a}" for date in dates)],
        ["Name", *(date.day for date in dates), "Total"],
    ]
    return saved([title, *headings, ["Seniors"], *rows, [], ["Legend"], ["F", "Early"]], "xlsx")


def upload(page, name, content):
    page.get_by_label("Spreadsheet").set_input_files(
        {"name": name, "mimeType": "", "buffer": content}
    )
    button(page, "Show the preview").click()


def answer(page, answers):
    for left, (question, option) in reversed(list(enumerate(answers.items()))):
        expect(page.get_by_role("status")).to_contain_text(f"{left + 1} question")
        page.get_by_label(question).select_option(label=option)
    expect(page.get_by_role("status")).not_to_contain_text("question")


def test_staff_and_last_fortnight_are_imported_and_the_next_is_optimised(empty, visit):
    page = as_first_admin(empty, visit)
    page.get_by_label("Name").fill("Willow")
    page.get_by_label("Three 8-hour shifts").check()
    monday = dt.date.fromisoformat(page.get_by_label("First day").input_value())
    button(page, "Continue").click()
    page.get_by_role("link", name="Import a staff list").click()

    look(page, "import")
    upload(page, "staff.csv", staff_list())
    look(page, "import-staff")
    answer(page, {"Band 6": "Senior", "Band 5": "Junior"})
    button(page, "Import").click()

    upload(page, "rota.xlsx", last_fortnight(monday))
    expect(page.get_by_text("Is this Alder, Bea (0001)?")).to_be_visible()
    expect(page.get_by_label("Import it as")).to_have_value("history")
    look(page, "import-roster")
    answer(
        page,
        {
            "Bea Aldr": "Alder, Bea (0001)",
            "“F”": "Early (E)",
            "“S”": "Late (L)",
            "“U”": "Annual leave",
        },
    )
    look(page, "import-answered")
    button(page, "Import").click()

    page.get_by_role("link", name="say how many nurses").click()
    for field in page.get_by_label(re.compile(r"^(Early|Late|Night), At least, \w+day$")).all():
        field.fill("2")
    button(page, "Save and open the first roster").click()
    expect(page.locator("tr[data-nurse]").first.locator(".earlier")).to_have_text(["L", "", ""])
    optimise(page)
    expect(page.locator("#status")).to_contain_text("No rule broken")

    page.get_by_text("More", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download for Excel").click()
    with download.value.path().open("rb") as file:
        exported = [cell.value or "." for cell in openpyxl.load_workbook(file).active[5]]
    assert (*exported[:2], "".join(exported[2:16])) == ("Alder, Bea", "0001", row_of(page, 0))

    page.get_by_role("link", name="Rosters").click()
    page.get_by_role("link", name="Published").click()
    page.get_by_text("More", exact=True).click()
    button(page, "Compare with the optimiser's").click()
    expect(page.locator("#review")).to_contain_text(
        "Your roster beside the optimiser's", timeout=120_000
    )
    look(page, "side-by-side")


def in_roman_numerals(month, names):
    """Neither its days nor its names can be found without help."""
    days = calendar.monthrange(month.year, month.month)[1]
    codes = [code.strip("-") for code in "EELL--NN---" * 5]
    return saved(
        [
            [Merged(f"Willow ward, {month:%B %Y}", 8)],
            ["Mentor", "Who is on", *map(in_roman, range(1, days + 1)), "Sum"],
            *(
                [f"Tutor {name[::-1].title()}", name.lower(), *codes[n : n + days], 20]
                for n, name in enumerate(names)
            ),
            ["", "Student Pool", *"E" * days],
        ],
        "xlsx",
    )


def cell(page, row, column):
    return page.locator("table.sheet tbody tr").nth(row - 1).locator("td").nth(column - 1)


def test_a_sheet_is_rescued_by_pointing_and_next_months_needs_no_question(empty, visit):
    page = as_first_admin(empty, visit)
    page.get_by_label("Name").fill("Willow")
    page.get_by_label("Three 8-hour shifts").check()
    monday = dt.date.fromisoformat(page.get_by_label("First day").input_value())
    months = [(monday.replace(day=1) + dt.timedelta(32 * n)).replace(day=1) for n in (1, 2)]
    button(page, "Continue").click()
    page.get_by_role("link", name="Import a staff list").click()
    page.wait_for_url("**/import/*")
    address = page.url.partition("?")[0]
    upload(page, "staff.csv", as_csv([["Name"], *([name] for name in NAMES)]))
    button(page, "Import").click()

    upload(page, "rota.xlsx", in_roman_numerals(months[0], NAMES[:8]))
    expect(page.get_by_role("alert")).to_contain_text("no row or column of dates")
    look(page, "import-not-understood")
    cell(page, 2, 3).click()
    cell(page, 2, 2 + calendar.monthrange(*months[0].timetuple()[:2])[1]).click(modifiers=["Shift"])
    button(page, "Days").click()
    expect(cell(page, 2, 3)).to_have_class("as-day")
    cell(page, 3, 2).drag_to(cell(page, 8, 2))
    expect(page.get_by_label("Selected cells", exact=True)).to_have_value("B3:B8")
    button(page, "Names").click()
    expect(button(page, "Forget my marks")).to_be_visible()
    expect(page.get_by_label("Selected cells", exact=True)).to_have_value("")
    page.locator("table.sheet").get_by_role("rowheader", name="11").click()
    button(page, "Leave out").click()
    expect(cell(page, 11, 2)).to_have_class("as-left-out")
    look(page, "import-pointed")
    button(page, "Import").click()
    expect(page.get_by_text("Imported rota.xlsx")).to_be_visible()

    page.goto(address)
    upload(page, "next.xlsx", in_roman_numerals(months[1], NAMES[2:]))
    expect(page.get_by_text("as you marked one like it before")).to_be_visible()
    expect(page.get_by_role("status")).not_to_contain_text("question")
    expect(page.locator("table.roster tbody th")).to_have_text(NAMES[2:])
    expect(page.get_by_role("heading", name="What was understood")).to_contain_text(
        f"{months[1]:%b %Y}"
    )
    button(page, "Import").click()
    expect(page.get_by_text("Imported next.xlsx")).to_be_visible()


def test_a_spreadsheet_becomes_a_published_next_roster_in_six_submissions(empty, visit):
    page = as_first_admin(empty, visit)
    today = dt.date.today()
    monday = today - dt.timedelta(today.weekday())
    submissions = ["the first account"]

    def submit(name):
        submissions.append(name)
        button(page, name).click()

    look(page, "learning-start")
    page.get_by_label("Past rosters").set_input_files(
        [
            {
                "name": name,
                "mimeType": "",
                "buffer": saved(past_roster(start, first, 7)[:-1], "xlsx"),
            }
            for name, start, first in (
                ("Willow.xlsx", monday, 7),
                ("Earlier.xlsx", monday - dt.timedelta(7), 0),
            )
        ]
    )
    submit("Read my rosters")
    expect(page.get_by_role("status")).to_contain_text("1 question")
    page.get_by_label("“OF”: It is").select_option(label="A shift")
    page.get_by_label("“OF”: Start").fill("09:00")
    page.get_by_label("“OF”: End").fill("17:00")
    expect(page.get_by_label("OF, every day: at most 1")).to_be_checked()
    look(page, "learning")
    submit("Create the ward")

    expect(
        page.get_by_text(re.compile(r"After \d+ s: .*penalty|beside the optimiser's"))
    ).to_be_visible(timeout=120_000)
    page.get_by_role("button", name="Stop", exact=True).evaluate_all(
        "all => all.map(b => b.click())"
    )
    expect(page.locator("#review")).to_contain_text("Your roster beside the optimiser's")
    look(page, "learning-side-by-side")
    page.get_by_role("link", name="Make the next").click()
    page.get_by_text("Options").click()
    page.get_by_text("Advanced").click()
    page.get_by_label("Stop after").fill("3")
    submissions.append("Optimise")
    optimise(page)
    look(page, "learning-next")
    submit("Publish")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Publish")
    submit("Publish")
    expect(page.locator("#status")).to_contain_text("Published, version 1")
    assert len(submissions) <= 6
