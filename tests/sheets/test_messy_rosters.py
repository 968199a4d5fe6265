"""Layouts of many kinds. Each is read rightly, and says so only if nothing is in doubt."""

import datetime as dt

import pytest

from tests.sheets.conftest import CLEAN, DATES, ISO, assert_clean, fortnight, grid, read
from tests.support.sheets import Filled, Merged, as_csv, saved

HEADER, *NURSES = grid()
TIMES = {"M": ("07:00", "15:00"), "E": ("14:30", "22:00"), "N": ("21:45", "07:15"), "": ("", "")}
TIMED = {name: ["-".join(TIMES[c]) if c else "" for c in codes] for name, codes in CLEAN.items()}
WORDS = {"M": "MORNING", "E": "EVENING", "N": "NIGHT", "": ""}
WORDED = {name: [WORDS[code] for code in codes] for name, codes in CLEAN.items()}


def turned(rows):
    width = max(map(len, rows))
    return [
        list(column)
        for column in zip(*([*row, *[""] * (width - len(row))] for row in rows), strict=True)
    ]


def each_day(cells_of):
    """Several cells for each day, from the day's number."""
    return [cell for day in range(14) for cell in cells_of(day)]


def wide(heading, subheadings, cells):
    """`cells` are made from a code."""
    return [
        ["", *each_day(lambda day: heading(DATES[day]))],
        *[["Name", *subheadings * 14]] * bool(subheadings),
        *(
            [name, *(cell for code in codes for cell in cells(code))]
            for name, codes in CLEAN.items()
        ),
    ]


def tall(labels, cells):
    """Several lines for each person, with the name on the first."""
    rows = [["Name", "", *DATES]]
    for name, codes in CLEAN.items():
        for at, label in enumerate(labels):
            rows.append([name * (not at), label, *(cells(code)[at] for code in codes)])
    return rows


def team(day, letter):
    return [name for name, codes in CLEAN.items() if codes[day] == letter]


def slot(day, letter, at):
    return [*team(day, letter), "", ""][at]


DUTIES = [
    ["", *DATES],
    *([WORDS[s].title(), *(" / ".join(team(d, s)) for d in range(14))] for s in "MEN"),
]
SLOTS = [
    ["Shift", *DATES],
    *(
        [WORDS[s].title() * (not at), *(slot(d, s, at) for d in range(14))]
        for s in "MEN"
        for at in (0, 1)
    ),
]

