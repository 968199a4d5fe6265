"""What any head nurse would do unasked, and advice that is true of the people who are there."""

import pytest

from solver import score, solve
from solver.model.model import Model
from solver.model.warnings import problem_warnings
from tests.support.wards import cells, day, ward

DAY = {"id": "D", "start": "08:00", "end": "16:00"}
NIGHT = {"id": "N", "start": "22:00", "end": "06:00"}
EVEN = {"rule": "even_cover", "weight": 10}
HOURS = {"rule": "target_hours", "hours": 40, "for_days": 7, "weight": 10}


def must(kind, **values):
    return {"rule": kind, "hard": True, **values}


def share(of):
    return {"rule": "fair_share", "of": of, "rising": True, "weight": 10}


def team(nurses, *rules, **changes):
    own = [{}] * nurses if isinstance(nurses, int) else nurses
    staff = [{"id": f"P{number}"} | entry for number, entry in enumerate(own)]
    contracts = {} if "preset" in changes else {"contracts": [{"id": "C", "rules": list(rules)}]}
    return ward(nurses=staff, **contracts | changes)


def scored(problem, *rows):
    rows = (cells(row) if isinstance(row, str) else row for row in rows)
    return score(problem, {f"P{number}": row for number, row in enumerate(rows)})


def best(problem, **options):
    result = solve(problem, time_limit=600, iterations=20, threads=1, **options)
    assert not result.score.hard
    return list(result.roster.values())


def in_turn(line):
    return [line[first:] + line[:first] for first in range(len(line))]


@pytest.mark.parametrize(
    "amount",
    [
        must("days_off", least=2, most=2),
        must("shift_count", least=5, most=5),
        must("shift_count", least=4, most=5),
        must("hours", least=40, most=40, per="week"),
        {"rule": "days_off", "least": 2, "most": 2, "weight": 5},
        HOURS | {"hours": 43, "tolerance": 4},
    ],
)
def test_the_same_cover_on_every_day_is_even_however_the_work_is_stated(amount):
    problem = team(7, amount, EVEN, days=7, shifts=[DAY], demand=[{"shift": "D", "min": 2}])
    assert scored(problem, *in_turn("DDDDD..")).penalty == 0
    assert scored(problem, *["DDDDD.."] * 5, *["..DDDDD"] * 2).by_rule["even_cover"] > 0


def test_hours_that_are_spent_off_the_ward_are_not_spare():
    office = DAY | {"id": "O", "counts_as_cover": False}
    line = must("rotation", pattern=["O"] * 5 + ["off"] * 2, counted_from=day(0))
    staff, demand = [*[{}] * 7, *[{"rules": [line]}] * 3], [{"shift": "D", "min": 2}]
    problem = team(staff, HOURS, EVEN, days=7, shifts=[DAY, office], demand=demand)
    assert scored(problem, *in_turn("DDDDD.."), *["OOOOO.."] * 3).penalty == 0


@pytest.mark.parametrize(
    "limit", [must("weekend_count", most=1, in_weeks=2), must("consecutive_weekends", most=1)]
)
def test_nobody_is_charged_for_weekends_that_a_must_forbids(limit):
    rules = limit, HOURS | {"hours": 48}, share("weekends"), EVEN
    problem = team(2, *rules, shifts=[DAY], demand=[{"shift": "D", "min": 1}])
    assert scored(problem, "DDDDDDDDDDDD..", "DDDDD..DDDDDDD").penalty == 0


def test_being_on_call_is_shared_by_its_demand_and_not_by_hours():
    call = {"id": "C", "start": "16:00", "end": "08:00", "on_call": True}
    demand = [{"shift": "D", "min": 1}, {"shift": "C", "min": 1}]
    setting = {"days": 4, "shifts": [DAY, call], "shifts_per_day": 2, "demand": demand}
    problem = team(2, HOURS | {"hours": 56}, share("C"), **setting)
    assert scored(problem, ["D+C", "D+C", "D", "D"], ["D", "D", "D+C", "D+C"]).penalty == 0
    assert scored(problem, ["D+C", "D+C", "D+C", "D"], ["D", "D", "D", "D+C"]).penalty == 20


@pytest.mark.parametrize("rising", [True, False])
def test_whoever_works_only_nights_is_in_no_share_without_a_target_either(rising):
    only = [must("shift_count", shifts=["D"], most=0), must("shift_count", shifts=["N"], least=4)]
    demand = [{"shift": "D", "min": 1}, {"shift": "N", "min": 1}]
    setting = {"days": 6, "shifts": [DAY, NIGHT], "demand": demand}
    problem = team([{}, {}, {"rules": only}], share("nights") | {"rising": rising}, **setting)
    assert scored(problem, "DDD.ND", "...DDN", "NNNN..").cost == (0, 0, 0)
    assert scored(problem, "DDD.NN", "...DDD", "NNNN..").penalty == 20


