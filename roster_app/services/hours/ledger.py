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

from roster_app.models import Adjustment, Nurse, Person, RecordedTime
from roster_app.services.facts.employment import ONE_DAY, Employment, employments
from roster_app.services.facts.published import Assignment
from roster_app.services.facts.timeline import Timeline
from roster_app.services.hours.contracts import Column
from roster_app.services.hours.paid_out import overtime_paid_out
from roster_app.services.hours.pay_terms import PayTerms
from roster_app.services.hours.post_hours import PostHours
from roster_app.services.hours.valuation import Valuation, hours_lost
from solver.pay import Basis


class Figures(NamedTuple):
    due: float
    worked: float
    credited: float
    adjusted: float
    """What was entered by hand, less the hours that are paid."""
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
        self.pay = PayTerms(people.values())
        self.last = self.pay.widened(last, last)[1]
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

    def basis_of(self, post: Nurse, shift: Assignment) -> Basis:
        """A shift's footing: as it was agreed, or else by whether a ward employs the person."""
        if extra := self.timeline.extra_of(shift):
            return Basis(extra.kind)
        if not post.is_guest or self.timeline.people[post.person_id].own_posts_on(shift.date):
            return Basis.CONTRACT
        return Basis.AGENCY if post.person_id in self._agency else Basis.BANK

    @functools.cached_property
    def _agency(self) -> set[int]:
        return set(Person.objects.filter(is_agency=True).values_list("pk", flat=True))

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


class Account:
    """A person's hours due, worked and credited, day by day."""

    def __init__(self, ledger: Ledger, person: Employment) -> None:
        self.ledger, self.adjustments = ledger, ledger.adjustments[person.person_id]
        spans = list(person.spans(ledger.first, ledger.last))
        self.posts = {post.pk: PostHours(ledger, post, spans) for post in person.posts}
        self._due, self._worked, self._credited, self.absent, self.paid = (
            ledger.column() for _ in range(5)
        )
        """`absent` is the credit for absences. `paid` is what is paid, and so is not owed."""
        for hours in self.posts.values():
            self._due += hours.due * hours.counts
            self._worked += hours.worked * hours.counts
            self._credited += hours.credited * hours.counts
            self.absent += hours.leave * hours.counts
            self.paid += hours.paid * hours.counts
        self._change = self._worked + self._credited - self._due - self.paid
        for span in (span for span in spans if not span.hours):
            days = ledger.days(span.first, span.last)
            self._change[days] = self._due[days] = self.paid[days] = 0
        if ledger.pay.pays_all_overtime:
            extras = [extra for hours in self.posts.values() for extra in hours.extras]
            columns = self._worked, self.absent, self._change
            overtime = overtime_paid_out(ledger.pay, spans, person, extras, *columns)
            self.paid += overtime
            self._change -= overtime

    def figures(self, first: dt.date, last: dt.date) -> Figures:
        days = self.ledger.days(first, last)
        adjusted = sum(entry.hours for entry in self.adjustments if first <= entry.date <= last)
        due, worked, credited, paid, change = (
            float(column[days].sum())
            for column in (self._due, self._worked, self._credited, self.paid, self._change)
        )
        figures = due, worked, credited, adjusted - paid, change + adjusted
        # Adding zero turns a rounded -0.0 into 0.0.
        return Figures(*(round(figure, 2) + 0.0 for figure in figures))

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
            ((other.worked + other.credited - other.paid) * own.part)[days]
            for other in self.posts.values()
            if other.post.is_guest
        )
        return (own.due - own.leave + own.paid)[days] - lent