SURE = {
    "counts above the people": [
        HEADER,
        ["Beds open", *[20] * 14],
        ["Census", *range(30, 16, -1)],
        [],
        *NURSES,
    ],
    "counts in another language": [
        *grid(),
        *([word, *[1, 2] * 7] for word in ("Ranní", "Odpolední", "Noční", "Celkem", "Volno")),
    ],
    "open shifts after a gap": [*grid(), [], ["", "M", "", "N", "", "", "M"]],
    "a line for open shifts": [*grid(), ["Open shifts", "M", "", "N", "", "", "M"]],
    "errors outside the roster": [
        [*HEADER, "Hours"],
        *([*row, "#DIV/0!"] for row in NURSES),
        ["#REF!", *["#REF!"] * 14],
    ],
    "a second line of hours": tall(["Shift", "Hours"], lambda code: (code, code and 7.5)),
    "a column of hours in each day": wide(
        lambda date: (date, ""), ["Shift", "Hrs"], lambda code: (code, code and 8)
    ),
    "a code before its times": wide(
        lambda date: (date, "", ""), [], lambda code: (code, *TIMES[code])
    ),
    "an empty column after each day": wide(lambda date: (date, ""), [], lambda code: (code, "")),
    "a tick under each shift": wide(
        lambda date: (date, "", ""), list("MEN"), lambda code: ["x" * (code == s) for s in "MEN"]
    ),
    "weeks side by side, each in its own order": [
        [*a[:8], "", b[0], *b[8:]] for a, b in zip(grid(), [HEADER, *NURSES[::-1]], strict=True)
    ],
    "teams side by side": [
        [*a, "", *b] for a, b in zip([HEADER, *NURSES[:2]], [HEADER, *NURSES[2:]], strict=True)
    ],
    "names on the right": [[*row[1:], row[0]] for row in [["", *DATES], *NURSES]],
    "unknown headings": [
        ["Č.", "Úvazek", "Pracovník", *DATES],
        *([n, 0.5, *row] for n, row in enumerate(NURSES, 1)),
    ],
    "a line of events under the dates": [
        HEADER,
        ["Events", "", "Audit", "", "", "Fire drill"],
        *NURSES,
    ],
    "holidays under the dates": [HEADER, ["", "", "", "PH"], *NURSES],
    "a line of notes at the end": [*grid(), [], ["Meetings", "", "Audit", "", "", "Fire drill"]],
    "totals of each shift": [[*HEADER, "M", "E", "N"], *([*row, 4, 3, 2] for row in NURSES)],
    "week numbers above": [["Week", 1, *[""] * 6, 2], *grid()],
    "a date in the corner": [[dt.date(2027, 1, 1), *DATES], *NURSES],
    "the day before in the corner": [[dt.date(2027, 1, 3), *DATES], *NURSES],
    "escaped line ends": [HEADER, *([f"{row[0]}_x000D_", *row[1:]] for row in NURSES)],
    "figures with a decimal point": [["January 2027"], *grid([f"{day}.0" for day in range(4, 18)])],
    "a telephone number under each name": [
        HEADER,
        *(line for at, row in enumerate(NURSES) for line in (row, [f"0123 45{at}"])),
    ],
    "requests under each name": [
        HEADER,
        *(line for row in NURSES for line in (row, ["(requests)", "", "x"])),
    ],
    "jobs before the names": [
        ["", "", *DATES],
        *(
            [job, *row]
            for job, row in zip(
                ("Ward Manager", "Deputy Manager", "Staff Nurse", "Nursing Associate"),
                NURSES,
                strict=True,
            )
        ),
    ],
    "names in two columns without headings": [
        ["", "", *DATES],
        *([*row[0].split(), *row[1:]] for row in NURSES),
    ],
    "a second week further to the right": [
        *(row[:8] for row in grid()),
        [],
        *(["", row[0], *row[8:]] for row in grid()),
    ],
    "a line of ticks for each shift": [
        ["Name", "Shift", *DATES],
        *(
            [row[0] * (s == "M"), s, *("x" * (code == s) for code in row[1:])]
            for row in NURSES
            for s in "MEN"
        ),
    ],
    "a side table": [
        [*row, "", *more]
        for row, more in zip(grid(), [("Post", "Name"), *enumerate(CLEAN, 1)], strict=True)
    ],
}


@pytest.mark.parametrize("is_turned", [False, True], ids=["across", "down"])
@pytest.mark.parametrize("layout", SURE)
def test_a_layout_is_read_without_a_doubt(layout, is_turned):
    rows = turned(SURE[layout]) if is_turned else SURE[layout]
    assert assert_clean(saved(rows))["doubts"] == []


WITH_TIMES = {
    "start and end": wide(lambda date: (date, ""), ["In", "Out"], TIMES.get),
    "without headings": wide(
        lambda date: (date, "", ""), [], lambda code: (*TIMES[code], code and 7.5)
    ),
    "a place first": wide(
        lambda date: ("", date, ""),
        ["", "von", "bis"],
        lambda code: (code and "Rowan", *TIMES[code]),
    ),
    "as numbers": wide(
        lambda date: (date, ""), [], lambda code: [t.replace(":", "") for t in TIMES[code]]
    ),
    "on two lines": tall(["", ""], TIMES.get),
    "on three lines": tall(["Start", "Finish", "Hours"], lambda code: (*TIMES[code], code and 8)),
}


@pytest.mark.parametrize("is_turned", [False, True], ids=["across", "down"])
@pytest.mark.parametrize("layout", WITH_TIMES)
def test_times_in_several_cells_make_one_code(layout, is_turned):
    rows = turned(WITH_TIMES[layout]) if is_turned else WITH_TIMES[layout]
    assert assert_clean(saved(rows), rows=TIMED)["doubts"] == []


WITH_NAMES = {
    "a line for each duty": DUTIES,
    "a line for each place in a duty": SLOTS,
    "weeks stacked": [*(row[:8] for row in SLOTS), [], *([row[0], *row[8:]] for row in SLOTS)],
    "a column for each shift of a day": [
        ["", *each_day(lambda day: (DATES[day], "", ""))],
        ["", *["Morning", "Evening", "Night"] * 14],
        *(
            [at + 1, *each_day(lambda day, at=at: [slot(day, s, at) for s in "MEN"])]
            for at in (0, 1)
        ),
    ],
    "a calendar with the duty in each cell": [
        row
        for week in (range(7), range(7, 14))
        for row in (
            [DATES[day] for day in week],
            [
                "\n".join(f"{WORDS[s]}: {name}" for s in "MEN" for name in team(day, s))
                for day in week
            ],
        )
    ],
    "remarks and telephone numbers": [
        [
            cell.replace("Ann Lee", "Ann Lee (in charge)").replace("Bo Kay", "Bo Kay 0123 456")
            if isinstance(cell, str)
            else cell
            for cell in row
        ]
        for row in DUTIES
    ],
}


