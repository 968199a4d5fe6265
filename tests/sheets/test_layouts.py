"""Pointing at a sheet, and finding that layout again in next month's file."""

import datetime as dt
import json

import pytest

from roster_app.spreadsheets.cell_kinds import cell_kinds
from roster_app.spreadsheets.corrections import Corrections, corrected
from roster_app.spreadsheets.detection import detect
from roster_app.spreadsheets.layout import Layout
from roster_app.spreadsheets.layout_json import area_of
from roster_app.spreadsheets.marking import mark, with_day_parts
from roster_app.spreadsheets.parsed import ParsedSheet, ReadOptions
from roster_app.spreadsheets.saved_layouts import SavedLayout, save
from roster_app.spreadsheets.table import column_letters
from solver.errors import InputError
from tests.sheets.conftest import CLEAN, DATES, ISO, TODAY, assert_clean, grid, read, refusal
from tests.sheets.test_messy_rosters import (
    SURE,
    TIMED,
    TIMES,
    WITH_NAMES,
    WITH_TIMES,
    WORDED,
    turned,
    wide,
)
from tests.sheets.test_rosters import LAYOUTS
from tests.support.sheets import Merged, in_roman, saved
from wardroster.cli import main

HEADER, *NURSES = grid()


class Pointing:
    """A user at the preview of one file."""

    def __init__(self, rows, form="csv", **options):
        self.content, self.options, self.marks = saved(rows, form), options, Layout()
        self.look()

    def look(self):
        self.parsed, self.error = ParsedSheet(), None
        try:
            detect(
                self.content,
                ReadOptions(TODAY, marks=lambda _: self.marks, **self.options),
                self.parsed,
            )
        except InputError as error:
            self.error = error
        return self

    def mark(self, action, cells):
        table = self.parsed.table
        self.marks = mark(table, self.marks, self.parsed.layout, action, area_of(cells, table))
        return self.look()

    def show(self, name, date, shift):
        table, shown = self.parsed.table, SavedLayout(self.parsed.layout)
        said = Corrections(shown=shown, action="example", example=(name, date, shift))
        self.marks = corrected(table, self.marks, said)
        return self.look()

    @property
    def rows(self):
        assert self.error is None
        return {row.person.name: row.codes for row in self.parsed.rows}

    def remembered(self):
        data = json.loads(json.dumps(save(self.marks, self.parsed).as_json()))
        return SavedLayout.from_json(data).marks_for


def roman(title, days, people, above=()):
    """Days in Roman numerals, which the detector does not know."""
    return [
        *above,
        [title],
        ["Buddy", "Who", *map(in_roman, range(1, days + 1)), "Sum"],
        *(["Some One", name, *(codes * 3)[:days], 20] for name, codes in people.items()),
        ["", "Student Pool", *"M" * days],
    ]


@pytest.mark.parametrize(
    ("days", "names", "pool", "lay"), [("C2:AD2", "B3", "B7", list), ("B3", "C2", "G2", turned)]
)
def test_a_sheet_is_rescued_by_pointing_and_next_months_needs_nothing(days, names, pool, lay):
    start = {} if lay is list else {"file_name": "February 2027"}
    user = Pointing(lay(roman("February 2027", 28, CLEAN)), **start)
    assert "does not hold dates" in str(user.error)
    user.mark("days", days).mark("names", names).mark("left-out", pool)
    assert (user.rows, user.parsed.doubts) == (
        {name: codes * 2 for name, codes in CLEAN.items()},
        {},
    )
    others = dict(zip(["Di Fern", "Cy Elm", "Ann Lee"], CLEAN.values(), strict=False))
    march = saved(lay(roman("March 2027", 31, others, above=[["Draft"]])))
    dates = [dt.date(2027, 3, day) for day in range(1, 32)]
    expected = {name: (codes * 3)[:31] for name, codes in others.items()}
    assert (
        assert_clean(march, dates, expected, marks=user.remembered(), file_name="March 2027")[
            "doubts"
        ]
        == []
    )
    assert_clean(saved(grid()), marks=user.remembered())


