"""Demand as slots, and slots as primitives."""

import datetime as dt
import functools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from solver.errors import InputError
from solver.i18n import N_, _, format_date, format_time, join_parts, ngettext
from solver.primitives import Cover, Finding, Limits, Weighting
from solver.problem.problem import Problem
from solver.rules.eligibility import is_cancelled
from solver.ward.demand import Demand
from solver.ward.duties import Duties, DutySet
from solver.ward.period import Period
from solver.ward.spec import DAY_MINUTES

Minutes = tuple[int, int]


class Slot(NamedTuple):
    """What one demand entry asks for on one day, and who can meet it."""

    day: int
    demand: Demand
    nurses: frozenset[int]
    duties: DutySet
    shifts: tuple[str, ...]
    """The ids of the shifts that count for it."""
    minutes: Minutes | None = None
    """The part of a demand by time of day that these shifts cover, from `day`'s midnight."""

    @property
    def wanted(self) -> int:
        return self.demand.preferred or self.demand.min or 0

    @property
    def target(self) -> str:
        """A key for what is staffed: the shift, the group, or the times as "07:00/15:00"."""
        if not self.minutes:
            return self.demand.target
        return "/".join(_clock(minute).isoformat("minutes") for minute in self.minutes)

    def label(self, duties: Duties) -> str:
        """What is staffed, in words."""
        return (
            describe_minutes(self.minutes) if self.minutes else duties.describe_names([self.target])
        )


def describe_minutes(minutes: Minutes) -> str:
    return join_parts((format_time(_clock(minute)) for minute in minutes), "–")


def _clock(minute: int) -> dt.time:
    return dt.time(*divmod(minute % DAY_MINUTES, 60))


def find_slots(problem: Problem, period: Period, duties: Duties) -> list[Slot]:
    """The demand in force on each day. Of equally specific entries, the later one holds."""
    changes = sorted({change.first_day for nurse in problem.nurses for change in nurse.changes})

    @functools.cache
    def nurses_with(skill: str | None, grade: str | None, date: dt.date) -> frozenset[int]:
        return frozenset(
            index
            for index, nurse in enumerate(problem.nurses)
            for terms in [nurse.terms_on(date)]
            if not terms.supernumerary
            and (not skill or terms.holds(skill))
            and problem.is_at_least(terms.grade, grade)
        )

    @functools.cache
    def duties_in(shifts: tuple[str, ...], role: str | None) -> DutySet:
        return duties.where(lambda part: part.shift.id in shifts and role in (None, part.role))

    in_force = {}
    for demand in sorted(problem.demand, key=lambda entry: (bool(entry.dates), entry.holidays)):
        for day in _days(demand, period):
            in_force[day, demand.target, demand.qualifier] = demand
    slots = []
    parts = functools.cache(lambda demand: parts_of(demand, duties))
    for (asked_day, *_rest), demand in in_force.items():
        for offset, shifts, minutes in parts(demand):
            day = asked_day + offset
            if (
                day in period.days
                and day not in period.unknown
                and not all(is_cancelled(period, duties, duties.shifts[s], day) for s in shifts)
            ):
                since = max(
                    (date for date in changes if date <= period.date(day)), default=dt.date.min
                )
                nurses = nurses_with(demand.skill, demand.grade, since)
                slots.append(
                    Slot(day, demand, nurses, duties_in(shifts, demand.role), shifts, minutes)
                )
    return sorted(slots, key=lambda slot: slot.day)


def _days(demand: Demand, period: Period) -> list[int]:
    """A demand's days. Times of day reach one further, as a neighbouring day can cover them."""
    margin = int(demand.shift is None)
    wider = replace(period, start=period.date(-margin), length=period.length + 2 * margin)
    days: Iterable[int] = wider.days
    if demand.dates:
        days = [day for day in map(wider.day, demand.dates) if day in wider.days]
    elif demand.holidays or demand.weekdays:
        days = wider.on(demand.weekdays or ["holiday"])
    return [day - margin for day in days]


def parts_of(demand: Demand, duties: Duties) -> list[tuple[int, tuple[str, ...], Minutes | None]]:
    """The sets of shifts that must each meet a demand, with their day's offset and their times.

    Times are cut wherever a shift starts or ends. A piece is covered by the shifts that start on
    the demand's own day; where there are none, by those of the day before or after.
    """
    if not demand.minutes:
        return [
            (0, tuple(s.id for s in duties.shifts_in(demand.target) if s.counts_as_cover), None)
        ]
    opens, closes = demand.minutes
    shifts = [s for s in duties.shifts.values() if s.counts_as_cover and not s.on_call]
    edges = {
        time + offset * DAY_MINUTES
        for s in shifts
        for time in (s.opens, s.closes)
        for offset in (-1, 0, 1)
    }
    pieces: dict[tuple[int, tuple[str, ...]], Minutes] = {}
    for piece in pairwise(sorted({opens, closes, *(t for t in edges if opens < t < closes)})):
        for offset in (0, -1, 1):
            first, last = (time - offset * DAY_MINUTES for time in piece)
            if ids := tuple(s.id for s in shifts if s.opens <= first and last <= s.closes):
                pieces[offset, ids] = pieces.get((offset, ids), (first, last))[0], last
                break
        else:
            raise InputError(_("no shift covers %(times)s", times=describe_minutes(piece)))

    def is_implied(offset: int, ids: tuple[str, ...]) -> bool:
        """Whether a piece needs no slot: a handover has enough nurses whenever both sides do."""
        return demand.max is None and any(
            o == offset and set(fewer) < set(ids) for o, fewer in pieces
        )

    return [(*key, minutes) for key, minutes in pieces.items() if not is_implied(*key)]


