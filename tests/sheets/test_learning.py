"""Learning a ward from rosters that follow known rules. Its people are fictional."""

import datetime as dt
import random
from dataclasses import replace
from itertools import pairwise

import pytest

from benchmarks import patterned_wards
from benchmarks.hidden_month import next_month
from roster_app.spreadsheets.detection import detect
from roster_app.spreadsheets.learning.codes import propose_codes
from roster_app.spreadsheets.learning.history import History
from roster_app.spreadsheets.learning.past import join_rosters
from roster_app.spreadsheets.learning.ward import learn, to_problem
from roster_app.spreadsheets.parsed import ParsedSheet, ReadOptions
from solver import solve
from solver.scoring import Model
from tests.sheets.conftest import TODAY
from tests.support.past_rosters import KEY, LINES, past_roster
from tests.support.sheets import saved

MONDAY = dt.date(2026, 10, 5)


def past_of(*sheets):
    found = [ParsedSheet() for _ in sheets]
    for rows, parsed in zip(sheets, found, strict=True):
        detect(saved(rows), ReadOptions(TODAY), parsed)
    return join_rosters(found)


def learnt(*sheets):
    past = past_of(*sheets)
    return learn(History(past, propose_codes(past)))


def of(ward, subject):
    return {p.text: p for p in ward.proposals if p.subject == subject}


def plain_sheet(lines, key=KEY):
    days = max(map(len, lines.values()))
    body = ([name, *(code.strip(".") for code in codes)] for name, codes in lines.items())
    return [["Name", *(MONDAY + dt.timedelta(day) for day in range(days))], *body, [], *key]


@pytest.fixture(scope="module")
def ward():
    return learnt(past_roster(MONDAY + dt.timedelta(28), 28), past_roster(MONDAY, 0))


def test_people_come_with_their_grades_and_shares(ward):
    people = list(of(ward, "people"))
    assert (people[0], people[-1]) == ("Bea Alder, Band 6, 100%", "Pia Hazel, Band 5, 50%")
    assert list(of(ward, "grades")) == ["Grades, from the highest: Band 6 and Band 5"]


def test_demand_is_by_weekday_and_by_grade(ward):
    demand = of(ward, "demand")
    assert "Night, every day: 2" in demand
    assert "Office, Thursday, Friday, Saturday and Sunday: nobody" in demand
    assert demand["Night: at least 1 of Band 6 or above"].evidence == "1 on each of 56 days."


def test_rules_are_shoulds_on_top_of_the_nearest_presets_musts(ward):
    rules = [
        {k: v for k, v in p.entry.items() if k != "weight"} for p in of(ward, "rules").values()
    ]
    assert {"rule": "consecutive_days_off", "least": 2} in rules
    assert {
        "Night is worked in blocks of 2 days",
        "After Late comes Night",
        "After Night come at least 3 days off",
    } <= set(of(ward, "sequences"))
    problem = to_problem(ward, [p for p in ward.proposals if p.is_advised], "Willow", 28)
    Model(problem)
    assert (len(ward.preset.shifts), problem.start) == (3, MONDAY + dt.timedelta(56))
    assert not any(p.entry.get("hard") for p in of(ward, "rules").values())
    assert "rest_hours" in {rule.rule for rule in problem.contracts[0].rules if rule.hard}


def test_rules_are_learnt_where_shifts_come_in_no_fixed_order():
    generator = random.Random(0)
    turns = ["EE.", "EL.", "LLL..", "E.", "EEL..", "NN..", "NNN..", "ENN..", "LNNN..."]
    ward = learnt(
        plain_sheet({name: "".join(generator.choices(turns, k=30))[:56] for name in LINES})
    )
    rules = [
        {k: v for k, v in p.entry.items() if k != "weight"} for p in of(ward, "rules").values()
    ]
    assert {"rule": "consecutive_shifts", "shift": "N", "least": 2} in rules
    assert {"rule": "succession", "first": ["L"], "then": ["E"]} in rules
    assert {"rule": "days_off_after_nights", "days": 2} in rules
    assert of(ward, "sequences") == {}


def learnt_pattern(name):
    ward = patterned_wards.WARDS[name]
    grid = patterned_wards.patterned_grid(ward)
    return learnt(patterned_wards.patterned_rows(ward, grid, range(56))), grid


@pytest.mark.parametrize(
    ("name", "sentences"),
    [
        ("day-night-off-off", {"After D comes N", "After N come at least 2 days off"}),
        ("24-hour-duty", {"V is worked one day at a time", "After V come at least 3 days off"}),
        (
            "weeks-of-nights",
            {"N is worked in blocks of 7 days", "A block of N begins on a Monday"},
        ),
    ],
)
def test_a_wards_sequences_are_proposed_as_sentences(name, sentences):
    assert sentences <= set(of(learnt_pattern(name)[0], "sequences"))


def test_the_next_roster_keeps_the_sequence_and_the_habit_of_someone_outside_it():
    ward, grid = learnt_pattern("day-night-off-off")
    assert "Nurse 17 works nearly only N" in of(ward, "habits")
    hidden = {name: cells[56:] for name, cells in grid.items()}
    roster = solve(next_month(ward, hidden), time_limit=600, threads=1, iterations=10).roster
    own = roster.pop("Nurse 17")
    after_days = [then for row in roster.values() for first, then in pairwise(row) if first == "D"]
    assert after_days.count("N") > 0.9 * len(after_days) > 50
    assert own.count("D") <= 2 < 8 <= own.count("N")