def across_or_down(rows, cells, is_turned):
    """A user at the sheet, and the cells, which are given as (row, column) of the unturned one."""
    places = [(column, row) if is_turned else (row, column) for row, column in cells]
    user = Pointing(turned(rows) if is_turned else rows, start=DATES[0])
    return user, [f"{column_letters(column)}{row + 1}" for row, column in places]


NUMERALS = [in_roman(day) for day in range(1, 15)]
BY_EXAMPLE = {
    "unknown days, and other names first": (
        [["Buddy", "Who", *NUMERALS], *(["Some One", *row] for row in NURSES)],
        [(2, 1), (0, 5), (2, 5)],
        CLEAN,
    ),
    "the shift above the name": (
        [HEADER, *(line for name, *codes in NURSES for line in (["", *codes], [name]))],
        [(2, 0), (0, 1), (1, 1)],
        CLEAN,
    ),
    "the shift under a line of rooms": (
        [
            HEADER,
            *(
                line
                for name, *codes in NURSES
                for line in ([name, *(code and "Bay" for code in codes)], ["", *codes])
            ),
        ],
        [(1, 0), (0, 2), (2, 2)],
        CLEAN,
    ),
    "names in the cells, under unknown days": (
        [
            ["Area", "", *NUMERALS],
            *(["Ward Seven", *row] for row in WITH_NAMES["a line for each duty"][1:]),
        ],
        [(1, 2), (0, 2), (1, 1)],
        WORDED,
    ),
}


@pytest.mark.parametrize("is_turned", [False, True], ids=["across", "down"])
@pytest.mark.parametrize("layout", BY_EXAMPLE)
def test_a_name_a_date_and_a_shift_are_enough(layout, is_turned):
    rows, cells, expected = BY_EXAMPLE[layout]
    user, addresses = across_or_down(rows, cells, is_turned)
    assert user.error or user.rows != expected or user.parsed.doubts
    assert (user.show(*addresses).rows, user.parsed.doubts) == (expected, {})


def test_an_example_needs_three_different_cells():
    with pytest.raises(InputError, match="three different cells"):
        Pointing(grid()).show("A2", "B1", "B1")


def test_leaving_out_a_merged_line_leaves_out_all_of_it():
    user = Pointing([HEADER, [Merged("Ward Diary", down=3)], [], [], *NURSES], form="xlsx")
    assert "Ward Diary" in user.rows
    assert user.mark("left-out", "A2").rows == CLEAN


def test_lines_are_marked_as_a_person_or_as_part_of_the_one_before():
    user = Pointing([HEADER, NURSES[0], ["Extra", "N"], ["ICU"], *NURSES[1:]])
    user.mark("continues", "3").mark("person", "A4")
    assert user.rows == CLEAN | {"Ann Lee": ["M+N", *CLEAN["Ann Lee"][1:]], "ICU": [""] * 14}
    assert user.parsed.doubts == {}


def test_the_extent_picks_one_of_two_tables():
    user = Pointing([*grid(names="ABCD"), [], *grid()]).mark("table", "A7:O11")
    assert (user.rows, user.parsed.doubts) == (CLEAN, {})
    assert list(Pointing(grid()).mark("table", "A3:H4").rows.values()) == [
        CLEAN["Zoë Müller"][:7],
        CLEAN["Bo Kay"][:7],
    ]


def test_a_column_is_left_out_of_the_days():
    rows = [[*row[:8], "M" * bool(at), *row[8:]] for at, row in enumerate(grid())]
    assert Pointing(rows).parsed.doubts
    user = Pointing(rows).mark("left-out", "I")
    assert (user.rows, user.parsed.doubts) == (CLEAN, {})


def test_weeks_without_dates_are_marked_one_by_one():
    rows = [
        ["", *"abcdefg"],
        *(row[:8] for row in NURSES),
        ["", *"hijklmn"],
        *([row[0], *row[8:]] for row in NURSES),
    ]
    assert (
        Pointing(rows, start=DATES[0]).mark("days", "B1:H1").mark("more-days", "B6:H6").rows
        == CLEAN
    )


