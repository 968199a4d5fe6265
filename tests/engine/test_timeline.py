"""A roster as a window on a working life: other wards, later days, changing terms and leave."""

import datetime as dt

import pytest

from solver import solve
from solver.explain.statements import statements_of
from solver.problem import TargetHours
from solver.scoring import Model, problem_warnings
from solver.variants.look_ahead import with_next_period
from tests.support.wards import MONDAY, SHIFTS, cells, day, score_row, ward

REST = {"rule": "rest_hours", "hours": 11, "hard": True}
FORTY = {"rule": "target_hours", "hours": 40, "for_days": 7, "weight": 1}
WORKING_WEEK = {"working_days": ["mon", "tue", "wed", "thu", "fri"]}


def elsewhere(*days, start="07:00", end="15:00", **more):
    return {"elsewhere": [{"date": day(n), "start": start, "end": end} | more for n in days]}


def nights(*days):
    return elsewhere(*days, start="20:00", end="08:00")


def leave(first, last, **more):
    return {"leave": [{"nurse": "Ann", "from": day(first), "to": day(last)} | more]}


def target(*rules, days=14, nurse=None, **changes):
    """In hours."""
    ann = {"id": "Ann", "rules": list(rules)} | (nurse or {})
    (context,) = Model(ward(days=days, nurses=[ann], **changes)).contexts
    return next(r for r in context.rules if isinstance(r, TargetHours)).target(context) / 3600


@pytest.mark.parametrize(
    ("rule", "row", "nurse", "units"),
    [
        (REST, "E..", elsewhere(1), 1),
        (REST, "M..", elsewhere(1), 0),
        (REST, "E", elsewhere(1), 1),
        (REST, "E", nights(-1), 1),
        (REST, "...", {"elsewhere": nights(0)["elsewhere"] + elsewhere(1)["elsewhere"]}, 0),
        (REST, "..N", {"following": ["M"]}, 1),
        (REST, "..N", {"following": ["N"]}, 0),
        ({"rule": "consecutive_days", "most": 3}, "M..M.", elsewhere(1, 2), 1),
        ({"rule": "consecutive_days", "most": 2}, ".....", elsewhere(1, 2, 3), 0),
        ({"rule": "consecutive_days", "most": 2}, "....M", elsewhere(1, 2, 3), 1),
        ({"rule": "consecutive_days", "most": 3}, ".MM", {"following": cells("MM.")}, 1),
        ({"rule": "consecutive_days", "most": 2}, "M..", {"following": cells("MMMM")}, 0),
        ({"rule": "consecutive_days", "least": 2}, "..M", {"following": cells(".")}, 1),
        ({"rule": "consecutive_days", "least": 2}, "..M", elsewhere(5), 0),
        ({"rule": "consecutive_days", "least": 2}, ".M.", {"part": 0}, 0),
        ({"rule": "consecutive_shifts", "shift": "N", "most": 2}, "..N", nights(0, 1), 1),
        ({"rule": "days_off_after_nights"}, "..N", {"following": cells(".M")}, 1),
        ({"rule": "hours", "most": 20}, "MM.", elsewhere(2, hours=7.5), 2),
        ({"rule": "hours", "most": 7}, "...", elsewhere(1, 2), 0),
        ({"rule": "shift_count", "most": 3, "per": "week"}, "MM", {"following": cells("MM")}, 1),
        ({"rule": "shift_count", "least": 4, "most": 4}, "MM.....", {"part": 0.5}, 0),
        (
            {"rule": "shift_count", "least": 4, "most": 4},
            "M......",
            {"part": 0.5} | elsewhere(3, 4, 5, 6),
            2,
        ),
        ({"rule": "weekend_count", "most": 1}, ".....M........", elsewhere(13), 1),
        ({"rule": "consecutive_weekends", "most": 1}, ".....M.", {"following": cells(".....M")}, 1),
        ({"rule": "complete_weekends"}, "......M", elsewhere(5), 0),
        ({"rule": "weekly_rest", "hours": 35}, "MMM.MMM", elsewhere(3) | {"history": ["M"]}, 1),
        ({"rule": "target_hours", "hours": 15}, "M..", elsewhere(2), 0),
        ({"rule": "target_hours", "hours": 99}, "M..", elsewhere(2) | {"due_hours": 15}, 8),
    ],
)
def test_rules_read_the_whole_timeline(rule, row, nurse, units):
    scored = score_row(row, rule | {"hard": True}, nurse=nurse)
    assert scored.hard_by_rule == ({rule["rule"]: units} if units else {})


