"""What absences are worth in hours. It follows from the facts, in whatever order they came."""

import copy
import datetime as dt
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from roster_app.models import Leave, LeaveKind, Nurse, Status, Ward
from roster_app.services.facts.attendance import minutes_away
from roster_app.services.facts.employment import ONE_DAY, Employment, Span, dates_from, employments
from roster_app.services.facts.published import Assignment, Minutes
from roster_app.services.facts.timeline import PublishedVersion, Timeline
from roster_app.services.hours.contracts import ContractHours, for_fixed_days, usual_shift_hours
from roster_app.services.hours.pay_terms import PayTerms
from roster_app.services.platform.caching import Cache
from roster_app.services.platform.writing import cache_key_of
from solver.problem import WEEKDAYS

Worth = dict[tuple[int, dt.date], float]
"""An absence's hours, by post's id and date."""

LONG_DAYS = 28
"""An absence of this length that draws on no entitlement is worth what falls due, day by day."""
_DAYS_A_WEEK = 5
_NEAR = dt.timedelta(7)
"""Absences that lie this near each other can share a week's hours."""


def timeline_for_hours(people: Mapping[int, Employment], first: dt.date, last: dt.date) -> Timeline:
    """A timeline of these days, and of as many more as absences and overtime on them depend on."""
    first, last = PayTerms(people.values()).widened(first, last)
    rows = Leave.objects.filter(nurse__person__in=people).exclude(status=Status.DECLINED)
    runs: list[list[dt.date]] = []
    previous = None
    for person, since, until in rows.order_by("nurse__person", "first").values_list(
        "nurse__person", "first", "last"
    ):
        if person == previous and since - _NEAR <= runs[-1][1]:
            runs[-1][1] = max(runs[-1][1], until + ONE_DAY)
        else:
            runs.append([since - ONE_DAY, until + ONE_DAY])
        previous = person
    touching = [day for run in runs if run[0] <= last and first <= run[1] for day in run]
    return Timeline(people, min([first, *touching]), max([last, *touching]))


def hours_lost(paid: float, date: dt.date, minutes: Minutes, absences: Iterable[Leave]) -> float:
    """How much of a shift some absences of part of a day take. The break stays in the rest."""
    return min(minutes_away(absences, date, minutes) / 60, paid)


def by_date(worth: Worth) -> dict[dt.date, float]:
    days: dict[dt.date, float] = defaultdict(float)
    for (_post, date), hours in worth.items():
        days[date] += hours
    return days


def worth_of(absences: Sequence[Leave]) -> list[Worth]:
    """What each is worth beside its person's approved ones. It may be unsaved, or still waiting."""
    if not absences:
        return []
    people = employments({leave.nurse.person_id for leave in absences})
    first, last = min(a.first for a in absences), max(a.last for a in absences)
    valuation = Valuation(timeline_for_hours(people, first - _NEAR, last + _NEAR))
    return [valuation.as_if_approved(leave) for leave in absences]


def total_hours(worth: Worth, until: dt.date = dt.date.max) -> float:
    return round(sum(hours for (_post, date), hours in worth.items() if date <= until), 2)


class _OpenDay(NamedTuple):
    """A day of absence that is worth a usual day, as far as the week has room for one."""

    is_weekend: bool
    date: dt.date
    hours: float
    week: float
    parts: dict[int, float]
    worth: Worth


