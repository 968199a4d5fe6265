"""Rosters as wards lay them out."""

import datetime as dt
from itertools import pairwise

import pytest

from tests.sheets.conftest import CLEAN, DATES, ISO, assert_clean, grid, read, refusal
from tests.support.sheets import FORMATS, WORKBOOKS, Formula, Merged, Padded, saved

HEADER, *NURSES = grid()
WEEKDAYS = ["", *(f"{date:%a}" for date in DATES)]
TOTALS = [["Total", *[3] * 14], ["Morning", *[1] * 14], ["N", *["1/1"] * 14], ["", *[2] * 14]]


def shifted(rows):
    return [[], *(["", "", *row] for row in rows)]


def with_totals(rows):
    return [[*rows[0], "Shifts", "Hours"], *([*row, 10, 77.5] for row in rows[1:])]


def stacked(headings, *cuts, titles=()):
    """Weeks from Monday to Sunday, of which the first and last may be cut short."""
    rows = []
    for number, (start, end) in enumerate(pairwise([0, *cuts, 14])):
        gap = [""] * (7 - end) * (start == 0)
        rows += [[title] for title in titles[number : number + 1]]
        rows += [[row[0], *gap, *row[start + 1 : end + 1]] for row in grid(headings)] + [[]]
    return rows


LAYOUTS = {
    "weeks cut short": stacked(DATES, 2, 9),
    "a last week of one day": stacked(DATES, 6, 13),
    "bare weeks cut short": stacked(range(4, 18), 4, 11, titles=["January 2027"]),
    "weeks commencing": stacked(
        WEEKDAYS[1:], 7, titles=["Week commencing 4 Jan 2027", "w/c Monday 11/1/27"]
    ),
    "weekdays alone after the first week": stacked(WEEKDAYS[1:], 7, titles=["W/C 04.01.2027"]),
    "weeks numbered": stacked(WEEKDAYS[1:], 7, titles=["Week 1, w/c 04/01", "Week 2"]),
    "two teams in one fortnight": [
        ["New times from 7 December 2026"],
        *(
            row
            for team in (NURSES[:2], NURSES[2:])
            for row in (["Week commencing 4 January 2027"], [], WEEKDAYS, *team)
        ),
    ],
    "totals that count up under weekdays": [
        ["From 4 January 2027"],
        WEEKDAYS,
        *NURSES,
        ["N", *[1, 2, 3, 4] * 3, 1, 2],
        WEEKDAYS,
        ["Key"],
        ["N", "Night"],
    ],
    "on its side under a key and teams": [
        ["Key:", "M", "Morning", "N", "Night"],
        ["", "Days", "Days", "Nights", "Nights"],
        ["Date", *CLEAN],
        *list(zip(*grid(), strict=True))[1:],
    ],
    "names again between the weeks": [[*row[:8], "", row[0], *row[8:]] for row in grid()],
    "clean": grid(),
    "titles": [["Rowan ward, duty roster"], ["Head nurse:", "J. Fern"], [], *grid()],
    "from C2": shifted(grid()),
    "no heading for names": [["", *DATES], *NURSES],
    "empty rows": [HEADER, [], NURSES[0], [], [" "], *NURSES[1:]],
    "totals that count up by chance": [
        ["Jan 2027"],
        ["Name", *range(4, 18)],
        *NURSES,
        ["Total", *[2, 3, 4, 5] * 3, 2, 3],
    ],
    "a check under the totals": [*grid(), TOTALS[0], ["Check", *["OK"] * 14]],
    "sections in the column of numbers": [
        ["No", *HEADER],
        ["Seniors"],
        *([f"0{n}", *row] for n, row in enumerate(NURSES)),
        ["Legend"],
        ["M = Morning"],
    ],
    "sections that are not written like names": [
        HEADER,
        ["ICU"],
        *NURSES[:2],
        ["Second floor"],
        *NURSES[2:],
    ],
    "legend with headings": [*grid(), [], ["Code", "Meaning"], ["SD", "Study day"]],
    "legend with its codes last": [*grid(), [], ["Annual leave", "AL"]],
    "legend with a column called Name": [
        ["", *DATES, "", "Code", "Name"],
        *([*row, "", "M", "Morning"] for row in NURSES),
    ],
    "grades without a heading": [
        ["", "", *DATES],
        *(["Registered general nurse", *row] for row in NURSES),
    ],
    "header repeated in another form": [*grid(), ["Name", *range(4, 18)]],
    "days counted above the dates": [
        ["Jan 2027"],
        ["Day", *range(1, 15)],
        ["Name", *range(4, 18)],
        *NURSES,
    ],
    "ruled off": [*grid(), ["-----"]],
    "sections": [HEADER, ["Seniors"], *NURSES[:2], ["JUNIOR NURSES:"], *NURSES[2:]],
    "odd sections among totals": [
        *with_totals(grid())[:3],
        ["Blue corridor"],
        *with_totals(grid())[3:],
    ],
    "section over the days": [HEADER, ["", "", "Senior staff"], *NURSES],
    "totals": [*with_totals(grid()), *TOTALS],
    "header repeated": [*grid(), WEEKDAYS, HEADER],
    "header repeated between": [HEADER, *NURSES[:2], HEADER, *NURSES[2:]],
    "weekdays above": [WEEKDAYS, *grid()],
    "weekdays below": [HEADER, WEEKDAYS, *NURSES],
    "legend": [
        *grid(),
        [],
        ["Legend"],
        ["M", "Morning"],
        ["E", "14:00-21:00"],
        ["AL", "Annual leave"],
    ],
    "legend in a line": [*grid(), [], ["Key:", "M = Morning", "E = Evening", "N = Night"]],
    "legend without a title": [
        *grid(),
        [],
        ["M = Morning"],
        ["E: Evening"],
        ["N", "Night"],
        ["AL", "Annual leave"],
    ],
    "legend under the days": [*grid(), [], ["", "", "M", "Morning"], ["", "", "N", "Night"]],
    "legend to the right": [
        [*HEADER, "", "Legend"],
        *([*row, "", "M", "Morning"] for row in NURSES),
    ],
    "remarks": [
        *grid(),
        [],
        ["Approved by", "J. Fern"],
        ["Swaps must be agreed with the nurse in charge"],
    ],
    "more columns": [
        ["No.", "Name", "Grade", "FTE", *DATES],
        *([n, row[0], "N", 0.8, *row[1:]] for n, row in enumerate(NURSES, 1)),
    ],
    "names in halves": [
        ["Surname", "First name", *DATES],
        *([*row[0].split()[::-1], *row[1:]] for row in NURSES),
    ],
    "totals between weeks": [
        [*row[:8], "Week" if row is HEADER else 5, *row[8:]] for row in (HEADER, *NURSES)
    ],
    "weeks stacked": [*(row[:8] for row in grid()), [], *([row[0], *row[8:]] for row in grid())],
    "on its side": list(zip(*grid(), strict=True)),
    "a row a shift": [
        ["Name", "Date", "Shift"],
        *(
            [name, date, code]
            for name, codes in CLEAN.items()
            for date, code in zip(DATES, codes, strict=True)
            if code
        ),
    ],
    "small letters and spaces": [
        HEADER,
        *(
            [f" {row[0]}\xa0".replace("n L", "n\xa0 L"), *(f" {c.lower()}\u200b" for c in row[1:])]
            for row in NURSES
        ),
    ],
    "all at once": shifted(
        [
            ["Rowan ward"],
            ["January 2027"],
            [],
            WEEKDAYS,
            with_totals(grid())[0],
            ["Seniors"],
            *with_totals(grid())[1:3],
            [],
            ["Juniors"],
            *with_totals(grid())[3:],
            *TOTALS,
            HEADER,
            [],
            ["Legend"],
            ["M", "Morning"],
        ]
    ),
}


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_reads_like_the_clean_file(layout, form):
    assert_clean(saved(LAYOUTS[layout], form))