def test_nobody_is_in_two_places_and_no_sentence_says_where():
    scored = score_row(".EM", REST, nurse=nights(1))
    assert scored.hard_by_rule == {"elsewhere": 2}
    assert scored.violations[0].sentence == "Ann works Evening on 5 Jan, while working elsewhere"
    (violation,) = score_row("E", REST, nurse=elsewhere(1)).violations
    assert violation.dates == (MONDAY,)
    assert violation.sentence.startswith("Ann has Evening, then a shift elsewhere, 4–5 Jan")


def test_a_shift_elsewhere_is_not_cover_here():
    scored = score_row(".", nurse=elsewhere(0, end="14:00"), demand=[{"shift": "M", "min": 1}])
    assert scored.hard_by_rule == {"cover": 1}


@pytest.mark.parametrize(("row", "broken"), [("C.", {}), ("CN", {}), ("CM", {"rest_hours": 1})])
def test_only_a_call_out_interrupts_the_rest_of_someone_on_call(row, broken):
    shifts = [*SHIFTS, {"id": "C", "start": "21:00", "end": "07:00", "on_call": True}]
    for date, start, end in ((0, "23:00", "01:00"), (1, "02:00", "04:00")):
        nurse = elsewhere(date, start=start, end=end, call_out=True)
        assert score_row(row, REST, nurse=nurse, shifts=shifts).hard_by_rule == broken


def test_look_ahead_asks_nothing_of_days_that_are_published():
    ann = {"id": "Ann", "rules": [{"rule": "consecutive_days", "most": 2, "hard": True}]}
    demand = [{"shift": "M", "min": 1}]
    problem = ward(days=2, nurses=[ann | {"following": ["", "M"]}], demand=demand)
    assert {cover.day for cover in with_next_period(Model(problem)).covers} == {0, 1}
    result = solve(problem, look_ahead=True, threads=1, time_limit=600)
    assert (result.roster, result.warnings) == ({"Ann": ["M", "M"]}, ())


@pytest.mark.parametrize(
    ("rule", "setting", "hours"),
    [
        ({"leave_day_hours": 8}, leave(0, 4), 40),
        ({"leave_day_hours": 8}, leave(0, 6), 40),
        ({"leave_day_hours": 8}, leave(-5, 1), 80),
        ({"leave_day_hours": 8}, leave(0, 4) | {"nurse": {"share": 0.5}}, 20),
        ({"leave_day_hours": 8} | WORKING_WEEK, leave(4, 7), 64),
        ({}, leave(0, 1, hours=12), 56),
        ({}, leave(0, 0, start="08:00", end="12:00"), 76),
        ({}, leave(0, 0, start="08:00", end="12:00", paid=False), 80),
        (WORKING_WEEK, {"holidays": [day(1), day(5)]}, 72),
        ({"balance_step": 8}, {"nurse": {"balance": {"hours": -500}}}, 88),
        ({"balance_step": 8}, {"nurse": {"balance": {"hours": 3}}}, 77),
        ({}, {"nurse": {"due_hours": 50, "balance": {"hours": 2}}} | leave(0, 4), 48),
        ({}, {"nurse": {"changes": [{"from": day(7), "share": 0.5}]}}, 60),
        ({}, {"nurse": {"part": 0.25}}, 20),
        ({"from": day(7)}, {}, 40),
    ],
)
def test_the_hours_that_are_due(rule, setting, hours):
    assert target(FORTY | rule, **setting) == hours


def test_successive_contract_hours_make_one_target():
    rules = FORTY | {"to": day(6)}, FORTY | {"hours": 30, "from": day(7)}
    assert target(*rules) == 70
    assert score_row("M" * 10 + "....", *rules).penalty == 0


