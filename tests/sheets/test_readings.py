"""Layouts that allow several readings, of which the most plausible is kept. Names are fictional."""

import datetime as dt
import json
from itertools import chain

import pytest

from roster_app.spreadsheets.layout import Layout
from tests.sheets.conftest import CLEAN, DATES, assert_clean, grid, read
from tests.sheets.test_messy_rosters import WORDED, WORDS, days_from, team, turned
from tests.support.sheets import Merged, saved
from wardroster.cli import main

HEADER, *NURSES = grid()
GRADES = ["Staff Nurse", "HCA", "Sister", "HCA"]


def stacked(*lines):
    """Several lines for each person. Each is a label from the name and grade, and cells by code."""
    return [
        ["", *DATES],
        *(
            [label(name, grade), *(cell(code) if code else "" for code in codes)]
            for (name, codes), grade in zip(CLEAN.items(), GRADES, strict=True)
            for label, cell in lines
        ),
    ]


GIVEN = (lambda name, _grade: name.split()[0], str)
SURNAME = (lambda name, _grade: name.split()[1], lambda _code: 7.5)
GRADE = (lambda _name, grade: grade, lambda _code: 1)
WHOLE = (lambda name, _grade: name, str)
SURE = {
    "first name over surname over grade": stacked(GIVEN, SURNAME, GRADE),
    "first name over surname": stacked(GIVEN, SURNAME),
    "name over grade": stacked(WHOLE, GRADE),
    "name over grade over team": stacked(WHOLE, GRADE, (lambda *_: "Rowan Wing", lambda _: 8)),
    "a tall empty line for events": [
        ["No", "Post", "", *DATES],
        ["", "", Merged("Ward Diary", down=2)],
        [],
        *([number, "RN", *row] for number, row in enumerate(NURSES, 1)),
    ],
    "the word for a year in the title": [["Grafik: styczeń rok 2027"], *grid(range(4, 18))],
    "the word for a year after the month": [["Jadual Januari tahun 2027"], *grid(range(4, 18))],
    "days counted back": [["January 2027"], *grid([-3, -2, -1, *range(7, 18)])],
    "weekdays that lead in": [["January 2027"], *grid(["Mon", "Tue", *range(6, 18)])],
}


@pytest.mark.parametrize("layout", SURE)
def test_a_layout_is_read_unaided(layout):
    assert assert_clean(saved(SURE[layout], "xlsx"))["doubts"] == []


def duties(write, names=None):
    """A line for each shift. `write` makes a cell of those who are on it."""
    called = dict(zip(CLEAN, names or CLEAN, strict=True))
    rows = [
        ["", *DATES],
        *(
            [WORDS[s].title(), *(write([called[n] for n in team(day, s)]) for day in range(14))]
            for s in "MEN"
        ),
    ]
    return rows, {called[name]: codes for name, codes in WORDED.items()}


@pytest.mark.parametrize("lay", [list, turned])
@pytest.mark.parametrize(
    ("sign", "names"),
    [
        (" ", ["陈小雨", "林海", "黄晓", "吴一凡"]),
        ("，", ["陈小雨", "林海", "黄晓", "吴一凡"]),
        (" ", ["김하늘", "이바다", "박구름", "최나무"]),
        (" ", ["Ann", "Zoë", "Bo", "Maya"]),
        (", ", ["Ann Lee", "Zoë Müller", "Bo Kay", "Maya Dunn"]),
        ("\n", ["Lee, Ann", "Müller, Lee", "Kay, Bo", "Dunn, Maya"]),
        ("\n", ["佐藤 花子", "鈴木 さくら", "高橋 ゆい", "田中 あおい"]),
    ],
)
def test_what_parts_the_names_in_a_cell_is_told_by_the_people_it_makes(sign, names, lay):
    rows, expected = duties(sign.join, names)
    assert assert_clean(saved(lay(rows)), rows=expected)["doubts"] == []


def test_names_that_always_come_in_the_same_pairs_are_doubted_and_can_be_parted():
    rows = [["Date", "Night"], *([d, ["陈雨 林海", "黄晓 吴凡"][d.day % 2]] for d in DATES)]
    assert "may be two" in str(read(saved(rows))["details"]["doubts"])
    parted = read(saved(rows), marks=lambda _: Layout(between="spaces"))
    assert (len(parted["rows"]), parted["details"]["doubts"]) == (4, [])


LETTERS = dict(zip(["A", "a", "O", "X"], CLEAN, strict=True))


@pytest.mark.parametrize("sign", ["/", "", ", "])
@pytest.mark.parametrize(
    "key",
    [
        [[f"{letter} = {name}" for letter, name in LETTERS.items()]],
        [[", ".join(f"{letter}: {name}" for letter, name in LETTERS.items())]],
        [[letter, name] for letter, name in LETTERS.items()],
        [list(chain(*((f"({letter}) {name}", "") for letter, name in LETTERS.items())))],
    ],
)
def test_letters_are_the_people_that_the_key_names(key, sign):
    rows, _expected = duties(sign.join, LETTERS)
    assert assert_clean(saved([*rows, [], *key]), rows=WORDED)["doubts"] == []


