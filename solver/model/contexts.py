"""Gathers what rules may know about each nurse."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from solver.errors import at
from solver.model.cover import Slot
from solver.model.layers import PlacedRule
from solver.problem.problem import Problem
from solver.rules.base import Rule
from solver.rules.context import Context, FairShares
from solver.rules.eligibility import Employment, idle_days
from solver.rules.requests import request_days
from solver.rules.targets import TargetHours
from solver.ward.duties import OFF, Duties, DutySet, Part, Parts
from solver.ward.people import Elsewhere, Employee, Leave, Lock, Request
from solver.ward.period import ALWAYS, Period, common
from solver.ward.shift import ShiftElsewhere
from solver.ward.spec import MAX_DAYS, seconds

Entry = TypeVar("Entry", Leave, Request, Lock)

Kept = Mapping[int, Mapping[int, int]]
"""Duties that will stay as they are though no lock says so, by nurse and day."""

_LEAST_REACH = 182
"""Absences are known for so many days around the period, or as far as a rule looks."""


def make_contexts(
    problem: Problem,
    period: Period,
    duties: Duties,
    slots: Sequence[Slot],
    rules: Sequence[Sequence[PlacedRule]],
    fair_shares: FairShares,
    kept: Kept,
) -> list[Context]:
    leave, requests, locks = (
        by_nurse(problem.leave),
        by_nurse(problem.requests),
        by_nurse(problem.locks),
    )
    not_running, demanded = _not_running(period, duties), _demanded(period, duties, slots)
    contexts = []
    for index, nurse in enumerate(problem.nurses):
        own_rules = tuple(rule for _place, rule in rules[index])
        context = Context(
            period=period,
            ward_duties=duties,
            in_force=ALWAYS,
            weekend=problem.weekend,
            nurse=nurse,
            rules=own_rules,
            requests=tuple(requests[nurse.id]),
            locked=frozenset(period.day(lock.date) for lock in locks[nurse.id]),
            kept={
                **kept.get(index, {}),
                **{period.day(k.date): min(duties.matching(k.shift)) for k in locks[nurse.id]},
            },
            not_running=not_running,
            demanded=demanded,
            fair_shares=fair_shares,
            **_timeline(nurse, f"nurses[{index}]", period, duties),
            **_absences(nurse, own_rules, leave[nurse.id], requests[nurse.id], period),
        )
        contexts.append(context)
    return contexts


def by_nurse(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    found = defaultdict(list)
    for entry in entries:
        found[entry.nurse].append(entry)
    return found


def leave_days(leave: Leave, period: Period, known_days: int, later_days: int = 7) -> range:
    """The days of this leave that fall in the period, in its weeks or in the known history."""
    near = range(-max(known_days, 7), period.length + later_days)
    return common(period.between(leave.first, leave.last), near)


def _not_running(period: Period, duties: Duties) -> list[DutySet]:
    idle: list[list[str]] = [[] for _day in period.days]
    for shift, days in idle_days(period, duties).items():
        for day in days:
            idle[day].append(shift)
    return [duties.named(*shifts) for shifts in idle]


def _demanded(period: Period, duties: Duties, slots: Sequence[Slot]) -> list[DutySet]:
    if not any(slot.wanted for slot in slots):
        return [frozenset()] * period.length
    wanted = [set(duties.second_halves) for _day in period.days]
    for slot in slots:
        wanted[slot.day].update(slot.shifts if slot.wanted else ())
    return [
        duties.working - duties.named(*(s for s in duties.shifts if s not in shifts))
        for shifts in wanted
    ]


def _timeline(nurse: Employee, place: str, period: Period, duties: Duties) -> dict[str, Any]:
    """The fields of a context that hold the nurse's cells and shifts outside this roster."""
    with at(f"{place}.history"):
        history = tuple(min(duties.matching(cell)) for cell in nurse.history)
    with at(f"{place}.following"):
        following = tuple(min(duties.matching(cell)) for cell in nurse.following)
    shifts: dict[Hashable, ShiftElsewhere] = {}
    parts: dict[int, list[Part]] = defaultdict(list)
    blocked = set()
    for entry in nurse.elsewhere:
        if -MAX_DAYS <= (day := period.day(entry.date)) < period.length + MAX_DAYS:
            kind = entry.start, entry.end, entry.hours, entry.night, entry.call_out
            if kind not in shifts:
                shifts[kind] = _as_shift(entry, duties, len(shifts))
            parts[day].append(Part(shifts[kind], None))
            blocked |= {day} if day in period.days and not entry.call_out else set()
    # Whoever worked elsewhere before the first known cell was not on this ward in between.
    history = (OFF,) * (-min(parts, default=0) - len(history)) + history
    fixed = dict(enumerate(history, -len(history))) | dict(enumerate(following, period.length))

    numbers: dict[Parts, int] = {}

    def join(cell: int, day: int) -> int:
        duty = sorted((*duties.items[cell], *parts[day]), key=lambda part: part.shift.opens)
        return numbers.setdefault(tuple(duty), len(duties) + len(numbers))

    joined = {
        day: tuple(join(cell, day) for cell in range(len(duties)))
        for day in sorted(parts)
        if day in period.days
    }
    fixed |= {day: join(fixed.get(day, OFF), day) for day in parts if day not in period.days}
    return {
        "duties": duties.extended(numbers) if numbers else duties,
        "history": history,
        "following": following,
        "fixed": fixed,
        "joined": joined,
        "elsewhere": frozenset(blocked),
    }