def test_the_ledgers_arithmetic():
    rule = TargetHours(
        **FORTY | WORKING_WEEK, sunday_credit=50, night_credit=25, holiday_credit=100
    )
    sunday = MONDAY + dt.timedelta(6)
    assert [rule.due_on(MONDAY, False), rule.due_on(MONDAY, True), rule.due_on(sunday, False)] == [
        8,
        0,
        0,
    ]
    assert rule.extra_credit(8, sunday, False, True) == 6
    assert (
        score_row(
            "......N", FORTY | {"hours": 17.5, "sunday_credit": 50, "night_credit": 25}
        ).penalty
        == 0
    )


@pytest.mark.parametrize(
    "rule", [FORTY | {"hours": 35}, {"rule": "hours", "least": 35, "most": 35}]
)
def test_requested_paid_leave_counts_only_if_it_is_granted(rule):
    asked = {"nurse": "Ann", "date": day(2), "want": "off", "paid_leave": True, "weight": 0}
    penalties = [
        score_row(row, rule | {"weight": 1}, requests=[asked]).penalty
        for row in ("MMMMM..", "MM.MM..")
    ]
    assert penalties == [0, 2]


def test_leave_in_hours_fulfils_a_number_of_shifts():
    three = {"rule": "shift_count", "least": 3, "most": 3, "per": "week", "hard": True}
    shifts = [{"id": "D", "start": "07:00", "end": "19:00"}]
    assert score_row(".......", three, shifts=shifts, **leave(0, 2, hours=12)).hard == 0
    assert score_row("....D..", three, shifts=shifts, **leave(0, 0, hours=12)).hard == 1


@pytest.mark.parametrize(("row", "broken"), [(".M", 1), (".E", 0), ("N.", 1), (".N", 0)])
def test_part_of_a_day_is_kept_free_of_any_shift_that_overlaps(row, broken):
    times = {"start": "06:00", "end": "12:00"}
    assert score_row(row, **leave(1, 1, **times)).hard == broken
    request = {"nurse": "Ann", "weekdays": ["tue"], "want": "off", "hard": True} | times
    assert score_row(row, requests=[request]).hard == broken


def test_unpaid_leave_is_only_called_away():
    (violation,) = score_row("M", **leave(0, 0, paid=False)).violations
    (statement,) = statements_of(Model(ward(days=1, **leave(0, 0, paid=False))))
    assert "leave" not in violation.sentence + violation.title + statement.text


def test_skills_and_grades_change_on_their_day():
    nurse = {"grade": "5", "changes": [{"from": day(2), "skills": ["icu"], "grade": "7"}]}
    setting = {
        "shifts": [SHIFTS[0] | {"skills": ["icu"]}],
        "grades": ["5", "6", "7"],
        "demand": [{"shift": "M", "grade": "6", "min": 1}],
    }
    scored = score_row("MMM", nurse=nurse, **setting)
    assert scored.hard_by_rule == {"cover": 2, "required_skills": 2}


@pytest.mark.parametrize(
    ("own", "hard", "warnings"),
    [
        ({}, 0, 1),
        ({"in_addition": True}, 4, 0),
        ({"from": day(3), "to": day(4)}, 2, 1),
    ],
)
def test_a_personal_rule_stands_beside_the_contracts_or_replaces_it_for_its_dates(
    own, hard, warnings
):
    contracts = [{"id": "C", "rules": [{"rule": "consecutive_days", "most": 3, "hard": True}]}]
    rule = {"rule": "consecutive_days", "least": 2, "weight": 1} | own
    assert score_row("MMMMMMM", rule, contracts=contracts).hard == hard
    model = Model(ward(contracts=contracts, nurses=[{"id": "Ann", "rules": [rule]}]))
    assert len(problem_warnings(model)) == warnings


@pytest.mark.parametrize("typed", ["SENIOR", "senior.", "\uff53enior"])
def test_skills_that_differ_only_in_case_or_punctuation_get_a_warning(typed):
    problem = ward(
        nurses=[{"id": "Ann", "skills": [typed]}],
        demand=[{"shift": "M", "skill": "senior", "min": 1}],
    )
    (warning,) = problem_warnings(Model(problem))
    assert f"'senior' and '{typed}' differ only in case" in warning
