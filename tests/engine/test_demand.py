"""Demand by time of day and by grade, closures, tutors, and counting what is missing."""

import datetime as dt

import pytest

from solver import score
from solver.explain import Places, hours_by_team, shortages
from solver.problem import is_night_work
from solver.scoring import Model
from tests.support.wards import SHIFTS, cells, day, ward

LONG = {"id": "D", "start": "07:00", "end": "21:00"}
GRADES = ["assistant", "nurse", "charge"]


def model_and_grid(rows, nurses=None, **changes):
    staff = [{"id": f"P{n}"} | nurse for n, nurse in enumerate(nurses or [{}] * len(rows))]
    model = Model(ward(days=len(rows[0]), nurses=staff, **changes))
    return model, model.to_grid({f"P{n}": cells(row) for n, row in enumerate(rows)})


def open_shifts(model, grid):
    return Places(model, grid).open_shifts()


def missing_people(model, grid):
    return sum(shift.missing for shift in open_shifts(model, grid))


def broken(rows, nurses=None, **changes):
    model, grid = model_and_grid(rows, nurses, **changes)
    return score(model.problem, model.to_roster(grid)).hard_by_rule


@pytest.mark.parametrize(
    ("rows", "missing"), [("D.", []), ("ME", []), ("M.", [("E", 1)]), ("..", [("D", 1)])]
)
def test_an_early_and_a_late_stand_in_for_a_long_day(rows, missing):
    demand = [{"start": "07:00", "end": "21:00", "min": 1}]
    model, grid = model_and_grid(rows, shifts=[*SHIFTS, LONG], demand=demand)
    assert [(shift.shift, shift.missing) for shift in open_shifts(model, grid)] == missing
    assert missing_people(model, grid) == len(missing)


def test_the_small_hours_are_covered_by_the_night_before():
    demand = [{"start": "02:00", "end": "05:00", "dates": [day(1)], "min": 1}]
    assert [broken([row], demand=demand) for row in ("N.", ".N")] == [{}, {"cover": 1}]


def test_nobody_is_needed_when_the_ward_is_closed_or_the_shift_does_not_run():
    demand = [{"shift": "M", "min": 1}, {"shift": "M", "skill": "senior", "min": 1}]
    setting = {"closed": [day(0)], "holidays": [day(1)], "demand": demand}
    assert broken([".."], shifts=[SHIFTS[0] | {"not_on_holidays": True}], **setting) == {}
    assert broken([".."], **setting) == {"cover": 2}


def test_whoever_is_in_charge_is_one_of_those_missing_by_skill():
    demand = [
        {"shift": "M", "skill": "registered", "min": 3},
        {"shift": "M", "skill": "assistant", "min": 2},
        {"shift": "M", "role": "in charge", "min": 1},
    ]
    skills = [["registered", "in charge"], ["registered"], ["assistant", "in charge"]]
    model, grid = model_and_grid("...", [{"skills": own} for own in skills], demand=demand)
    assert missing_people(model, grid) == 5


def test_a_missing_person_is_counted_once():
    demand = [
        {"shift": "M", "min": 3},
        {"shift": "M", "grade": "nurse", "min": 2},
        {"shift": "M", "grade": "charge", "min": 1},
        {"shift": "Days", "min": 4},
    ]
    model, grid = model_and_grid(["."], grades=GRADES, demand=demand)
    assert missing_people(model, grid) == 4
    assert sorted((s.shift, s.grade or "", s.missing) for s in open_shifts(model, grid)) == [
        ("Days", "", 1),
        ("M", "", 1),
        ("M", "charge", 1),
        ("M", "nurse", 1),
    ]


def test_the_arithmetic_works_in_hours_and_by_grade():
    target = {"rule": "target_hours", "hours": 30, "most_overtime": 15, "weight": 1}
    model, _ = model_and_grid(
        ["." * 7] * 4,
        [{"grade": "charge"}, *[{"grade": "assistant"}] * 3],
        grades=GRADES,
        contracts=[{"id": "C", "rules": [target]}],
        demand=[{"shift": "M", "min": 2}, {"shift": "M", "grade": "nurse", "min": 1}],
    )
    assert [(t.team.grade, t.needed, t.available) for t in hours_by_team(model)] == [
        (None, 98, 120),
        ("nurse", 49, 30),
    ]
    assert shortages(model) == [
        "nurse or above: The roster needs 7 shifts of the nurses; they can work 6."
    ]


def test_any_one_of_several_tutors_will_do():
    pairs = [{"kind": "tutor", "nurse": "P0", "other": "P1", "others": ["P2"], "hard": True}]
    assert broken(["MMM", "M.E", ".M."], pairs=pairs) == {"tutorship": 1}


@pytest.mark.parametrize(("history", "extra"), [([], 1), (["A"], 2)])
def test_no_more_second_halves_on_the_first_day_than_nights_ran(history, extra):
    shifts = [
        {"id": "A", "start": "16:00", "end": "24:00", "continues_as": "B"},
        {"id": "B", "start": "00:00", "end": "08:00"},
    ]
    rows, nurses = ["B", "B", "B" if history else "."], [{}, {}, {"history": history}]
    demand = [{"shift": "A", "min": 1, "hard": False}]
    assert broken(rows, nurses, shifts=shifts, demand=demand) == {"both_halves": extra}


@pytest.mark.parametrize(
    ("start", "end", "is_night"), [(0, 8, True), (22, 6, True), (16, 1, False), (5, 13, False)]
)
def test_which_shifts_are_proposed_as_nights(start, end, is_night):
    assert is_night_work(dt.time(start), dt.time(end)) is is_night
