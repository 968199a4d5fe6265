"""A person's statement of hours: by roster, and by day with the causes of each figure."""

import datetime as dt
from typing import NamedTuple

from roster_app.models import Adjustment, ExtraShift, Leave, Nurse, RecordedTime
from roster_app.services.facts.employment import ONE_DAY, Span, dates_from
from roster_app.services.facts.published import Assignment
from roster_app.services.facts.timeline import Timeline
from roster_app.services.hours.ledger import Figures, ledger_of
from roster_app.services.policy.people import Policy


class Period(NamedTuple):
    first: dt.date
    last: dt.date
    figures: Figures
    balance: float
    """The balance at the period's end."""
    is_roster: bool
    """False for days between rosters on which something was entered."""


class WorkedShift(NamedTuple):
    post: Nurse
    shift: Assignment
    record: RecordedTime | None
    hours: float
    extra: ExtraShift | None


class Day(NamedTuple):
    date: dt.date
    figures: Figures
    balance: float
    shifts: list[WorkedShift]
    call_outs: list[RecordedTime]
    absences: list[Leave]
    adjustments: list[Adjustment]
    extra: float
    """The part of the credit that is for a night, a Sunday or a public holiday."""
    paid: float
    """The hours that are paid, and so are not added to the balance."""


def period_around(periods: list[Period], date: dt.date) -> Period | None:
    """The last period that has begun by the date, or else the first."""
    begun = [period for period in periods if period.first <= date]
    return begun[-1] if begun else next(iter(periods), None)


class Statement:
    def __init__(self, person_id: int, policy: Policy) -> None:
        """The statement as the policy's user may see it: a former ward's ends with the move."""
        self.ledger, self.policy = ledger_of([person_id]), policy
        self.last = policy.known_until(person_id)
        self.person, self.account = (
            self.ledger.timeline.people[person_id],
            self.ledger.account(person_id),
        )

    @property
    def has_contract_hours(self) -> bool:
        spans = self.person.spans(self.ledger.first, self.ledger.last)
        return bool(self.account.adjustments) or any(span.hours for span in spans)

    def periods(self) -> list[Period]:
        """The periods, earliest first. Where two wards' rosters overlap, the earlier wins."""
        timeline, posts = self.ledger.timeline, self.person.posts
        rosters = sorted(
            (roster.start, post.is_guest, roster.end)
            for post in posts
            for roster in timeline.rosters_of(post)
            if post.pk in roster.counted and post.overlaps(roster.start, roster.end)
        )
        own = [(start, end) for start, is_guest, end in rosters if not is_guest]
        spans: list[tuple[dt.date, dt.date]] = []
        for start, end in own or [(start, end) for start, _is_guest, end in rosters]:
            if not spans or end > spans[-1][1]:
                spans.append((max(start, spans[-1][1] + ONE_DAY) if spans else start, end))
        known = ((first, min(last, self.last)) for first, last in spans if first <= self.last)
        found = [self._period(first, last, is_roster=True) for first, last in known]
        dates = {entry.date for entry in self.account.adjustments}
        dates.update(self.account.days_with_hours())
        loose = (date for date in dates if not any(first <= date <= last for first, last in spans))
        found += (self._period(date, date, is_roster=False) for date in loose if date <= self.last)
        return sorted(found, key=lambda period: period.first)

    def days(self, period: Period) -> list[Day]:
        stored = self.ledger.timeline.absences[self.person.person_id]
        absences = self.policy.read(
            a for a in stored if a.first <= period.last and period.first <= a.last
        )
        return [self._day(date, absences) for date in dates_from(period.first, period.last)]

    def posts_with_notes(self) -> set[int]:
        """The ids of the posts beside whose hours the reader may see notes and reasons."""
        return {post.pk for post in self.person.posts if self.policy.may_read_notes_of(post)}

    def spans(self, period: Period) -> list[Span]:
        """The spans of terms by which the period's hours fell due."""
        return [span for span in self.person.spans(period.first, period.last) if span.parts]

    def stale_records(self) -> list[RecordedTime]:
        stale = (r for post in self.person.posts for r in stale_records(post, self.ledger.timeline))
        return [record for record in stale if record.date <= self.last]

    def _period(self, first: dt.date, last: dt.date, *, is_roster: bool) -> Period:
        figures, balance = self.account.figures(first, last), self.account.balance_after(last)
        return Period(first, last, figures, balance, is_roster)

    def _day(self, date: dt.date, absences: list[Leave]) -> Day:
        timeline, shifts, extra = self.ledger.timeline, [], 0.0
        call_outs: list[RecordedTime] = []
        day = self.ledger.days(date, date)
        for post in self.person.posts:
            hours = self.account.posts[post.pk]
            extra += float((hours.extra[day] * hours.counts[day]).sum())
            for shift in timeline.shifts(post, date, date):
                call_outs += self.ledger.call_outs[post.pk].get((date, shift.shift_id), ())
                record = self.ledger.recorded[post.pk].get((date, shift.shift_id))
                shifts.append(
                    WorkedShift(
                        post, shift, record, hours.counted_hours(shift), timeline.extra_of(shift)
                    )
                )
        return Day(
            date=date,
            figures=self.account.figures(date, date),
            balance=self.account.balance_after(date),
            shifts=shifts,
            call_outs=call_outs,
            absences=[leave for leave in absences if leave.covers(date)],
            adjustments=[entry for entry in self.account.adjustments if entry.date == date],
            extra=round(extra, 2),
            paid=round(float(self.account.paid[day].sum()), 2),
        )


def stale_records(post: Nurse, timeline: Timeline) -> list[RecordedTime]:
    """The post's recorded times whose shift is no longer published, and which so do not count."""
    return [
        record
        for record in post.recorded_times.select_related("shift", "nurse__ward")
        if record.shift_id
        not in {s.shift_id for s in timeline.shifts(post, record.date, record.date)}
    ]
