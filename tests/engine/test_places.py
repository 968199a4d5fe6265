"""Places agree with the plain scorer, and one absence opens one place."""

import random

import pytest

from solver.explain import Places
from solver.problem import Duty
from solver.scoring import Model, score_grid
from tests.support.random_wards import random_grid, random_ward
from tests.support.wards import SHIFTS, ward

GRADES = ["assistant", "nurse", "sister"]
LONG = {"id": "D", "start": "07:00", "end": "21:00", "group": "Days"}


@pytest.mark.parametrize("seed", range(40))
def test_a_day_has_something_unmet_just_if_the_scorer_finds_it_short(seed):
    model = Model(random_ward(seed))
    grid = random_grid(model, seed)
    violations = score_grid(model, grid).violations
    short = {model.period.day(v.dates[0]) for v in violations if v.is_shortfall and v.hard}
    assert {shift.day for shift in Places(model, grid, musts_only=True).unmet()} == short


def just_covered(seed):
    """A day on which random, overlapping rows of demand are each met exactly."""
    r = random.Random(seed)
    staff = [
        {
            "id": f"P{n}",
            "grade": r.choice(GRADES),
            "skills": r.sample(["a", "b", "lead"], r.randint(0, 3)),
        }
        for n in range(9)
    ]
    cells = [r.choice(["M", "E", "D", "N", ""]) for _ in staff]
    whom = [{}, {"skill": "a"}, {"skill": "b"}, {"grade": "nurse"}, {"grade": "sister"}]
    when = [{"shift": s} for s in ("M", "E", "D", "N", "Days")] + [
        {"start": "07:00", "end": "14:00"},
        {"start": "14:00", "end": "21:00"},
    ]
    demand = [own | who | {"min": 1} for own in when for who in whom if not who or r.random() < 0.4]
    for n, (nurse, cell) in enumerate(zip(staff, cells, strict=True)):
        if cell and "lead" in nurse["skills"] and f"{cell}/lead" not in cells:
            cells[n] += "/lead"
            demand.append({"shift": cell, "role": "lead", "min": 1})
    setting = {
        "days": 1,
        "shifts": [*SHIFTS, LONG],
        "grades": GRADES,
        "nurses": staff,
        "in_charge": ["lead"],
    }
    model = Model(ward(demand=demand, **setting))
    grid = [[model.duties.number(cell)] for cell in cells]
    present = {slot.demand: Places(model, grid).present(slot) for slot in model.slots}
    exact = [
        entry | {"min": present[own]}
        for entry, own in zip(demand, model.problem.demand, strict=True)
    ]
    return Model(ward(demand=exact, **setting)), grid


@pytest.mark.parametrize("seed", range(60))
def test_one_absence_opens_one_place_which_the_absent_person_would_fill(seed):
    model, grid = just_covered(seed)
    assert Places(model, grid).unmet() == []
    for nurse in (n for n, row in enumerate(grid) if row[0]):
        (place,) = Places(model, [*grid[:nurse], [0], *grid[nurse + 1 :]]).open_shifts()
        entry, (part,) = model.problem.nurses[nurse], model.duties.duty(grid[nurse][0])
        assert (place.missing, place.shift) == (1, part.shift)
        assert {*place.skills, place.role} <= {*entry.skills, None}
        assert model.problem.is_at_least(entry.grade, place.grade)


def needs(demand, skills):
    staff = [{"id": f"P{n}", "skills": list(own)} for n, own in enumerate(skills)]
    model = Model(ward(days=1, nurses=staff, demand=[{"shift": "N"} | row for row in demand]))
    return {(s.skills, s.missing) for s in Places(model, [[0] for _ in staff]).open_shifts()}


def test_skills_share_a_place_only_where_they_must_and_someone_has_both():
    both = [{"skill": "a", "min": 1}, {"skill": "b", "min": 1}]
    assert needs([*both, {"min": 2}], ["ab", "a", "b"]) == {(("a",), 1), (("b",), 1)}
    assert needs([*both, {"min": 1}], ["ab", "a", "b"]) == {(("a", "b"), 1)}
    assert needs([*both, {"min": 1}], ["a", "b"]) == {(("a",), 1), (("b",), 1)}


@pytest.mark.parametrize("cell", ["", "E", "E/Lead", "E/Lead+L"])
def test_a_duty_is_written_as_it_is_read(cell):
    assert str(Duty.parse(cell)) == cell
    assert len(Duty.parse(cell)) == bool(cell) + cell.count("+")
