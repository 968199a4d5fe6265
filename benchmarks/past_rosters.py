"""Eight weeks of an everyday ward, optimised one roster after another and saved as spreadsheets."""

import datetime as dt
from collections.abc import Iterator
from itertools import combinations, pairwise
from pathlib import Path

from benchmarks.fortnights import following_period
from benchmarks.instances import SHARED
from solver import read_problem, solve
from solver.problem import Nurse, Problem, Roster
from solver.scoring import Model, carried_forward
from tests.support.sheets import saved

WARDS = sorted((SHARED / "benchmarks" / "everyday" / "instances").glob("*.json"))
DAYS, LEAVE = 56, "AL"

Grid = dict[str, list[str]]
"""Each nurse's cells: a shift, `LEAVE`, or "" for a day off."""


def optimised_weeks(path: Path, seconds: float) -> Grid:
    """Optimise rosters until there are eight weeks, each with new people on leave and asking."""
    problem = read_problem(path)
    grid: Grid = {nurse.id: [] for nurse in problem.nurses}
    for _ in range(-(-DAYS // problem.days)):
        roster = solve(problem, time_limit=seconds, threads=1).roster
        for nurse, cells in roster.items():
            away = [(its.first, its.last) for its in problem.leave if its.nurse == nurse]
            dates = (problem.start + dt.timedelta(day) for day in range(problem.days))
            grid[nurse] += (
                cell or LEAVE * any(first <= date <= last for first, last in away)
                for cell, date in zip(cells, dates, strict=True)
            )
        following = following_period(_with_balances(problem, roster), roster)
        problem = following.model_copy(update=_moved_on(problem))
    return {nurse: cells[:DAYS] for nurse, cells in grid.items()}


def _with_balances(problem: Problem, roster: Roster) -> Problem:
    """The problem with nights and weekends above a fair share carried on, as in the application."""
    model = Model(problem)
    carried = carried_forward(model, model.to_grid(roster))

    def with_balance(nurse: Nurse) -> Nurse:
        before = nurse.balance.over_share
        sums = {key: before.get(key, 0) + more for key, more in carried[nurse.id].items()}
        return nurse.model_copy(
            update={"balance": nurse.balance.model_copy(update={"over_share": sums})}
        )

    return problem.model_copy(update={"nurses": tuple(map(with_balance, problem.nurses))})


def _moved_on(problem: Problem) -> dict[str, object]:
    """Leave and dated requests a period later, each passed on to the next nurse."""
    ids, later = [nurse.id for nurse in problem.nurses], dt.timedelta(problem.days)
    after = dict(pairwise([*ids, ids[0]]))
    return {
        "leave": tuple(
            its.model_copy(
                update={
                    "nurse": after[its.nurse],
                    "first": its.first + later,
                    "last": its.last + later,
                }
            )
            for its in problem.leave
        ),
        "requests": tuple(
            its.model_copy(update={"nurse": after[its.nurse], "date": its.date + later})
            if its.date
            else its
            for its in problem.requests
        ),
    }


def grade_skills(problem: Problem) -> tuple[str, ...]:
    """The most skills that can stand as grades: whoever has one has the next. Highest first."""
    needed = {demand.skill for demand in problem.demand if demand.skill and demand.min}
    holders = {skill: {n.id for n in problem.nurses if skill in n.skills} for skill in needed}
    ordered = sorted(needed, key=lambda skill: (len(holders[skill]), skill))
    chains = (
        chain for size in range(len(ordered), -1, -1) for chain in combinations(ordered, size)
    )
    return next(
        chain for chain in chains if all(holders[a] < holders[b] for a, b in pairwise(chain))
    )


def grade_of(nurse: Nurse, skills: tuple[str, ...]) -> str:
    return f"Band {5 + sum(skill in nurse.skills for skill in skills)}"


def spreadsheets(problem: Problem, grid: Grid, known: int = DAYS) -> Iterator[bytes]:
    """An .xlsx for each roster, with a section for each grade and a key to the shifts' times."""
    skills = grade_skills(problem)
    for first in range(0, known, problem.days):
        days = range(first, min(first + problem.days, known))
        rows: list[list[object]] = [["Name", *(problem.start + dt.timedelta(day) for day in days)]]
        for grade in sorted({grade_of(nurse, skills) for nurse in problem.nurses}, reverse=True):
            rows.append([grade])
            nurses = (nurse for nurse in problem.nurses if grade_of(nurse, skills) == grade)
            rows += ([nurse.id, *(grid[nurse.id][day] for day in days)] for nurse in nurses)
        rows += [[], ["Key"]]
        rows += ([s.id, f"{s.start:%H:%M}-{s.end:%H:%M}"] for s in problem.shifts)
        yield saved(rows, "xlsx")