@pytest.mark.parametrize("off", ["", " ", "-", "/", "O", "o", "OFF", "off", "–"])
def test_ways_to_write_a_day_off(off):
    assert_clean(saved(grid(off=off)))


def test_what_is_skipped_is_listed_and_a_nurse_without_shifts_is_kept():
    rows = [HEADER, ["Seniors"], *NURSES, ["Di Fern"], TOTALS[0]]
    details = assert_clean(saved(rows), rows=CLEAN | {"Di Fern": [""] * 14})
    assert details["skipped"] == [
        "A2: “Seniors” was taken for a heading",
        "A8: “Total” was taken for totals",
    ]
    assert details["notes"] == ["A7: Di Fern has no shift at all."]


def test_codes_are_kept_as_the_ward_writes_them():
    rows = [HEADER, ["Al", "7:00-14:00", "al", "Study day", *["M"] * 11], ["Bea", *["AL"] * 14]]
    assert read(saved(rows))["rows"]["Al"][:3] == ["7:00-14:00", "AL", "STUDY DAY"]


def test_shifts_that_are_numbers_are_not_totals():
    numbered = {
        name: [code and str("MEN".index(code) + 1) for code in codes]
        for name, codes in CLEAN.items()
    }
    body = ([name, *(code and int(code) for code in codes)] for name, codes in numbered.items())
    assert_clean(saved([HEADER, *body, *TOTALS[:2]], "xlsx"), rows=numbered)