@pytest.mark.parametrize("is_turned", [False, True], ids=["across", "down"])
@pytest.mark.parametrize("layout", WITH_NAMES)
def test_names_in_the_cells(layout, is_turned):
    rows = turned(WITH_NAMES[layout]) if is_turned else WITH_NAMES[layout]
    assert assert_clean(saved(rows), rows=WORDED)["doubts"] == []


def test_numbered_people_are_names_and_joined_duties_are_not():
    rows = [["", *DATES], ["Day", *["Nurse 1", "Nurse 2"] * 7], ["Night", *["Nurse 3"] * 14]]
    assert list(read(saved(rows))["rows"]) == ["Nurse 1", "Nurse 3", "Nurse 2"]
    rows = [["", *DATES], *([name, *["R2+ward", "D3+clinic"] * 7] for name in CLEAN)]
    assert list(read(saved(rows))["rows"]) == list(CLEAN)


def test_words_for_shifts_are_not_names():
    said = {"M": "Ranní", "E": "Odpolední", "N": "Noční", "": ""}
    rows = [HEADER, *([name, *map(said.get, codes)] for name, codes in CLEAN.items())]
    assert_clean(saved(rows), rows={row[0]: [code.upper() for code in row[1:]] for row in rows[1:]})


def test_one_duty_without_headings():
    names = list(CLEAN) * 4
    rows = [["Jan 2027"], *([date.day, name] for date, name in zip(DATES, names, strict=False))]
    expected = {
        name: ["DUTY" * (day % 4 == at) for day in range(14)] for at, name in enumerate(CLEAN)
    }
    assert_clean(saved(rows), rows=expected)


def test_a_second_line_without_a_name_joins_the_first():
    rows = [HEADER, NURSES[0], ["", "N", "", "", "", "E"], *NURSES[1:]]
    expected = CLEAN | {"Ann Lee": ["M+N", *"MEEE", *CLEAN["Ann Lee"][5:]]}
    assert assert_clean(saved(rows), rows=expected)["doubts"] == [
        "A3: this line was joined to the shifts of Ann Lee."
    ]


def test_a_ward_that_is_closed_at_weekends():
    rows = [[cell for at, cell in enumerate(row) if at not in (6, 7, 13, 14)] for row in grid()]
    expected = {name: [*codes[:5], "", "", *codes[7:12]] for name, codes in CLEAN.items()}
    assert assert_clean(saved(rows), DATES[:12], expected)["doubts"] == []


def test_numbered_totals_and_unused_days_after_the_months_end():
    dates = fortnight(dt.date(2027, 1, 18))
    rows = [["January 2027"], ["Name", *range(18, 32), 1, 2], *([*row, 5, 4] for row in NURSES)]
    assert_clean(saved(rows), dates)
    february = [dt.date(2027, 2, day) for day in range(1, 29)]
    rows = [["February 2027"], ["Name", *range(1, 32)], *([*row, *row[1:]] for row in NURSES)]
    assert_clean(saved(rows), february, {name: codes * 2 for name, codes in CLEAN.items()})


