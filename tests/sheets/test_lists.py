"""Staff lists, and lists of leave and requests."""

import datetime as dt

import pytest

from tests.sheets.conftest import read, refusal
from tests.support.sheets import FORMATS, as_csv, saved

STAFF = [("Ann Lee", True, 1, ["ICU", "Triage"]), ("Bo Kay", False, 0.8, [])]


def staff(content):
    found = read(content)
    assert found["kind"] == "staff"
    return [(row["name"], row["senior"], row["share"], row["skills"]) for row in found["rows"]]


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Name", "Senior", "FTE", "Skills"],
            ["Ann Lee", "yes", 1, "ICU, Triage"],
            ["Bo Kay", "no", 0.8, ""],
        ],
        [
            ["Skills", "fte", "NURSE", "Senior?"],
            ["ICU; Triage", "1,0", "Ann Lee", "Y"],
            ["-", "0,8", "Bo Kay", "N"],
        ],
        [
            ["Employee", "Grade", "Hours", "ICU", "Triage"],
            ["Ann Lee", "Senior nurse", "100%", "x", True],
            ["Bo Kay", "junior", "80 %", "", False],
        ],
        [
            ["Employee", "Name", "Senior", "FTE (%)", "Skills"],
            ["E1", "Ann Lee", True, 100, "ICU/Triage"],
            ["E2", "Bo Kay", "", 80, ""],
        ],
        [
            ["Staff"],
            [],
            ["", "Surname", "First name", "WTE", "Skills"],
            ["", "Seniors"],
            ["", "Lee", "Ann", 1, "ICU\nTriage"],
            [],
            ["", "Juniors"],
            ["", "Kay", "Bo", 0.8],
            ["", "Total", "", 1.8],
        ],
        [
            ["First", "Last", "Grade", "FTE", "Skills"],
            ["Ann", "Lee", "Senior", 1, "ICU/Triage"],
            ["Bo", "Kay", "Non-senior", 0.8, "n/a"],
        ],
        [
            ["Name", "FTE", "Skills"],
            ["Seniors", 1],
            ["Ann Lee", 1, "ICU, Triage"],
            ["Juniors (Band 5)"],
            ["Bo Kay", 0.8],
        ],
    ],
    ids=range(7),
)
def test_columns_in_any_order_under_usual_names(rows, form):
    assert staff(saved(rows, form)) == STAFF


def test_commas_in_names_and_decimals_do_not_hide_the_semicolons():
    content = as_csv([["Name", "FTE"], ["Lee, Ann", "0,8"], ["Kay, Bo", "0,6"]], ";")
    assert [(name, share) for name, _, share, _ in staff(content)] == [
        ("Lee, Ann", 0.8),
        ("Kay, Bo", 0.6),
    ]


def test_a_surname_is_no_legend_or_total():
    content = b"Surname,First name,FTE\nKey,Sarah,1\nSum,Mei,1\nSum,,2\nKey\nFTE,Full time"
    assert [name for name, *_ in staff(content)] == ["Sarah Key", "Mei Sum"]


def test_a_name_with_nothing_beside_it_is_pointed_out():
    notes = read(b"Name,FTE\nAnn Lee,1\nBlue corridor\nBo Kay,1")["details"]["notes"]
    assert notes == ["A3: Blue corridor was taken for a nurse."]


@pytest.mark.parametrize("joined", ["14/03/98", "14.3.1998"])
def test_a_nurse_who_joined_in_the_last_century(joined):
    (row,) = read(saved([["Name", "FTE", "Start date"], ["Ann", 1, joined]]))["rows"]
    assert row["first_day"] == "1998-03-14"


def test_hours_grades_and_numbers_are_passed_on_as_they_are():
    (row,) = read(saved([["No", "Name", "Grade", "Hours"], ["007", "Ann", "Band 6", "37,5"]]))[
        "rows"
    ]
    assert (row["staff_number"], row["grade"], row["senior"], row["hours"]) == (
        "007",
        "Band 6",
        None,
        37.5,
    )


