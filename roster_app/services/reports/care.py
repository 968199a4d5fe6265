"""A ward's published days against its patients: care hours, red flags and monthly averages."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from roster_app.models import Nurse, Standard
from roster_app.services.facts.attendance import times_away
from roster_app.services.facts.employment import ONE_DAY, Employment
from roster_app.services.facts.published import Minutes
from roster_app.services.patients import standard as standards
from roster_app.services.patients.counts import END_OF_DAY, Counts
from roster_app.services.reports.scope import Scope
from solver.problem import DAY_MINUTES

_COUNTED_AT = dt.time(12), END_OF_DAY
"""When the patients of a day and of a night are counted, as the PpUGV has it."""


class Care(IntEnum):
    """The figures of a day. From `PATIENTS_BY_DAY` on, the night's follows each."""

    HOURS = 0
    PATIENTS = 1
    """The count at the day's end. It and `HOURS` are left at 0 on a day without one."""
    COUNTED = 2
    UNCOUNTED = 3
    RED_FLAGS = 4
    DAYS_WATCHED = 5
    PATIENTS_BY_DAY = 6
    STAFF = 8
    STAFF_ALLOWED = 10
    """The most that the registered nurses let count. The lesser of the two sums is the PpUGV's."""
    LIMIT = 12
    DAYS_AVERAGED = 14


FIGURES = Care.DAYS_AVERAGED + 2


class _Stay(NamedTuple):
    """A stretch for which someone is on the ward, in minutes from the midnight before a date."""

    opens: int
    closes: int
    is_registered: bool
    paid: float
    """The part of those minutes that is worked, and not a break."""


def care_by_day(
    scope: Scope, standard: Standard, counts: Counts, planned: NDArray[np.float64]
) -> NDArray[np.float64]:
    """`planned` has the ward's planned hours, as `Hours.on_cover` has those that were worked."""
    ward, ledger = scope.wards[standard.ward_id], scope.ledger
    care, worked = np.zeros((FIGURES, len(ledger.column()))), scope.hours.on_cover[ward.pk]
    stays = _stays(scope, ward.pk) if standard.has_red_flags or standard.has_monthly_average else {}
    dates = (date for roster in scope.rosters if roster.ward_id == ward.pk for date in roster.dates)
    for date in (
        date for date in dates if scope.first <= date <= min(scope.last, ward.today - ONE_DAY)
    ):
        day = (date - ledger.first).days
        if not (worked[..., day].any() or planned[..., day].any()):
            continue
        if count := counts.on(ward, date):
            care[: Care.UNCOUNTED, day] = worked[..., day].sum(), count.patients, 1
        care[Care.UNCOUNTED, day], care[Care.DAYS_WATCHED, day] = not count, standard.has_red_flags
        for night, time in enumerate(_COUNTED_AT):
            is_night, count = bool(night), counts.on(ward, date, time)
            part = standard.minutes(is_night=is_night)
            length = (part[1] - part[0]) / 60
            there = list(_within(stays, date, part))
            nurses, others = (
                sum(s.paid * (s.closes - s.opens) / 60 for s in there if s.is_registered == kind)
                for kind in (True, False)
            )
            if standard.has_red_flags:
                need = (
                    standards.people_needed(standard, count, is_night=is_night) if count else None
                )
                by_patients = standard.levels or standard.day_ratio or standard.night_ratio
                if by_patients and need is not None:
                    hours = (
                        length * standards.registered_of(standard, need, is_night=is_night),
                        nurses,
                    )
                else:
                    hours = planned[night, 0, day], worked[night, 0, day]
                care[Care.RED_FLAGS, day] += standards.is_red_flag(_fewest(there, part), *hours)
            if standard.has_monthly_average and count:
                most = standards.countable(nurses, np.inf, standard.assistants(is_night=is_night))
                limit = (standard.night_ratio if is_night else standard.day_ratio) or 0
                figures = count.patients, (nurses + others) / length, most / length, limit, 1
                care[Care.PATIENTS_BY_DAY + night :: 2, day] = figures
    return care


def _stays(scope: Scope, ward_id: int) -> dict[dt.date, list[_Stay]]:
    stays: dict[dt.date, list[_Stay]] = defaultdict(list)
    for person in scope.people.values():
        for post in (post for post in person.posts if post.ward_id == ward_id):
            for date, stay in _stays_of(scope, person, post):
                stays[date].append(stay)
    return stays


def _stays_of(scope: Scope, person: Employment, post: Nurse) -> Iterator[tuple[dt.date, _Stay]]:
    """A post's shifts by their recorded times, if any, in the pieces that absences leave."""
    ledger, timeline = scope.ledger, scope.timeline
    parts = [leave for leave in timeline.absences[post.person_id] if leave.is_part_of_day]
    for shift in filter(timeline.is_cover, timeline.shifts(post, timeline.first, timeline.last)):
        date, record = shift.date, ledger.recorded[post.pk].get((shift.date, shift.shift_id))
        if post.is_supernumerary_on(date) or not post.holds_on(date):
            continue
        opens, closes = shift.minutes_between(record.start, record.end) if record else shift.minutes
        edges = [
            opens,
            *(edge for away in times_away(parts, date, (opens, closes)) for edge in away),
            closes,
        ]
        pieces = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
        if (hours := ledger.hours_worked(post, shift)) and pieces:
            paid = 60 * hours / sum(b - a for a, b in pieces)
            is_registered = person.terms_on(date).grade.is_registered
            yield from ((date, _Stay(a, b, is_registered, paid)) for a, b in pieces)


def _within(stays: dict[dt.date, list[_Stay]], date: dt.date, part: Minutes) -> Iterator[_Stay]:
    for offset in (-1, 0, 1):
        for stay in stays.get(date + offset * ONE_DAY, ()):
            opens, closes = (minute + offset * DAY_MINUTES for minute in stay[:2])
            if max(opens, part[0]) < min(closes, part[1]):
                yield stay._replace(opens=max(opens, part[0]), closes=min(closes, part[1]))


def _fewest(there: list[_Stay], part: Minutes) -> int:
    """The fewest registered nurses at any minute."""
    nurses = [stay for stay in there if stay.is_registered]
    moments = {part[0], *(stay.closes for stay in nurses if stay.closes < part[1])}
    return min(sum(stay.opens <= minute < stay.closes for stay in nurses) for minute in moments)
