"""The hours account: a sum over days, worked out afresh from the timeline. Nothing of it is stored.

Each post has a column of days for what falls due, is worked and is credited. Only the days on
which a published roster holds the post count towards the balance, and of those only the ones of
which something is known.
"""

import datetime as dt
import functools
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from django.utils import timezone

from roster_app.models import Adjustment, Leave, Nurse, RecordedTime
from roster_app.services.facts.employment import ONE_DAY, Employment, Span, dates_from, employments
from roster_app.services.facts.published import Assignment
from roster_app.services.facts.timeline import Timeline
from roster_app.services.hours.contracts import Column
from roster_app.services.hours.valuation import Valuation, Worth, hours_lost


class Figures(NamedTuple):
    due: float
    worked: float
    credited: float
    adjusted: float
    change: float
    """The change to the balance. Days under a contract that states no hours leave it as it is."""


class Ledger:
    """The accounts of some people, from `first` or their first published day up to `last`."""

    def __init__(
        self, timeline: Timeline, first: dt.date, last: dt.date, valuation: Valuation | None = None
    ) -> None:
        """Read recorded times and adjustments. The timeline comes from `timeline_for_hours`.

        Balances need one with all of the past.
        """
        self.timeline, people = timeline, timeline.people
        rosters = (timeline.rosters_of(post) for person in people.values() for post in person.posts)
        self.first = min([first, *(found[0].start for found in rosters if found)])
        self.last = last
        self.valuation = valuation or Valuation(timeline)
        self.contract_hours = self.valuation.contract_hours
        self.recorded: dict[int, dict[tuple[dt.date, int], RecordedTime]] = defaultdict(dict)
        """The recorded times by post, and then by date and shift."""
        self.call_outs: dict[int, dict[tuple[dt.date, int], list[RecordedTime]]] = defaultdict(dict)
        for record in RecordedTime.objects.filter(nurse__person__in=people, date__lte=self.last):
            shift = record.date, record.shift_id
            if record.is_call_out:
                self.call_outs[record.nurse_id].setdefault(shift, []).append(record)
            else:
                self.recorded[record.nurse_id][shift] = record
        self.adjustments: dict[int, list[Adjustment]] = defaultdict(list)
        of_hours = Adjustment.objects.filter(nurse__person__in=people, leave_kind=None)
        for adjustment in of_hours.select_related("nurse"):
            self.adjustments[adjustment.nurse.person_id].append(adjustment)

    def account(self, person_id: int) -> "Account":
        return Account(self, self.timeline.people[person_id])

    def hours_worked(self, post: Nurse, shift: Assignment) -> float:
        """The hours of a published shift, by its recorded times if any, less absences."""
        absences = self.timeline.absences[post.person_id]
        parts = [leave for leave in absences if leave.is_part_of_day]
        if record := self.recorded[post.pk].get((shift.date, shift.shift_id)):
            minutes = shift.minutes_between(record.start, record.end)
            return record.paid_hours - hours_lost(record.paid_hours, shift.date, minutes, parts)
        is_away = self.timeline.attendance.is_away(post, shift.date)
        paid = 0 if is_away else shift.paid_hours
        paid -= hours_lost(paid, shift.date, shift.minutes, parts)
        return paid + self.called_out(post, shift)

    def called_out(self, post: Nurse, shift: Assignment) -> float:
        records = self.call_outs[post.pk].get((shift.date, shift.shift_id), ())
        return sum(record.paid_hours for record in records)

    def column(self) -> Column:
        return np.zeros((self.last - self.first).days + 1)

    def days(self, first: dt.date, last: dt.date) -> slice:
        """The slice of a column that holds these dates."""
        return slice(max((first - self.first).days, 0), max((last - self.first).days + 1, 0))


def ledger_of(person_ids: Iterable[int]) -> Ledger:
    """A ledger of these people's accounts, with everything that is published."""
    timeline = Timeline(employments(person_ids), dt.date.min, dt.date.max)
    posts = (post for person in timeline.people.values() for post in person.posts)
    ends = [roster.end for post in posts for roster in timeline.rosters_of(post)]
    last = max(ends, default=timezone.localdate())
    return Ledger(timeline, last, last)