def leave(*rows, **options):
    found = read(saved([["Nurse", "From", "To", "Type", "Status"], *rows]), **options)
    assert found["kind"] == "leave"
    return [(row["first"], row["last"], row["code"]) for row in found["rows"]]


@pytest.mark.parametrize(
    "days",
    [
        (dt.date(2027, 1, 4), dt.date(2027, 1, 15)),
        ("4/1/27", "15/1/27"),
        ("1/4/2027", "1/15/2027"),
        ("04.01.2027", "15.01.2027"),
        ("4 Jan", "15th January"),
        (46391, 46402),
    ],
)
def test_dates_of_leave(days):
    rows = ["Ann", *days, "al", "Approved"], ["Bo", *days, "al", "Declined"]
    assert leave(*rows) == [("2027-01-04", "2027-01-15", "AL")]


@pytest.mark.parametrize(
    ("others", "kept"), [("x", "2027-01-04"), ("Approved 2/12", "2027-01-04"), ("No", "2027-01-05")]
)
def test_a_blank_status_is_a_no_only_beside_a_yes(others, kept):
    rows = ["Ann", "2027-01-04", "", "AL", others], ["Bo", "2027-01-05", "", "AL", ""]
    assert [first for first, *_ in leave(*rows)] == [kept]


@pytest.mark.parametrize(("heading", "value"), [("Days", 5), ("Return date", "2027-01-09")])
def test_other_ways_to_end_leave(heading, value):
    (row,) = read(saved([["Name", "Start", heading, "Type"], ["Ann", "2027-01-04", value, "AL"]]))[
        "rows"
    ]
    assert row["last"] == "2027-01-08"


@pytest.mark.parametrize(
    ("title", "day", "date"),
    [
        ("For the January 2027 roster", "28 Dec", "2026-12-28"),
        ("Leave 2027", "28 Dec", "2027-12-28"),
        ("January - December 2027", "4 Jan", "2027-01-04"),
        ("April 2026 - March 2027", "31 Mar", "2027-03-31"),
        ("Leave", "2 Aug", "2027-08-02"),
        ("Leave", "2 Nov", "2026-11-02"),
    ],
)
def test_the_year_of_leave(title, day, date):
    (row,) = read(saved([[title], ["Name", "Date", "Type"], ["January"], ["Ann", day, "AL"]]))[
        "rows"
    ]
    assert row["first"] == date


def test_leave_with_a_grade_is_no_staff_list_and_unused_columns_are_named():
    found = read(b"Name,Grade,Start,Finish\nAnn,Senior,2027-02-01,2027-02-05")
    assert (found["kind"], found["rows"][0]["last"]) == ("leave", "2027-02-05")
    assert found["details"]["notes"] == ["Not used: Column B: Grade."]


def test_an_order_that_no_date_settles_is_asked():
    row = ["Ann", "4/1/27", "", "off"]
    assert "B2: “4/1/27” could be 4 January or 1 April" in refusal(
        saved([["Name", "From", "To", "Type"], row])
    )
    assert leave(row, day_first=False) == [("2027-04-01", "2027-04-01", "OFF")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"Name,Date,Type\nAnn,4-8 Jan,AL", "B2: “4-8 Jan” is not a date"),
        (b"Name,FTE\nAnn,lots", "B2: “lots” is not a number"),
        (b"Name,FTE\nAnn,8", "B2: “8” is not a share"),
        (b"Name,Senior\nAnn,maybe", "B2: “maybe” is neither yes nor no"),
        (b"Name,FTE\nAnn,0,8", "C2: “8” is under no heading"),
        (b"Name,From,To\nAnn,2027-01-05,2027-01-04", "C2: “2027-01-04” is before the first day"),
        (b"Name,From,To\nAnn,2027-01-05,\nBo,soon,", "B3: “soon” is not a date"),
        (b"Name,From,To\nAnn,13/1/27,1/14/27\nBo,2/1/27,", "B3: “2/1/27” could be"),
    ],
)
def test_a_bad_cell_is_named(content, message):
    assert message in refusal(content)