class Valuation:
    def __init__(self, timeline: Timeline) -> None:
        """The timeline must come from `timeline_for_hours`, or hold all of time."""
        self.timeline, self.contract_hours = timeline, ContractHours(timeline.people.values())
        self._approved: dict[int, list[tuple[Leave, Worth]]] = {}
        self._shift_hours: dict[object, float] = {}

    def approved(self, person_id: int) -> list[tuple[Leave, Worth]]:
        """The person's approved absences, each with its worth."""
        if person_id not in self._approved:
            self._approved[person_id] = self._value_approved(person_id)
        return self._approved[person_id]

    def _value_approved(self, person_id: int) -> list[tuple[Leave, Worth]]:
        return self.together(person_id, self.timeline.absences[person_id])

    def as_if_approved(self, leave: Leave) -> Worth:
        person_id = leave.nurse.person_id
        if leave.status == Status.APPROVED:
            for own, worth in self.approved(person_id):
                if _facts(own) == _facts(leave):
                    return worth
        others = (own for own in self.timeline.absences[person_id] if own.pk != leave.pk)
        valued = self.together(person_id, [*others, leave])
        return next(worth for own, worth in valued if own is leave)

    def together(self, person_id: int, absences: Iterable[Leave]) -> list[tuple[Leave, Worth]]:
        """Value one person's absences. Shifts and typed hours count first, and then usual days.

        Those are given to weekdays before weekends, up to a week's hours in any seven days.
        """
        person, open_days = self.timeline.people[person_id], list[_OpenDay]()
        valued = [(leave, Worth()) for leave in sorted(absences, key=_fixed_order)]
        earlier_parts: list[Leave] = []
        for leave, worth in valued:
            if leave.kind.treatment == LeaveKind.Treatment.UNAVAILABLE:
                continue
            if leave.hours is not None:
                worth |= self._typed(person, leave, leave.hours)
                continue
            for span in person.spans(leave.first, leave.last):
                open_days += self._days_of(person, leave, span, worth, earlier_parts)
            earlier_parts += [leave] * leave.is_part_of_day
        used: dict[int, float] = defaultdict(float)
        for date, hours in (day for _leave, worth in valued for day in by_date(worth).items()):
            used[date.toordinal()] = max(used[date.toordinal()], hours)
        for day in sorted(open_days, key=lambda day: day[:2]):
            number = day.date.toordinal()
            around = [used.get(number + step, 0) if step else 0 for step in range(-6, 7)]
            fullest = max(sum(around[at : at + 7]) for at in range(7)) if any(around) else 0
            hours = round(min(day.hours, max(day.week - fullest, 0)), 4)
            used[number] = max(used[number], hours * sum(day.parts.values()))
            day.worth.update({(post, day.date): hours * part for post, part in day.parts.items()})
        return valued

    def _typed(self, person: Employment, leave: Leave, total: float) -> Worth:
        """Spread a typed total as the absence alone would be valued, or else evenly."""
        untyped = copy.copy(leave)
        untyped.hours = None
        ((_leave, weights),) = self.together(person.person_id, [untyped])
        if not any(weights.values()):
            dates = dates_from(leave.first, leave.last)
            weights = {(post, d): part for d in dates for post, part in person.parts_on(d).items()}
        whole = sum(weights.values())
        return {place: total * weight / whole for place, weight in weights.items() if weight}

    def _days_of(
        self, person: Employment, leave: Leave, span: Span, worth: Worth, earlier: list[Leave]
    ) -> Iterator[_OpenDay]:
        """Add to `worth` the days that shifts or due hours decide, and yield the others."""
        kind, contract = leave.kind, span.terms.contract
        is_sickness = kind.treatment == LeaveKind.Treatment.SICKNESS
        is_long = (leave.last - leave.first).days + 1 >= LONG_DAYS and not leave.is_part_of_day
        is_long = is_long and kind.yearly_hours is None and not kind.has_own_day
        goes_by_shifts = is_sickness or leave.is_part_of_day or not (is_long or kind.has_own_day)
        rosters = [
            (post, roster)
            for post in person.posts
            for roster in self.timeline.rosters_of(post)
            if (roster.start - span.last).days <= 1 and (span.first - roster.end).days <= 1
        ]
        dates = dates_from(span.first, span.last)
        goes_by_due = is_long or (span.hours and span.hours.working_days)
        due = self.contract_hours.due(span).tolist() if goes_by_due else [0.0] * len(dates)
        for date, due_hours in zip(dates, due, strict=True):
            lost = self._shifts_lost(leave, span, date, rosters, earlier) if goes_by_shifts else {}
            for place, hours in lost.items():
                worth[place] = worth.get(place, 0) + hours
            if lost and not is_sickness:
                continue
            holding = {post.pk: r for post, r in rosters if r.start <= date <= r.end}
            parts = span.parts
            if is_sickness:
                parts = {
                    post: part
                    for post, part in parts.items()
                    if post not in holding or holding[post].was_away(post, date)
                }
            if not (parts and contract):
                continue
            day, week = self._limits(span, kind, due_hours, holding.get(next(iter(span.parts))))
            if is_long:
                hours = due_hours if span.hours else week / 7
                worth |= {(post, date): hours * part for post, part in parts.items()}
                continue
            if leave.is_part_of_day:
                day = min(day, (leave.minutes[1] - leave.minutes[0]) / 60)
            is_weekend = WEEKDAYS[date.weekday()] in contract.ward.weekend
            yield _OpenDay(is_weekend, date, day, week, parts, worth)

    def _shifts_lost(
        self,
        leave: Leave,
        span: Span,
        date: dt.date,
        rosters: list[tuple[Nurse, PublishedVersion]],
        earlier: list[Leave],
    ) -> Worth:
        """The hours of the published shifts that one day of an absence takes, or has taken."""
        lost: Worth = defaultdict(float)
        days = (date - ONE_DAY, date, date + ONE_DAY) if leave.is_part_of_day else (date,)
        for post, roster in rosters:
            for shift in [s for day in days for s in roster.planned_on(post.pk, day)]:
                hours = shift.paid_hours
                if leave.is_part_of_day:
                    on_date = copy.copy(leave)
                    on_date.first = on_date.last = date
                    before, after = (
                        hours_lost(hours, shift.date, shift.minutes, absences)
                        for absences in (earlier, [*earlier, on_date])
                    )
                    if not minutes_away([on_date], shift.date, shift.minutes):
                        continue
                    hours = after - before
                if self.timeline.is_paid_extra(shift):
                    # It was never to count towards the balance, so missing it earns nothing.
                    lost[post.pk, shift.date] += 0
                elif post.holds_on(shift.date):
                    lost[post.pk, shift.date] += hours + self._extra(leave, span, shift, hours)
        return lost

    def _extra(self, leave: Leave, span: Span, shift: Assignment, hours: float) -> float:
        """What the contract gives on top for a night, a Sunday or a holiday. Sickness keeps it."""
        if not span.has_credits or leave.kind.treatment != LeaveKind.Treatment.SICKNESS:
            return 0
        is_night = self.timeline.is_night(shift)
        return self.contract_hours.extra_credit(span, shift.date, hours, is_night=is_night)

    def _limits(
        self, span: Span, kind: LeaveKind, due: float, roster: PublishedVersion | None
    ) -> tuple[float, float]:
        """What a usual day of this kind is worth, and the most for any seven days."""
        assert span.terms.contract
        ward, share, rule = span.terms.contract.ward, span.hours_share, span.hours
        shift = self._usual_shift(ward.pk, roster)
        if rule is None:
            day, week = shift * share, shift * _DAYS_A_WEEK
        else:
            rule = for_fixed_days(rule, ward, span.first)
            week = 7 * rule.hours / (rule.for_days or 7)
            day = share * (rule.leave_day_hours or week / min(max(round(week / shift), 1), 7))
            day = due if rule.working_days else day
        if kind.has_own_day:
            day = kind.day_hours or week / _DAYS_A_WEEK
        return day, week * share

    def _usual_shift(self, ward_id: int, roster: PublishedVersion | None) -> float:
        """A usual shift's hours: as the roster was published, so that new times leave it alone."""
        if (key := roster or ward_id) not in self._shift_hours:
            shifts = [roster.shift_on(key, 0).shift for key in roster.keys] if roster else []
            hours = [s["paid_hours"] for s in shifts if self.timeline.counts_as_cover(s["id"])]
            hours = list(filter(None, hours))
            self._shift_hours[key] = statistics.median(hours or [usual_shift_hours(ward_id)])
        return self._shift_hours[key]