@pytest.mark.parametrize(
    ("title", "day", "weekdays"),
    [
        ("Jadual Januari 2027", "{}", "Isn Sel Rab Kha Jum Sab Ahd"),
        ("График на январь 2027 г.", "{}", "пн вт ср чт пт сб вс"),
        ("Grafik styczeń 2027", "{}", "pon wt śr czw pt sob niedz"),
        ("Escala de janeiro de 2027", "{}", "S T Q Q S S D"),
        ("Turni gennaio 2027", "{}", "L M M G V S D"),
        ("2027년 1월 근무표", "{}일", "월 화 수 목 금 토 일"),
        ("令和9年1月 勤務表", "{}日", "月 火 水 木 金 土 日"),
        ("排班表", "2027年1月{}日", "周一 周二 周三 周四 周五 周六 周日"),
        ("Lịch trực tháng 1 năm 2027", "{}", "T2 T3 T4 T5 T6 T7 CN"),
        ("ตารางเวร มกราคม 2570", "{}", "จ อ พ พฤ ศ ส อา"),
        ("Nöbet listesi", "{} Ocak 2027", "Pzt Sal Çar Per Cum Cmt Paz"),
    ],
)
def test_months_and_weekdays_in_any_language(title, day, weekdays):
    header, *nurses = grid([day.format(date.day) for date in DATES])
    details = assert_clean(saved([[title], header, ["", *weekdays.split() * 2], *nurses]))
    assert (details["doubts"], details["skipped"]) == ([], [])


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Иванова Анна", "Петров Олег", "Сидорова Яна", "Ким Юлия"]),
        ("koi8_r", ["Иванова Анна", "Петров Олег", "Сидорова Яна", "Ким Юлия"]),
        ("cp1250", ["Łucja Żak", "Paweł Wąs", "Ewa Śliwa", "Jan Król"]),
        ("cp949", ["김민지", "이서연", "박지훈", "최유나"]),
        ("gbk", ["王芳", "李娜", "张伟", "刘洋"]),
        ("big5", ["陳怡君", "林雅婷", "黃志明", "張淑芬"]),
        ("shift_jis", ["佐藤 花子", "鈴木 太郎", "高橋 さくら", "田中 ゆい"]),
        ("cp1252", ["Zoë Müller", "José Peña", "Françoise Bœuf", "Åsa Öst"]),
    ],
)
def test_a_legacy_encoding_is_found_and_can_be_changed(encoding, names):
    content = as_csv(grid(names=names), ";", encoding)
    details = assert_clean(content, rows=dict(zip(names, CLEAN.values(), strict=True)))
    assert "is not UTF-8" in str(details["notes"] + details["doubts"])
    assert list(read(content, encoding="cp850")["rows"]) != names


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_colours_alone_are_codes(form):
    colours = {"M": "#FFFF00", "E": "#00FF00", "N": "#0000FF"}
    body = [
        [name, *(code and Filled(colours[code]) for code in codes)] for name, codes in CLEAN.items()
    ]
    legend = [[Filled(colours["N"]), "Night"]]
    expected = {
        name: [{**colours, "N": "NIGHT"}.get(code, "") for code in codes]
        for name, codes in CLEAN.items()
    }
    assert (
        len(assert_clean(saved([HEADER, *body, [], *legend], form), rows=expected)["doubts"]) == 3
    )


def test_leave_by_colour_is_a_code_and_shaded_weekends_are_not():
    def cell(day, code):
        return Filled("#99CCFF", code) if day % 7 > 4 else code

    body = [[name, *map(cell, range(14), codes)] for name, codes in CLEAN.items()]
    assert assert_clean(saved([HEADER, *body], "xlsx"))["doubts"] == []
    body[1][1:3] = [Filled("#FF0000")] * 2
    expected = CLEAN | {"Zoë Müller": ["#FF0000"] * 2 + CLEAN["Zoë Müller"][2:]}
    assert_clean(saved([HEADER, *body], "xlsx"), rows=expected)


def test_a_date_merged_over_its_times():
    rows = wide(
        lambda date: ("", Merged(f"{date:%a %d %b %Y}", 2), ""),
        ["", "Start", "End"],
        lambda code: (code and "Ward", *TIMES[code]),
    )
    assert_clean(saved(rows, "xlsx"), rows=TIMED)


DOCTORS = ["Dr Okafor", "Dr Singh", "Dr Tan"]