def test_letters_without_a_key_are_asked_about_and_can_be_named():
    posts = ["Counter 1", "Counter 2", "Checking desk"]
    rows = [["", *DATES], *([p, *("AbBO" * 5)[n : n + 14]] for n, p in enumerate(posts))]
    (doubt,) = read(saved(rows))["details"]["doubts"]
    assert "do not look like those of people: “Counter 1”" in doubt
    as_names = read(saved(rows), marks=lambda _: Layout(cells="names"))
    assert "letters that stand for people: “A”, “b” and “B”" in str(as_names["details"]["doubts"])
    people = dict(zip("AbBO", CLEAN, strict=True))
    named = read(saved(rows), marks=lambda _: Layout(people=people))
    assert (set(named["rows"]), named["details"]["doubts"]) == (set(CLEAN), [])


def test_a_key_to_the_shifts_names_no_people():
    key = [["M = Ranní"], ["E = Odpolední"], ["N = Noční"]]
    assert_clean(saved([*grid(), [], *key]))
    rows = dict(zip(["Ann", "Zoë", "Bo", "Maya"], CLEAN.values(), strict=True))
    assert_clean(saved([*grid(names=rows), [], *key]), rows=rows)


@pytest.mark.parametrize("headings", [["Päivä", "Nimi", "Vara"], ["Date", "Name", "Reserve"]])
def test_a_different_name_on_each_day_is_a_roster(headings):
    names = [f"{a} {b}" for a in ("Ann", "Bo", "Cy", "Di") for b in ("Lee", "Kay", "Elm", "Fir")]
    rows = [headings, *zip(DATES, names, strict=False)]
    expected = {n: ["DUTY" * (day == at) for day in range(14)] for at, n in enumerate(names[:14])}
    assert assert_clean(saved(rows), rows=expected)["doubts"] == []


@pytest.mark.parametrize(("month", "width"), [(1, 5), (4, 5), (6, 5), (3, 5), (1, 6)])
def test_a_calendar_of_working_weeks_with_its_month_in_the_files_name(month, width):
    first = dt.date(2027, month, 1)
    days = [d for d in days_from(first, 31) if d.month == month and d.weekday() < width]
    names, rows = list(CLEAN)[:3], [["", *(f"{date:%A}" for date in DATES[:width])]]
    for week in sorted({day.isocalendar().week % 53 for day in days}):
        own = {d.weekday(): d.day for d in days if d.isocalendar().week % 53 == week}
        rows.append(["", *(own.get(at, "") for at in range(width))])
        for turn, duty in enumerate(["First", "Second"]):
            rows.append(
                [duty, *(names[(own[a] + turn) % 3] if a in own else "" for a in range(width))]
            )
    found = read(saved(rows), file_name=f"rota {first:%Y-%m}")
    assert (found["dates"][0], found["dates"][-1]) == (str(days[0]), str(days[-1]))
    assert found["rows"][names[days[-1].day % 3]][-1] == "FIRST"
    assert set(found["rows"]) == set(names)


@pytest.mark.parametrize("title", ["January 2027", "Roster 4 January 2027 to 17 January 2027"])
def test_a_stale_row_of_weekdays_is_a_question(title):
    stale = [f"{date + dt.timedelta(2):%a}" for date in DATES]
    (doubt,) = assert_clean(saved([[title], ["", *stale], *grid(range(4, 18))]))["doubts"]
    assert "weekdays from B3 on do not fit the dates" in doubt


def test_a_repeated_staff_number_is_a_question_and_is_not_used():
    rows = [["ID", *HEADER], *([n, *row] for n, row in zip((7, 7, 8, 9), NURSES, strict=True))]
    details = assert_clean(saved(rows))
    assert "B2 and B3 both have the number 7" in str(details["doubts"])
    assert details["staff_numbers"] == {"Bo Kay": "8", "May Day": "9"}


@pytest.mark.parametrize("off", ["OFF", "-", "休", "Frei"])
def test_blanks_beside_written_days_off_are_doubted_and_can_be_a_shift(off):
    rows = [[cell if cell != "M" else "" for cell in row] for row in grid(off=off)]
    (doubt,) = read(saved(rows))["details"]["doubts"]
    assert "Blank cells were taken for days off" in doubt
    found = read(saved(rows), marks=lambda _: Layout(blank="M"))
    assert (found["rows"]["Ann Lee"][:4], found["details"]["doubts"]) == ([*"MMEE"], [])


def test_a_sheet_that_is_wrong_throughout_gets_one_doubt():
    names = [f"{first} Alder" for first in ("Ann", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal")]
    odd = [*grid(), *([name, f"Audit {n}", f"Visit {n}"] for n, name in enumerate(names))]
    (doubt,) = read(saved(odd))["details"]["doubts"]
    assert "The same goes for 7 more lines." in doubt or "too many different things" in doubt


@pytest.mark.parametrize("people", [["E1041", "E1042", "E1057"], [1041, 1042, 1057]])
@pytest.mark.parametrize("heading", ["Name", "Staff no"])
def test_a_staff_list_without_names_is_doubted(heading, people):
    rows = [[heading, "Grade"], *([person, "Band 5"] for person in people)]
    assert "No names were found" in str(read(saved(rows))["details"]["doubts"])


def test_the_command_takes_the_month_and_prints_json_with_the_flag_too(tmp_path, capsys):
    (path := tmp_path / "ward.csv").write_bytes(saved([["March 2026"], *grid(range(4, 18))]))
    assert main(["read-sheet", str(path), "--json", "--month", "2027-01"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["dates"][0], found["details"]["doubts"]) == ("2027-01-04", [])