class PostHours:
    """A post's hours due, worked and credited by day, as they will be once all is published."""

    def __init__(self, ledger: Ledger, post: Nurse, spans: list[Span]) -> None:
        self.ledger, self.post, self.spans = ledger, post, spans
        self.part, self.due, self.worked, self.extra = (ledger.column() for _ in range(4))
        self.counts = ledger.column() + post.is_guest
        """1 on the days that count towards the balance."""
        self.absences: list[tuple[Leave, slice, Column]] = []
        """Each absence with its days, and what it would be worth on them if it were alone."""
        self._recounted = {
            date for date, _shift in (*ledger.recorded[post.pk], *ledger.call_outs[post.pk])
        }
        """The days whose shifts do not simply count as they were published."""
        self._add_rosters()
        self._add_terms()
        self.leave = self._add_absences()
        self._recount_shifts()
        self._add_extra_credit()
        # Someone who went home sick halfway is credited the rest of the day.
        self.leave = np.maximum(self.leave - (self.worked + self.extra) * self._away, 0)

    @property
    def credited(self) -> Column:
        return self.leave + self.extra

    def _add_rosters(self) -> None:
        for roster in self.ledger.timeline.rosters_of(self.post):
            days = self.ledger.days(roster.start, roster.end)
            known = len(self.worked[days])
            self.worked[days] = roster.hours[self.post.pk][:known]
            if self.post.pk in roster.counted:
                self.counts[days] = 1
                self.counts[days][[day for day in roster.unknown_days if day < known]] = 0

    def _add_terms(self) -> None:
        for span in self.spans:
            days = self.ledger.days(span.first, span.last)
            if self.post.pk in span.parts:
                self.part[days] = span.parts[self.post.pk]
                self.due[days] = self.ledger.contract_hours.due(span) * self.part[days]
            elif not self.post.is_guest:
                self.counts[days] = 0

    def _add_absences(self) -> Column:
        """Take displaced shifts out of `worked`, and return the hours that absences credit."""
        self._away = self.ledger.column()
        whole, partial = np.zeros((2, 2, len(self._away)))
        for leave, hours in self.ledger.valuation.approved(self.post.person_id):
            # Part of a day can take from last night's shift, or from tomorrow's.
            reach = ONE_DAY * leave.is_part_of_day
            first, last = leave.first - reach, leave.last + reach
            days, is_unpaid = self.ledger.days(first, last), not leave.kind.is_paid
            worth = self._as_column(hours, days)
            self.absences.append((leave, days, worth))
            if leave.is_part_of_day:
                partial[int(is_unpaid), days] += worth
                self._recounted.update(dates_from(first, min(last, self.ledger.last)))
            else:
                # Of two absences on one day, only the one that is worth more counts.
                whole[int(is_unpaid), days] = np.maximum(whole[int(is_unpaid), days], worth)
                self._away[days] = 1
        self.worked = self.worked * (1 - self._away)
        credited: Column = np.maximum(whole[0], partial[0])
        self.unpaid: Column = np.maximum(whole[1] - credited, partial[1])
        self.due -= self.unpaid
        return credited

    def _as_column(self, worth: Worth, days: slice) -> Column:
        """This post's part of an absence's worth, on some of the ledger's days."""
        column = np.zeros(len(self.part[days]))
        for (post, date), hours in worth.items():
            if post == self.post.pk and 0 <= (at := self._day(date) - days.start) < len(column):
                column[at] = hours
        return column

    def _recount_shifts(self) -> None:
        for date in (date for date in self._recounted if date >= self.ledger.first):
            worked = (self.ledger.hours_worked(self.post, s) for s in self._shifts(date, date))
            self.worked[self._day(date)] = sum(worked)

    def counted_hours(self, shift: Assignment) -> float:
        """The hours that a published shift adds to the account: none outside the post's days."""
        return self.ledger.hours_worked(self.post, shift) * self.post.holds_on(shift.date)

    def _add_extra_credit(self) -> None:
        for span in (span for span in self.spans if span.has_credits):
            for shift in self._shifts(span.first, span.last):
                hours, contract = (
                    self.ledger.hours_worked(self.post, shift),
                    self.ledger.contract_hours,
                )
                is_night = self.ledger.timeline.is_night(shift)
                extra = contract.extra_credit(span, shift.date, hours, is_night=is_night)
                self.extra[self._day(shift.date)] += extra

    def _shifts(self, first: dt.date, last: dt.date) -> list[Assignment]:
        return list(self.ledger.timeline.shifts(self.post, first, min(last, self.ledger.last)))

    def _day(self, date: dt.date) -> int:
        return (date - self.ledger.first).days


class Account:
    """A person's hours due, worked and credited, day by day."""

    def __init__(self, ledger: Ledger, person: Employment) -> None:
        self.ledger, self.adjustments = ledger, ledger.adjustments[person.person_id]
        spans = list(person.spans(ledger.first, ledger.last))
        self.posts = {post.pk: PostHours(ledger, post, spans) for post in person.posts}
        self._due, self._worked, self._credited = (ledger.column() for _ in range(3))
        for hours in self.posts.values():
            self._due += hours.due * hours.counts
            self._worked += hours.worked * hours.counts
            self._credited += hours.credited * hours.counts
        self._change = self._worked + self._credited - self._due
        for span in (span for span in spans if not span.hours):
            days = ledger.days(span.first, span.last)
            self._change[days] = self._due[days] = 0

    def figures(self, first: dt.date, last: dt.date) -> Figures:
        days = self.ledger.days(first, last)
        adjusted = sum(entry.hours for entry in self.adjustments if first <= entry.date <= last)
        due, worked, credited, change = (
            float(column[days].sum())
            for column in (self._due, self._worked, self._credited, self._change)
        )
        # Adding zero turns a rounded -0.0 into 0.0.
        return Figures(
            *(round(n, 2) + 0.0 for n in (due, worked, credited, adjusted, change + adjusted))
        )

    def days_with_hours(self) -> list[dt.date]:
        """The days on which anything is worked or credited."""
        days = np.flatnonzero(self._worked + self._credited).tolist()
        return [self.ledger.first + dt.timedelta(day) for day in days]

    def balance_before(self, date: dt.date) -> float:
        """The balance at the start of a date. It is positive when more was worked than was due."""
        return self.balance_after(date - ONE_DAY)

    def balance_after(self, date: dt.date) -> float:
        days = min(self.ledger.days(dt.date.min, date).stop, len(self._change))
        adjusted = sum(entry.hours for entry in self.adjustments if entry.date <= date)
        return round(float(self._running[days]) + adjusted, 2) + 0.0

    @functools.cached_property
    def _running(self) -> Column:
        """The change over none of the ledger's days, over its first, its first two, and so on."""
        return np.concatenate(([0.0], np.cumsum(self._change)))

    def hours_to_work(self, post: Nurse, first: dt.date, last: dt.date) -> Column:
        """What a roster must give the post for each of these days, to keep the balance as it is."""
        days, own = self.ledger.days(first, last), self.posts[post.pk]
        lent = sum(
            ((other.worked + other.credited) * own.part)[days]
            for other in self.posts.values()
            if other.post.is_guest
        )
        return (own.due - own.leave)[days] - lent