def without_overlap(
    needs: Iterable[tuple[Slot, int]], duties: Duties, *, skills_apart: bool = False
) -> dict[tuple[int, str], int]:
    """The needs by day and shift or group, with a nurse who meets several at once counted once.

    With `skills_apart`, a shift that has no total needs a different nurse for each skill.
    """
    by_shift: dict[tuple[int, str], list[tuple[Demand, int]]] = defaultdict(list)
    by_time = []
    for slot, number in needs:
        if slot.minutes:
            by_time.append((slot, number))
        else:
            by_shift[slot.day, slot.target].append((slot.demand, number))
    wanted = {}
    for key, entries in by_shift.items():
        has_total = any(number and not any(demand.qualifier) for demand, number in entries)
        roles = sum(n for d, n in entries if d.role)
        skills = sum(n for d, n in entries if d.skill and skills_apart and not has_total)
        wanted[key] = max(roles, skills, *(number for _demand, number in entries))
    for (day, name), number in list(wanted.items()):
        if name not in duties.shifts:
            members = sum(wanted.get((day, shift.id), 0) for shift in duties.shifts_in(name))
            wanted[day, name] = max(0, number - members)
    # In order of time, whoever is still missing takes the shift that lasts longest.
    for slot, number in sorted(by_time, key=lambda need: need[0].minutes or ()):
        shifts = [duties.shifts[name] for name in slot.shifts]
        names = {name for shift in shifts for name in (shift.id, shift.group) if name}
        if (missing := number - sum(wanted.get((slot.day, name), 0) for name in names)) > 0:
            key = slot.day, max(shifts, key=lambda shift: (shift.closes, shift.opens)).id
            wanted[key] = wanted.get(key, 0) + missing
    return wanted


def expand_slot(slot: Slot, period: Period, duties: Duties) -> Iterator[Cover]:
    demand = slot.demand

    def cover(
        weighting: Weighting, limits: Limits, key: str, once: bool = False, waived: int = 0
    ) -> Cover:
        def sentence(found: Finding) -> str:
            limit = limits.most if limits.least is None else limits.least
            return _(key, fact=_staffed(slot, period, duties, found.amount), limit=limit)

        return Cover(weighting, sentence, slot.day, slot.nurses, slot.duties, limits, once, waived)

    if demand.min:
        weighting = Weighting(demand.hard, demand.weight, "cover", N_("Unfilled shifts"), slot)
        key = N_("%(fact)s; it needs %(limit)s")
        yield cover(weighting, Limits(demand.min), key, demand.shortfall_once)
    if demand.preferred and demand.preferred > (demand.min or 0):
        weighting = Weighting(
            False, demand.preferred_weight, "preferred_cover", N_("Below preferred cover")
        )
        waived = (demand.min or 0) if demand.shortfall_once else 0
        key = N_("%(fact)s; %(limit)s would be better")
        yield cover(weighting, Limits(demand.preferred), key, waived=waived)
    if demand.max is not None:
        weight = demand.weight if demand.surplus_weight is None else demand.surplus_weight
        weighting = Weighting(demand.hard, weight, "surplus_cover", N_("Too many on a shift"), slot)
        yield cover(weighting, Limits(most=demand.max), N_("%(fact)s; the limit is %(limit)s"))


def _staffed(slot: Slot, period: Period, duties: Duties, count: int) -> str:
    """Say in a sentence that so many nurses count for a slot."""
    demand = slot.demand
    date = period.date(slot.day + (slot.minutes[0] // DAY_MINUTES if slot.minutes else 0))
    place = {"shift": slot.label(duties), "date": format_date(date, "MMMEd")}
    fact: str
    if demand.skill:
        fact = ngettext(
            "%(shift)s on %(date)s has %(count)s %(skill)s nurse",
            "%(shift)s on %(date)s has %(count)s %(skill)s nurses",
            count,
            skill=demand.skill,
            **place,
        )
    elif demand.role:
        fact = ngettext(
            "%(shift)s on %(date)s has %(count)s nurse as %(role)s",
            "%(shift)s on %(date)s has %(count)s nurses as %(role)s",
            count,
            role=demand.role,
            **place,
        )
    else:
        fact = has_nurses(slot.label(duties), date, count)
    return of_grade(fact, demand.grade)


def has_nurses(shift: str, date: dt.date, count: int) -> str:
    return ngettext(
        "%(shift)s on %(date)s has %(count)s nurse",
        "%(shift)s on %(date)s has %(count)s nurses",
        count,
        shift=shift,
        date=format_date(date, "MMMEd"),
    )


def of_grade(text: str, grade: str | None) -> str:
    """Text about some nurses, followed by the lowest grade that counts."""
    return _("%(text)s (%(grade)s or above)", text=text, grade=grade) if grade else text