def test_a_share_is_rounded_to_the_blocks_that_a_must_asks_for():
    blocks = must("consecutive_shifts", shift="N", least=4)
    demand = [
        {"shift": "D", "min": 0, "preferred": 1, "preferred_weight": 0},
        {"shift": "N", "min": 1},
    ]
    problem = team(4, blocks, share("nights"), days=8, shifts=[DAY, NIGHT], demand=demand)
    assert scored(problem, "NNNN....", "....NNNN", "." * 8, "." * 8).cost == (0, 0, 0)


def test_a_night_that_begins_at_midnight_is_warned_of():
    midnight = {"id": "N", "start": "00:00", "end": "08:00"}
    (warning,) = problem_warnings(Model(team(1, shifts=[DAY, midnight])))
    assert '"night": true' in warning
    assert problem_warnings(Model(team(1, shifts=[DAY, midnight | {"night": False}]))) == []


GRADES = {"grades": ["Assistant", "Nurse", "Sister"]}


@pytest.mark.parametrize("lowest", [{}, {"grade": "Assistant"}])
def test_a_higher_grade_in_a_lower_ones_place_is_named(lowest):
    staff = [{"grade": grade} for grade in ("Assistant", "Nurse", "Nurse", "Sister")]
    demand = [{"shift": "N", "min": 2} | lowest, {"shift": "N", "grade": "Nurse", "min": 1}]
    problem = team(staff, {"rule": "own_grade", "weight": 7}, days=2, demand=demand, **GRADES)
    (violation,) = scored(problem, "N.", ".N", ".N", "N.").violations
    assert (
        violation.sentence
        == "Night on Tue 5 Jan has 1 Assistant place that the grade does not fill"
    )


def test_two_nurses_and_two_assistants_are_just_that_every_night():
    staff = [*[{"grade": "Nurse"}] * 12, *[{"grade": "Assistant"}] * 10]
    needs = [("D", None, 5), ("D", "Nurse", 3), ("N", None, 4), ("N", "Nurse", 2)]
    demand = [{"shift": shift, "grade": grade, "min": least} for shift, grade, least in needs]
    rows = best(team(staff, preset="uk-long-days", demand=demand, **GRADES))
    nights = [
        [sum(row[d] == "N" for row in own) for d in range(14)] for own in (rows[:12], rows[12:])
    ]
    assert nights == [[2] * 14] * 2


def test_nobody_works_both_christmas_and_new_year():
    demand = [{"shift": "D", "min": 3}, {"shift": "N", "min": 2}]
    rows = best(team(14, preset="two-shifts", start="2026-12-21", demand=demand))
    assert not any(all(row[d] or row[d - 1] == "N" for d in (4, 11)) for row in rows)


def test_spare_shifts_leave_weekends_and_holidays_alone():
    demand = [{"shift": shift, "min": 1} for shift in "ELN"]
    rows = best(team(7, preset="three-shifts", demand=demand, holidays=[day(9)]))
    assert [sum(bool(row[d]) for row in rows) for d in (5, 6, 9, 12, 13)] == [3] * 5


def locked_off(days):
    return [{"nurse": "P0", "date": day(number), "shift": ""} for number in days]


@pytest.mark.parametrize(
    ("days", "hours"), [(range(7), 48), (range(7, 14), 48), (range(10), 32), ((5, 6, 12, 13), 80)]
)
def test_whoever_is_behind_after_locks_catches_up_by_the_step(days, hours):
    problem = team(1, HOURS | {"balance_step": 8}, shifts=[DAY], locks=locked_off(days))
    assert 8 * best(problem)[0].count("D") == hours


def test_unknown_days_owe_nothing_and_need_nobody():
    unknown = {"unknown_days": [day(number) for number in range(7)]}
    demand = [{"shift": "D", "weekdays": ["mon"], "min": 1}]
    problem = team(1, HOURS, must("shift_count", least=10), shifts=[DAY], demand=demand, **unknown)
    assert scored(problem, "." * 7 + "DDDDD..").cost == (0, 0, 0)


def test_staying_close_gives_a_starter_their_hours_and_leaves_the_rest():
    problem = team(3, HOURS, days=7, shifts=[DAY], demand=[{"shift": "D", "min": 1}])
    start = {"P0": cells("DDDDD.."), "P1": cells("...DDDD"), "P2": cells("D......")}
    one, other, starter = best(problem, start=start, stay_close="but_for_starters")
    assert (one, other, starter[0], starter.count("D")) == (start["P0"], start["P1"], "D", 5)


def test_christmas_leaves_people_for_a_new_year_in_the_next_roster():
    rules = {"rule": "festivals", "weight": 200}, HOURS | {"hours": 56, "weight": 1}
    setting = {"start": "2026-12-21", "days": 7, "demand": [{"shift": "D", "min": 1}]}
    result = solve(team(2, *rules, shifts=[DAY], **setting), time_limit=600, look_ahead=True)
    assert sorted(row[4] for row in result.roster.values()) == ["", "D"]
    assert (result.score.penalty, result.optimal) == (8, True)