def _as_shift(entry: Elsewhere, duties: Duties, number: int) -> ShiftElsewhere:
    """A shift elsewhere, with the id of this ward's at the same times, or if a night, a night's.

    So a rule such as "at most four nights in a row" counts it.
    """
    shift = ShiftElsewhere.model_construct(
        number=number, id="", start=entry.start, end=entry.end, hours=entry.hours, night=entry.night
    )
    own = [
        s
        for s in duties.shifts.values()
        if not (entry.call_out or s.on_call or s.continues_as or s.id in duties.second_halves)
    ]
    alike = [s for s in own if (s.start, s.end) == (shift.start, shift.end)] or [
        s for s in own if s.is_night and shift.is_night
    ]
    return shift.model_copy(update={"id": alike[0].id}) if alike else shift


def _absences(
    nurse: Employee,
    rules: Sequence[Rule],
    leave: Sequence[Leave],
    requests: Sequence[Request],
    period: Period,
) -> dict[str, Any]:
    """The fields of a context that say when the nurse is away, and what that is worth."""
    reach = max([_LEAST_REACH, *(rule.reach for rule in rules)])
    known_days = max(len(nurse.history), reach)
    on_leave: set[int] = set()
    on_holiday: set[int] = set()
    paid: set[int] = set()
    worth: dict[int, int] = {}
    for entry in leave:
        days = leave_days(entry, period, known_days, reach)
        if not entry.minutes:
            on_leave.update(days)
            paid.update(days if entry.paid else ())
            on_holiday.update(days if entry.paid and not entry.sudden else ())
            if entry.paid and entry.hours is not None:
                worth |= dict.fromkeys(days, seconds(entry.hours))
    asked = {
        day for request in requests if request.paid_leave for day in request_days(request, period)
    } - paid
    _add_usual_worth(worth, sorted(paid | asked), nurse, rules, period)
    for entry in leave:
        if entry.paid and (minutes := entry.minutes):
            amount = 60 * (minutes[1] - minutes[0]) if entry.hours is None else seconds(entry.hours)
            for day in leave_days(entry, period, known_days, reach):
                if day not in paid and day not in asked:
                    worth[day] = worth.get(day, 0) + amount

    employed = period.between(nurse.first_day, nurse.last_day)
    near = range(-known_days, period.length + reach) if employed != ALWAYS else ()
    unemployed = frozenset(day for day in near if day not in employed)
    must_be_employed = any(isinstance(rule, Employment) and rule.hard for rule in rules)
    return {
        "on_leave": frozenset(on_leave),
        "on_holiday": frozenset(on_holiday),
        "paid_leave": frozenset(paid | asked),
        "paid_requests": frozenset(asked),
        "leave_worth": worth,
        "unemployed": unemployed,
        "away": frozenset(
            on_leave.union(asked, period.unknown, unemployed if must_be_employed else ())
        ),
    }


def _add_usual_worth(
    worth: dict[int, int],
    days: Sequence[int],
    nurse: Employee,
    rules: Sequence[Rule],
    period: Period,
) -> None:
    """Value the other days of leave as the contract does, up to a week's hours in seven days."""
    targets = [rule for rule in rules if isinstance(rule, TargetHours)]
    for day in days if targets else ():
        date = period.date(day)
        rule = next((rule for rule in targets if rule.in_force(date)), targets[0])
        if day in worth or rule.leave_day_hours is None:
            continue
        share = nurse.terms_on(date).share
        week = seconds(7 * rule.hours * share / (rule.for_days or period.length))
        room = week - sum(worth.get(earlier, 0) for earlier in range(day - 6, day))
        is_due = rule.due_on(date, period.is_holiday(day), period.length) > 0
        worth[day] = max(0, min(seconds(rule.leave_day_hours * share), room)) if is_due else 0
