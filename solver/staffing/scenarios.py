"""What if: a copy of a ward with one change, and the figures by which its roster compares."""

import datetime as dt
import statistics
from collections.abc import Callable, Container
from decimal import Decimal
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from solver.explain.places import Places
from solver.model.model import Model
from solver.pay.roster_cost import cost_of
from solver.problem.problem import Nurse, Problem, Roster
from solver.rules.workload import ShiftCount
from solver.scoring.scorer import score_grid
from solver.staffing.recruits import kinds_of, with_recruits
from solver.ward.demand import Demand
from solver.ward.people import Share
from solver.ward.shift import Shift
from solver.ward.spec import HOUR, WEEKDAYS, Spec

_LONG_DAY = {"start": dt.time(7), "end": dt.time(19, 30)}
_LONG_NIGHT = {"start": dt.time(19), "end": dt.time(7, 30)}
_LONG_BREAK_MINUTES = 60


class Rise(NamedTuple):
    """More people on a shift, of whom `of_grade` are of at least `grade`."""

    shift: str
    people: int
    grade: str | None = None
    of_grade: int = 0


class Scenario(Spec):
    kind: Literal["share", "no_nights", "leaves", "joins", "more_demand", "long_days"]
    nurse: str | None = None
    share: Share = 1
    grade: str | None = None
    people: Annotated[int, Field(ge=1, le=50)] = 1
    rises: tuple[Rise, ...] = ()


def with_scenario(problem: Problem, scenario: Scenario) -> Problem:
    match scenario.kind:
        case "share":
            return _with_nurse(problem, scenario.nurse, lambda own: _at_share(own, scenario.share))
        case "no_nights":
            nights = [shift.id for shift in problem.shifts if shift.is_night]
            return _with_nurse(problem, scenario.nurse, lambda own: _never(own, nights))
        case "leaves":
            gone = {"first_day": None, "last_day": problem.start - dt.timedelta(1), "due_hours": 0}
            return _with_nurse(problem, scenario.nurse, lambda own: own.model_copy(update=gone))
        case "joins":
            kinds = kinds_of(problem, scenario.grade)
            return with_recruits(problem, kinds[:1] * scenario.people)
        case "more_demand":
            raised = tuple(_raised(problem, demand, scenario.rises) for demand in problem.demand)
            return problem.model_copy(update={"demand": raised})
        case "long_days":
            return _with_long_days(problem)


def _with_nurse(problem: Problem, name: str | None, change: Callable[[Nurse], Nurse]) -> Problem:
    nurses = tuple(change(nurse) if nurse.id == name else nurse for nurse in problem.nurses)
    return problem.model_copy(update={"nurses": nurses})


def _at_share(nurse: Nurse, share: float) -> Nurse:
    changes = tuple(change.model_copy(update={"share": None}) for change in nurse.changes)
    due = nurse.due_hours and nurse.due_hours * share / nurse.share
    return nurse.model_copy(update={"share": share, "changes": changes, "due_hours": due})


def _never(nurse: Nurse, shifts: list[str]) -> Nurse:
    barred = (
        [ShiftCount(shifts=tuple(shifts), most=0, hard=True, in_addition=True)] if shifts else []
    )
    return nurse.model_copy(update={"rules": (*nurse.rules, *barred)})


def _raised(problem: Problem, demand: Demand, rises: tuple[Rise, ...]) -> Demand:
    """Raise a shift's total or, where it has none, its largest entry."""
    shifts, more = {shift.id: shift for shift in problem.shifts}, 0
    for rise in (
        own for own in rises if own.shift in shifts and demand.is_about(shifts[own.shift])
    ):
        alike = [own for own in problem.demand if own.min and own.is_about(shifts[rise.shift])]
        widest = max(alike, key=lambda own: (not any(own.qualifier), own.min), default=demand)
        if demand.qualifier == widest.qualifier:
            more = max(more, rise.people)
        elif rise.grade and demand.qualifier == (None, None, rise.grade):
            more = max(more, rise.of_grade)
    limits = {key: getattr(demand, key) for key in ("min", "preferred", "max")}
    return demand.model_copy(
        update={key: n + more for key, n in limits.items() if n and demand.min}
    )


def _with_long_days(problem: Problem) -> Problem:
    """Stretch the first day shift and the nights to twelve and a half hours, and bar the others.

    The shifts keep their ids, so the ward's rules go on holding. The long day needs as many as the
    fullest of the day shifts did.
    """
    asked = [s for s in problem.shifts if any(d.min and d.is_about(s) for d in problem.demand)]
    by_day = sorted((s for s in asked if not (s.is_night or s.on_call)), key=lambda s: s.start)
    if not by_day:
        return problem
    long_day, dropped = by_day[0], [shift.id for shift in by_day[1:]]
    fullest: dict[object, Demand] = {}
    for slot in Model(problem, chosen=lambda _rule: False).slots:
        if slot.demand.shift in (long_day.id, *dropped):
            date = problem.start + dt.timedelta(slot.day)
            moved = {"shift": long_day.id, "dates": (date,), "weekdays": None, "holidays": False}
            options = (
                slot.demand.model_copy(update=moved),
                fullest.get((date, slot.demand.qualifier)),
            )
            fullest[date, slot.demand.qualifier] = max(
                filter(None, options), key=lambda d: d.min or 0
            )

    def stretched(shift: Shift) -> Shift:
        if shift != long_day and not (shift in asked and shift.is_night):
            return shift
        kept = shift.model_dump(exclude={"hours", "break_start"})
        times = _LONG_NIGHT if shift.is_night else _LONG_DAY
        return Shift(**kept | times | {"break_minutes": _LONG_BREAK_MINUTES})

    others = (demand for demand in problem.demand if demand.shift not in (long_day.id, *dropped))
    changes = {
        "shifts": tuple(map(stretched, problem.shifts)),
        "demand": (*others, *fullest.values()),
        "nurses": tuple(_never(nurse, dropped) for nurse in problem.nurses),
        "requests": tuple(own for own in problem.requests if own.shift not in dropped),
    }
    return problem.model_copy(update=changes)


class Figures(NamedTuple):
    unfilled: int
    broken: int
    """The breaches of musts other than cover."""
    nights: float
    weekend_days: float
    """`nights` and `weekend_days` are the means of the people who are compared."""
    overtime: float
    """Everyone's hours above their targets."""
    cost: Decimal | None


def figures_of(model: Model, roster: Roster, compared: Container[str]) -> Figures:
    """`compared` has the ids of the people whom no scenario is about."""
    grid, duties, period = model.to_grid(roster), model.duties, model.period
    places, nights = Places(model, grid), duties.where(lambda part: part.shift.is_night)
    weekend = [
        d for d in period.days if WEEKDAYS[period.date(d).weekday()] in model.problem.weekend
    ]
    rows = [row for row, own in zip(grid, model.problem.nurses, strict=True) if own.id in compared]
    above = (
        sum(duties.seconds[duty] for duty in row) - planned
        for row, planned in zip(grid, model.staff.planned, strict=True)
        if planned is not None
    )
    violations = score_grid(model, grid).violations
    return Figures(
        sum(map(places.missing, period.days)),
        sum(bool(own.hard) and not own.is_shortfall for own in violations),
        statistics.fmean([sum(duty in nights for duty in row) for row in rows] or [0]),
        statistics.fmean([sum(bool(row[day]) for day in weekend) for row in rows] or [0]),
        sum(max(seconds, 0) for seconds in above) / HOUR,
        cost_of(model, roster).total if model.problem.pay else None,
    )