def names_and_doubts(rows):
    found = read(saved(rows))
    return found["kind"], [row["name"] for row in found["rows"]], found["details"]["doubts"]


@pytest.mark.parametrize(
    "heading", ["Nama", "이름", "ФИО", "EmployeeName", "Name of the nurse", "Jina"]
)
def test_the_names_are_found_by_any_heading_or_by_what_they_are(heading):
    rows = [
        ["Ward list"],
        ["Kod", heading, "Oddział"],
        [7, "Ann Lee", "Rowan"],
        [9, "Bo Kay", "Rowan"],
    ]
    doubts = ["Column B: Jina has no known heading, and was read as “Name”."] * (heading == "Jina")
    assert names_and_doubts(rows) == ("staff", ["Ann Lee", "Bo Kay"], doubts)


def test_a_list_without_headings_keeps_its_first_row_and_is_doubted():
    kind, names, doubts = names_and_doubts(
        [[1, "Ann Lee", "RN"], [2, "Bo Kay", "RN"], [3, "Cy Elm", "EN"]]
    )
    assert (kind, names) == ("staff", ["Ann Lee", "Bo Kay", "Cy Elm"])
    assert doubts == ["Column B has no known heading, and was read as “Name”."]


def test_odd_rows_are_left_out_and_do_not_stop_a_list():
    rows = [["Name", "Grade", "FTE"], ["Ann Lee", "RN"], ["#REF!", "RN"], ["", "EN", 1], ["Bo Kay"]]
    assert names_and_doubts(rows) == (
        "staff",
        ["Ann Lee", "Bo Kay"],
        ["A4 has no name, so its row was left out."],
    )


def test_numbering_that_starts_again_is_no_staff_number_and_na_is_empty():
    rows = [
        ["No", "Name", "Grade", "FTE", "Start date"],
        [1, "Ann", "Band 6a", "n/a", "N/A"],
        [2, "Bo", "n/a", "１．０"],
        [1, "Cy", "EN"],
    ]
    found = [(r["staff_number"], r["grade"], r["share"]) for r in read(saved(rows))["rows"]]
    assert found == [("", "Band 6a", None), ("", "", 1), ("", "EN", None)]


@pytest.mark.parametrize("month", ["3.0", "03", "March"])
def test_a_date_in_three_columns(month):
    (row,) = read(
        saved([["Name", "Day", "Month", "Year", "Type"], ["Ann", "4.0", month, 2027, "AL"]])
    )["rows"]
    assert row["first"] == "2027-03-04"


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Name", "Date", "Start", "End"],
            ["Ann", "2027-01-04", "7:00", "15:00"],
            ["Ann", "2027-01-05", "21:00", "7:00"],
        ],
        [
            ["Name", "Start", "End"],
            ["Ann", "2027-01-04 07:00", "2027-01-04 15:00"],
            ["Ann", "2027-01-05 21:00", "2027-01-06 07:00"],
        ],
    ],
)
def test_a_row_for_each_shift_with_its_times(rows):
    assert read(saved(rows))["rows"] == {"Ann": ["07:00-15:00", "21:00-07:00"]}


@pytest.mark.parametrize("top", [[["Date", "Name", "Type"]], [["Leave 2027"], ["Date", "Name"]]])
def test_leave_on_days_that_follow_one_another_is_no_roster(top):
    body = [[dt.date(2027, 1, day), "Ann Lee", "AL"][: len(top[-1])] for day in range(4, 11)]
    assert read(saved([*top, *body]))["kind"] == "leave"


def test_a_second_list_beside_the_first_is_doubted_and_a_courtesy_title_is_no_grade():
    found = read(saved([["Title", "Name", "", "Name"], ["Ms", "Ann Lee", "", "Bo Kay"]]))
    assert [(row["name"], row["grade"]) for row in found["rows"]] == [("Ann Lee", "")]
    assert found["details"]["doubts"] == ["Column D: Name has names too, and was left out."]