@pytest.mark.parametrize("form", WORKBOOKS)
def test_merged_cells_formulas_and_several_sheets(form):
    rows = [
        [Merged("Rowan ward", 15)],
        HEADER,
        [Merged("Blue corridor", 15)],
        *NURSES[:3],
        ["May Day", Formula('="E"', "E"), "E", Merged("N", 2), "", *NURSES[3][5:]],
        ["Di Fern", Merged("AL", 14)],
        [Merged("Cy Elm", down=2), "M"],
        ["", "N"],
        ["Total", *[Formula("=COUNTA(B4:B7)", 3)] * 14],
    ]
    content = saved(rows, form, Notes=[["Read me first"]], Staff=[["Name", "FTE"], ["Ann Lee", 1]])
    more = {"Di Fern": ["AL"] * 14, "Cy Elm": ["M+N", *[""] * 13]}
    details = assert_clean(content, rows=CLEAN | more)
    assert "Only the sheet “Sheet1” was read, not “Staff”." in details["notes"]
    assert read(content, sheet=lambda _: "Staff")["kind"] == "staff"


@pytest.mark.parametrize("form", WORKBOOKS)
def test_other_scripts_leading_zeros_and_two_nurses_of_one_name(form):
    names = ["Ann Lee", "Ann Lee", "李, 美", "Ахмедова Зарина"]
    numbers = ["Staff no.", Padded(7, 4), "0008", "", 12]
    rows = [[number, *row] for number, row in zip(numbers, grid(names=names), strict=True)]
    keys = ["Ann Lee (0007)", "Ann Lee (0008)", *names[2:]]
    assert_clean(saved(rows, form), rows=dict(zip(keys, CLEAN.values(), strict=True)))
    assert list(read(saved(grid(names=names), form))["rows"])[:2] == [
        "Ann Lee (A2)",
        "Ann Lee (A3)",
    ]


def test_a_second_month_under_the_same_bare_days():
    def month(title, name):
        return [[title], ["Name", *range(1, 32)], [name, *"M" * 31]]

    dates = [dt.date(2027, 7, 1) + dt.timedelta(day) for day in range(62)]
    rows = {"Ann Lee": ["M"] * 31 + [""] * 31, "Bo Kay": [""] * 31 + ["M"] * 31}
    assert_clean(saved(month("July 2027", "Ann Lee") + month("August", "Bo Kay")), dates, rows)


@pytest.mark.parametrize(("last", "codes"), [(3, "NNNNM"), (1, "N...M")])
def test_a_row_for_several_days_or_for_a_night_that_ends_on_the_next(last, codes):
    rows = [["Name", "Date", "To", "Shift"], ["Ann", ISO[0], ISO[last], "N"]]
    content = saved([*rows, ["Ann", ISO[4], ISO[4], "M"]])
    assert_clean(content, DATES[:5], {"Ann": [code.strip(".") for code in codes]})


@pytest.mark.parametrize("names", [["Ann", "Bo", "Cy", "Di"], ["王芳", "李娜", "张伟", "刘洋"]])
def test_short_names_across_are_not_shifts(names):
    rows = [list(row) for row in zip(*grid(names=names), strict=True)]
    rows[0][0] = "Date"
    assert_clean(saved(rows), rows=dict(zip(names, CLEAN.values(), strict=True)))


def test_nurses_who_look_like_something_else_are_kept():
    more = {"Ward, Sue": [""] * 14, "Di Fern": ["1", "2", *[""] * 12], "Cy Elm": [""] * 14}
    rows = [*grid(), ["Subtotal", *[1] * 14], *([name, *codes] for name, codes in more.items())]
    assert_clean(saved(rows), rows=CLEAN | more)


def test_of_several_rosters_the_one_that_is_called_so_is_read():
    assert_clean(saved(grid(names="ABCD"), "xlsx", Old=grid(names="ABCD"), Rota=grid()))


def changed(row, column, value):
    rows = grid(ISO)
    rows[row][column] = value
    return rows


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Name", *ISO[:2]], ["Ann", "M", "E"]], "looks like a roster"),
        (grid([*ISO[:3], *ISO[:3], *ISO[:3], *ISO[:5]]), "do not follow one another"),
        ([HEADER], "no column of names"),
        (grid(["x"] * 14), "looks like a roster, but row 1 does not hold dates"),
        ([["apples", 3], ["pears", 4]], "no row or column of dates"),
    ],
)
def test_what_cannot_be_read_names_the_cell_and_the_cause(rows, message):
    assert message in refusal(saved(rows))


@pytest.mark.parametrize("form", WORKBOOKS)
def test_an_error_in_a_cell_is_no_day_off(form):
    assert (
        refusal(saved(changed(1, 3, Formula("=NA()", "#N/A")), form))
        == "Sheet “Sheet1”: D2 shows the error #N/A."
    )
