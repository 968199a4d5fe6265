"""Rosters with their dates down the side, and names in the cells."""

import pytest

from tests.sheets.conftest import CLEAN, DATES, ISO, assert_clean
from tests.support.sheets import FORMATS, saved


def team_table(joint, headings="MEN", name=str):
    def team(day, letter):
        return joint.join(name(nurse) for nurse, codes in CLEAN.items() if codes[day] == letter)

    days = (
        [date, f"{date:%a}", *(team(day, letter) for letter in "MEN"), "x"]
        for day, date in enumerate(DATES)
    )
    return [["Rowan ward"], ["Date", "Day", *headings, "Notes"], *days]


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("joint", [", ", "; ", "\n", " / "])
def test_dates_down_the_side_with_names_in_the_cells(joint, form):
    assert_clean(saved(team_table(joint), form))


TITLE, HEADINGS, *DAYS = team_table("; ")
TEAM_TABLES = {
    "weeks side by side": [HEADINGS * 2, *(DAYS[day] + DAYS[day + 7] for day in range(7))],
    "shifts in another order": [
        HEADINGS,
        *DAYS[:7],
        ["Date", "Day", *"NME"],
        *([*day[:2], day[4], *day[2:4]] for day in DAYS[7:]),
    ],
    "headings repeated": [HEADINGS, *DAYS, ["", "", *"MEN"]],
    "totals": [HEADINGS, *DAYS, ["", "", 7, 7, 7]],
    "sections": [
        HEADINGS,
        ["Week 1", "", "4 Jan - 10 Jan"],
        *DAYS[:7],
        ["", "", "Week 2"],
        *DAYS[7:],
    ],
    "a second row of headings": [HEADINGS, ["", "", "Senior", "Junior", "Senior"], *DAYS],
    "a legend to the right": [[*HEADINGS, "Key", ""], *([*day, "M", "Morning"] for day in DAYS)],
    "nobody": [HEADINGS, *([cell or "n/a" for cell in day] for day in DAYS)],
    "each date twice": [
        HEADINGS,
        *(row for day in DAYS for row in (day[:3], [*day[:2], "", *day[3:]])),
    ],
    "gaps within a day": [
        HEADINGS,
        *(row for day in DAYS for row in (day[:3], [], ["", "", "", *day[3:]])),
    ],
    "weekdays under the dates": [
        HEADINGS,
        *(row for day in DAYS for row in (day[:3], [day[1], "", "", *day[3:]])),
    ],
    "a label on every row": [
        ["Ward", *HEADINGS],
        *(["Rowan", *row] for day in DAYS for row in (day[:3], ["", "", "", *day[3:]])),
    ],
    "a key above and below": [
        ["Key:", "M", "Morning", "E", "Evening", "N", "Night"],
        HEADINGS,
        *DAYS,
        ["", "", "M = 7-14", "E = 14-21"],
    ],
    "a column of grades": [[*HEADINGS, "Grade"], *([*day, "RN"] for day in DAYS)],
    "a team beside each shift": [
        ["", "Shift", "Staff", "Ward"],
        *(
            [day[0], letter, team, "Rowan"]
            for day in DAYS
            for letter, team in zip("MEN", day[2:], strict=False)
        ),
    ],
    "a row for each shift": [
        ["Date", "Shift", "Nurse 1", "Nurse 2"],
        *(
            [day[0] if letter == "M" else "", letter, *team.split("; ")]
            for day in DAYS
            for letter, team in zip("MEN", day[2:], strict=False)
        ),
    ],
}


@pytest.mark.parametrize("layout", TEAM_TABLES)
def test_a_team_table_among_other_things(layout):
    assert_clean(saved(TEAM_TABLES[layout]))


def test_names_that_belong_to_no_day_are_listed():
    rows = [HEADINGS, DAYS[0], ["On call", "", "Di Fern"], *DAYS[1:], [], ["", "", "Cy Elm"]]
    assert assert_clean(saved(rows))["skipped"] == [
        "F1: “Notes” was taken for a remark",
        "C3: “Di Fern” was taken for no part of a day",
        "C18: “Cy Elm” was taken for no part of a day",
    ]


def test_a_team_table_with_named_shifts_and_surnames_first():
    def turned(name):
        return ", ".join(name.split()[::-1])

    words = {"M": "MORNING", "E": "EVENING", "N": "NIGHT", "": ""}
    rows = {turned(name): [words[code] for code in codes] for name, codes in CLEAN.items()}
    assert_clean(saved(team_table("; ", ["Morning", "Evening", "Night"], turned)), rows=rows)


def test_a_slash_within_a_name_parts_nobody():
    def named(name):
        return name.replace(" ", " a/p ")

    assert_clean(
        saved(team_table("/", name=named)), rows={named(n): row for n, row in CLEAN.items()}
    )


def test_a_team_table_with_a_cell_for_each_name():
    rows = [
        ["Date", "M", "", "N"],
        [ISO[0], "Ann", "Bea", "Cy"],
        ["", "Di"],
        [ISO[1], "Cy"],
        [ISO[2], "", "", "Ann"],
    ]
    expected = {
        "Ann": ["M", "", "N"],
        "Bea": ["M", "", ""],
        "Cy": ["N", "M", ""],
        "Di": ["M", "", ""],
    }
    assert_clean(saved(rows), DATES[:3], expected)