_lasting: Cache[list[Worth]] = Cache(2048)


class LastingValuation(Valuation):
    """Values all of people's absences, and keeps their worth until one of their wards changes."""

    def __init__(self, people: Mapping[int, Employment], wards: Mapping[int, Ward]) -> None:
        """`wards` has all of theirs by id, freshly read."""
        super().__init__(Timeline(people, dt.date.min, dt.date.max))
        self._wards = wards

    def _value_approved(self, person_id: int) -> list[tuple[Leave, Worth]]:
        absences = sorted(self.timeline.absences[person_id], key=_fixed_order)
        wards = (self._wards[post.ward_id] for post in self.timeline.people[person_id].posts)
        state = list(map(cache_key_of, wards)), list(map(_facts, absences))
        worths = _lasting.get(
            person_id,
            state,
            lambda: [worth for _leave, worth in self.together(person_id, absences)],
        )
        return list(zip(absences, worths, strict=True))


def _facts(leave: Leave) -> tuple[object, ...]:
    return leave.pk, leave.first, leave.last, leave.start, leave.end, leave.kind_id, leave.hours


def _fixed_order(leave: Leave) -> tuple[object, ...]:
    """An order that does not depend on which absence was entered first."""
    return leave.first, leave.last, leave.minutes, leave.kind.treatment, leave.kind.code