def test_no_rule_arrives_that_was_not_ticked(ward):
    ticked = [p for p in ward.proposals if p.subject in ("people", "demand")]
    problem = to_problem(ward, ticked, "Willow", 28)
    assert not any(owner.rules for owner in (*problem.contracts, *problem.nurses))


def test_a_must_that_the_rosters_seldom_break_starts_as_a_should():
    lines = dict.fromkeys(LINES, "EELL..." * 8) | {"Bea Alder": "EELLE.." + "EELL..." * 7}
    (rest,) = (
        p for p in learnt(plain_sheet(lines)).proposals if p.entry.get("rule") == "rest_hours"
    )
    assert (rest.is_advised, rest.entry["hard"]) == (True, False)
    assert rest.evidence == "Your rosters break this 1 time, so it starts as a should."


def test_a_must_that_the_rosters_break_starts_unticked():
    lines = dict.fromkeys(list(LINES)[:4], "LEELE.." * 4)
    (rest,) = (
        p for p in learnt(plain_sheet(lines)).proposals if p.entry.get("rule") == "rest_hours"
    )
    assert (rest.is_advised, rest.evidence) == (False, "Your rosters break this 32 times.")


def random_lines(generator, days):
    return {name: generator.choices("EELLNN...", k=days) for name in LINES}


def test_habits_are_found_among_rosters_of_chance():
    lines = random_lines(random.Random(1), 56)
    first, second, third, fourth, *_ = lines
    lines[first] = [code.replace("N", "E") for code in lines[first]]
    lines[second] = [code if code == "." else "N" for code in lines[second]]
    lines[third] = [
        "." if day % 7 == 2 else code.replace(".", "L") if day % 2 else code
        for day, code in enumerate(lines[third])
    ]
    lines[fourth] = "EELL..NN...EL." * 4
    assert list(of(learnt(plain_sheet(lines)), "habits")) == [
        f"{first} works no nights",
        f"{second} works only nights",
        f"{third} never works on a Wednesday",
        f"{fourth} works a rotation of 2 weeks: E E L L – – N N – – – E L –",
    ]


@pytest.mark.parametrize("days", [7, 14, 56])
def test_rosters_of_chance_show_less_than_one_rule_or_habit_each(days):
    wards = [learnt(plain_sheet(random_lines(random.Random(seed), days))) for seed in range(5)]
    assert sum(
        len(of(ward, subject)) for ward in wards for subject in ("rules", "sequences", "habits")
    ) < len(wards)


def test_days_of_absence_are_no_evidence():
    lines = random_lines(random.Random(2), 56)
    first, second, *_ = lines
    lines[first] = ["AL" if day % 7 == 2 else code for day, code in enumerate(lines[first])]
    lines[second] = [*"EELL.N.", *"EL.E.LL", *["AL"] * 42]
    ward = learnt(plain_sheet(lines))
    assert of(ward, "habits") == {}
    assert f"{second}, 100%" in of(ward, "people")


@pytest.mark.parametrize(
    "key",
    [
        [["Key"], ["X", "Twilight", "16:00", "00:30"], ["U", "Annual leave"]],
        [["X = Twilight 16:00-00:30, U = Annual leave"]],
        [["X: Twilight (4pm - 12:30am)"], ["U - Annual leave"]],
    ],
)
def test_codes_are_explained_by_the_key_and_the_rest_are_guessed_or_asked(key):
    lines = {
        "Ann Lee": [*"XXXUUQQQ", "7-15", "Z"],
        "Bo Kay": [*"NNN", "OFF", *["07:00-15:00"] * 4, "RD", "RD"],
    }
    codes = {code.text: code for code in propose_codes(past_of(plain_sheet(lines, key)))}
    assert {text: (code.kind, code.source) for text, code in codes.items()} == {
        "X": ("shift", "sheet"),
        "07:00-15:00": ("shift", "sheet"),
        "7-15": ("same", "sheet"),
        "N": ("shift", "usual"),
        "U": ("leave", "sheet"),
        "RD": ("off", "usual"),
        "Q": ("", "unknown"),
        "Z": ("ignored", "rare"),
    }
    assert (codes["X"].name, codes["X"].start, codes["X"].end) == (
        "Twilight",
        dt.time(16),
        dt.time(0, 30),
    )


def test_rosters_are_joined_by_name_and_tell_their_length():
    def month(number, days, *names):
        return [
            ["Name", *(dt.date(2026, number, day + 1) for day in range(days))],
            *([name, *"E" * days] for name in names),
        ]

    past = past_of(month(9, 30, "LEE, Ann", "Cy Elm"), month(10, 31, "Ann Lee", "Bo Kay"))
    assert [(row.person.name, row.codes.count("E")) for row in past.rows] == [
        ("Ann Lee", 61),
        ("Bo Kay", 31),
        ("Cy Elm", 30),
    ]
    assert (past.roster_days, past_of(past_roster(MONDAY, 0)).roster_days) == (None, 28)
    codes = [replace(code, break_minutes=30) for code in propose_codes(past)]
    ticked = [p.is_advised for p in learn(History(past, codes)).proposals if p.subject == "people"]
    assert ticked == [True, True, False]