def test_a_sheet_without_any_headings():
    assert Pointing(NURSES, start=DATES[0]).mark("days", "B1:O4").rows == CLEAN


def test_the_user_says_what_the_columns_of_a_day_hold():
    user = Pointing(wide(lambda date: (date, ""), [], lambda code: TIMES[code][::-1]))
    user.marks = with_day_parts(
        user.parsed.table, user.marks, user.parsed.layout, ("ignored", "code")
    )
    assert user.look().rows == {name: [code[:5] for code in codes] for name, codes in TIMED.items()}


def test_the_names_of_a_list_are_marked():
    user = Pointing([["Manager", "x"], ["Di Fern", "ann lee"], ["Cy Elm", "bo kay"]]).mark(
        "names", "B2:B3"
    )
    assert [row.person.name for row in user.parsed.staff] == ["ann lee", "bo kay"]
    found = read(
        saved([["Staff"], ["Manager", "x"], ["Di Fern", "jo ash"]]), marks=user.remembered()
    )
    assert [row["name"] for row in found["rows"]] == ["jo ash"]


def test_some_weeks_are_taken_out_of_a_sheet_that_is_too_long():
    dates = [DATES[0] + dt.timedelta(day) for day in range(-280, 140)]
    content = saved([["Name", *dates], *([name, *codes * 30] for name, codes in CLEAN.items())])
    assert "more than the limit of 366 days" in refusal(content)
    assert_clean(content, since=DATES[0], until=DATES[-1])


def test_each_cell_is_coloured_by_what_it_was_taken_for():
    parsed = Pointing(turned([*grid(), ["Total", *[3] * 14]])).parsed
    kinds = cell_kinds(parsed.table, parsed.layout)
    assert [kinds.get(place) for place in ((0, 0), (1, 0), (0, 1), (1, 1), (1, 5))] == [
        None,
        "day",
        "name",
        "shift",
        "left-out",
    ]


EVERY = {
    **LAYOUTS,
    **SURE,
    **WITH_TIMES,
    **WITH_NAMES,
    "staff": [["Staff"], ["Name", "FTE"], ["Ann Lee", 1], ["Total", 1]],
}


@pytest.mark.parametrize("layout", EVERY)
def test_a_printed_layout_reads_the_same_when_it_is_taken_back(layout):
    content = saved(EVERY[layout])
    found = read(content)
    again = read(content, marks=SavedLayout.from_json(found["details"]["sheet_layout"]).marks_for)
    assert (again["rows"], again.get("dates"), again["details"]["doubts"]) == (
        found["rows"],
        found.get("dates"),
        [],
    )


def test_the_command_takes_its_own_output_or_a_few_marks(tmp_path, capsys):
    sheet, printed = tmp_path / "ward.csv", tmp_path / "layout.json"
    sheet.write_bytes(saved(roman("Rowan", 14, CLEAN)))
    marks = json.dumps(
        {
            "blocks": [{"heading": 2, "days": "C:P"}],
            "columns": {"B": "name"},
            "lines": {"7": "left-out"},
        }
    )
    assert main(["read-sheet", str(sheet), "--layout", marks, "--start", ISO[0]]) == 0
    printed.write_text(capsys.readouterr().out)
    assert json.loads(printed.read_text())["rows"] == CLEAN
    sheet.write_bytes(saved(roman("February 2027", 28, CLEAN)))
    assert main(["read-sheet", str(sheet), "--layout", str(printed), "--to", "2027-02-14"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["rows"], found["dates"][0], found["details"]["doubts"]) == (
        CLEAN,
        "2027-02-01",
        [],
    )


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([], "is a JSON object"),
        ({"dayz": "across"}, "at “dayz”"),
        ({"columns": {"3": "name"}}, "where the letter of a column belongs"),
        ({"lines": {"1:9999999": "person"}}, "too large"),
        ({"table": "everything"}, "is not a cell or a range"),
    ],
)
def test_a_wrong_layout_is_refused_with_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        SavedLayout.from_json(data)