def in_turn(days, each=1, code="DUTY"):
    return {
        name: [code * (day // each % 3 == at) for day in range(days)]
        for at, name in enumerate(DOCTORS)
    }


def days_from(first, count):
    return [first + dt.timedelta(day) for day in range(count)]


def test_a_line_for_each_week():
    mondays = days_from(DATES[0], 21)[::7]
    rows = [["Week commencing", "Consultant"], *zip(mondays, DOCTORS, strict=True)]
    details = assert_clean(saved(rows), days_from(DATES[0], 21), in_turn(21, 7, "CONSULTANT"))
    assert "a week apart" in str(details["doubts"])
    rows = [
        ["W/C", *(f"{date:%a}" for date in DATES[:7])],
        *([monday, *(DOCTORS * 3)[at : at + 7]] for at, monday in enumerate(mondays)),
    ]
    assert assert_clean(saved(rows), days_from(DATES[0], 21), in_turn(21))["doubts"] == []


def test_a_calendar_whose_first_week_is_short():
    cells = [*[("", "")] * 4, *((day + 1, DOCTORS[day % 3]) for day in range(31))]
    weeks = [
        line for week in range(5) for line in zip(*cells[7 * week : 7 * week + 7], strict=True)
    ]
    rows = [["January 2027"], [f"{date:%a}" for date in DATES[:7]], *weeks]
    assert_clean(saved(rows), days_from(dt.date(2027, 1, 1), 31), in_turn(31))


def test_ditto_marks_repeat_the_name_above():
    rows = [
        ["Date", "Night"],
        *([DATES[day], '"' if day % 3 else DOCTORS[day // 3]] for day in range(9)),
    ]
    assert_clean(saved(rows), DATES[:9], in_turn(9, 3, "NIGHT"))


def test_months_that_do_not_follow_one_another():
    rows = [
        line
        for title in ("January 2027", "March 2027")
        for line in ([title], ["Name", *range(1, 32)], ["Ann Lee", *"M" * 31])
    ]
    details = assert_clean(
        saved(rows),
        days_from(dt.date(2027, 1, 1), 90),
        {"Ann Lee": [*"M" * 31, *[""] * 28, *"M" * 31]},
    )
    assert "jump over 28 days" in str(details["doubts"])


def changed(row, column, value):
    rows = grid(ISO)
    rows[row][column] = value
    return rows


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        (changed(0, 6, "2027-01-19"), "G1: “2027-01-19” does not go on with the dates"),
        (changed(0, 6, ""), "G1 has no date, and was taken for Sat, 9 Jan 2027"),
        (changed(0, 14, "17 Jna"), "O1: “17 Jna” does not go on with the dates"),
        (changed(0, 1, "2027-02-24"), "B1: “2027-02-24” does not go on with the dates"),
        ([["March 2027"], *grid()], "the title says otherwise"),
        ([["", *(f"{date:%a}" for date in DATES[1:]), "Mon"], *grid()], "do not fit the dates"),
        ([NURSES[0], *grid()], "The line of B1 was left out"),
        ([*grid(), [], ["Actual"], *NURSES], "The line of B8 was left out"),
        ([[*row, "M" if at else "?"] for at, row in enumerate(grid())], "P2: “M” is under no day"),
    ],
)
def test_a_slip_is_read_rightly_and_put_to_the_user(rows, doubt):
    assert doubt in str(assert_clean(saved(rows))["doubts"])


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        (
            [*grid(), ["Di Fern", 1, 2, "", 1]],
            "“Di Fern” was taken for a person, but has only numbers",
        ),
        ([HEADER, ["Di Fern", "Audit", "Visit"], *NURSES], "has cells unlike everyone else's"),
        (
            [*grid(), ["Night cover", *"NNNN"]],
            "“Night cover” was taken for a person, but does not look",
        ),
        (
            grid(names=["Ward cover", "On call", "Clinic", "Theatre 1"]),
            "letters that stand for people: “M”, “N” and “E”",
        ),
        (
            [HEADER, *([duty, *WORDED["Bo Kay"]] for duty in ("Ward cover", "On call", "Clinic"))],
            "The names look like duties",
        ),
        (grid(names=[11, 25, 37, 48]), "No names were found"),
        (grid(names=["Ann Lee", "Ann Lee", "Bo", "Cy"]), "“Ann Lee” has several lines"),
        ([*grid(), ["Name", ISO[0]], ["Ann Lee", "M"]], "“Ann Lee” has several lines"),
        ([["Jan 2027"], ["Name", *range(4, 10), 11], ["Ann", *"MMEMEMN"]], "jump over 10 Jan"),
        ([["", *DATES[:3]], ["Ali", "Pusat", "Wad"], ["Mei", "Wad", "Pusat"]], "but may be"),
        (
            [["", "", *DATES], *([f"Tutor {row[0]}", *row] for row in NURSES)],
            "The names were taken from",
        ),
        (changed(2, 0, ""), "The line of D3 was left out"),
        ([row[:6] + row[7:] for row in grid()], "The dates jump over 9 Jan 2027"),
        ([["4 Jan – 17 Jan 2027"], *grid(range(1, 15))], "the title says otherwise"),
        (grid([f"{date:%a %d %b}" for date in fortnight(dt.date(2025, 1, 6))]), "year open"),
        ([HEADER, *([name] for name in CLEAN)], "no shift at all"),
        ([HEADER, ["Blue Corridor"], *NURSES], "rather than a heading"),
        ([*DUTIES, ["Bleep", "Ann Lee (swap with Bo Kay)"]], "the remark in brackets was ignored"),
        ([*DUTIES, ["Bleep", "Ann Lee Till Noon"]], "does not look like a name"),
    ],
)
def test_what_may_be_misread_is_doubted(rows, doubt):
    assert doubt in str(read(saved(rows))["details"]["doubts"])
