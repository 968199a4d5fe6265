"""One post's hours, day by day."""

import datetime as dt
from typing import TYPE_CHECKING

import numpy as np

from roster_app.models import Leave, LeaveKind, Nurse
from roster_app.services.facts.employment import ONE_DAY, Span, dates_from
from roster_app.services.facts.published import Assignment
from roster_app.services.hours.contracts import Column
from roster_app.services.hours.valuation import Worth
from solver.pay import Basis

if TYPE_CHECKING:
    from roster_app.services.hours.ledger import Ledger


class PostHours:
    """A post's hours due, worked and credited by day, as they will be once all is published."""

    def __init__(self, ledger: "Ledger", post: Nurse, spans: list[Span]) -> None:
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
        self.extras = self._extra_shifts()
        """The published shifts that were taken on top, each with its footing and its hours."""
        self.paid = ledger.column()
        """The hours of those that are paid, and so do not count towards the balance."""
        for shift, basis, hours in self.extras:
            self.paid[self._day(shift.date)] += hours * (basis != Basis.OWED)
        # Someone who went home sick halfway is credited the rest of the day.
        self.leave = np.maximum(self.leave - (self.worked + self.extra) * self._away, 0)

    @property
    def credited(self) -> Column:
        return self.leave + self.extra

    def credit_by_absence(self) -> list[tuple[Leave, slice, Column]]:
        """Each absence with its days, and its part of the paid or unpaid hours on them.

        A day goes to the absence that is worth most, sickness first, or is shared by its parts.
        """
        shared: list[tuple[Leave, slice, Column]] = []
        for is_paid, total in ((True, self.leave), (False, self.unpaid)):
            own = [entry for entry in self.absences if entry[0].kind.is_paid == is_paid]
            if len(own) < 2:
                shared += ((leave, days, total[days]) for leave, days, _worth in own)
                continue
            own.sort(key=lambda entry: _precedence(entry[0].kind))
            whole, parts = np.zeros((2, len(total)))
            for leave, days, worth in own:
                if leave.is_part_of_day:
                    parts[days] += worth
                else:
                    whole[days] = np.maximum(whole[days], worth)
            is_free = whole >= parts
            by_parts = np.divide(total, parts, out=np.zeros(len(total)), where=~is_free)
            for leave, days, worth in own:
                if leave.is_part_of_day:
                    shared.append((leave, days, worth * by_parts[days]))
                else:
                    wins = is_free[days] & (worth == whole[days])
                    shared.append((leave, days, total[days] * wins))
                    is_free[days] &= ~wins
        return shared

    def on_cover(self) -> Column:
        """The hours worked as cover, in one row for day shifts and one for nights.

        Time on call is none, and neither are the days as a supernumerary.
        """
        ledger, post = self.ledger, self.post
        hours = np.zeros((2, len(self.worked)))
        for roster in ledger.timeline.rosters_of(post):
            days = ledger.days(roster.start, roster.end)
            known = len(self.worked[days])
            hours[:, days] = ledger.timeline.cover_hours(roster)[post.pk][:, :known]
        hours *= 1 - self._away
        for date in (date for date in self._recounted if ledger.first <= date <= ledger.last):
            hours[:, self._day(date)] = 0
            for shift in filter(ledger.timeline.is_cover, self._shifts(date, date)):
                is_night = int(ledger.timeline.is_night(shift))
                hours[is_night, self._day(date)] += ledger.hours_worked(post, shift)
        if post.supernumerary or post.supernumerary_changes:
            hours *= [
                not post.is_supernumerary_on(d) for d in dates_from(ledger.first, ledger.last)
            ]
        return hours * self.counts

    def _add_rosters(self) -> None:
        for roster in self.ledger.timeline.rosters_of(self.post):
            days = self.ledger.days(roster.start, roster.end)
            known = len(self.worked[days])
            self.worked[days] = roster.hours[self.post.pk][:known]
            if self.post.pk in roster.counted:
                self.counts[days] = 1
                if roster.unknown_days:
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
            if last < self.ledger.first or first > self.ledger.last:
                continue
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

    def _extra_shifts(self) -> list[tuple[Assignment, Basis, float]]:
        return [
            (shift, Basis(extra.kind), self.counted_hours(shift))
            for (date, shift_id), extra in self.ledger.timeline.extras[self.post.pk].items()
            for shift in self._shifts(date, date)
            if shift.shift_id == shift_id
        ]

    def _add_extra_credit(self) -> None:
        for span in (span for span in self.spans if span.has_credits):
            for shift in self._shifts(span.first, span.last):
                if self.ledger.timeline.is_paid_extra(shift):
                    continue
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


def _precedence(kind: LeaveKind) -> tuple[object, ...]:
    return kind.treatment != LeaveKind.Treatment.SICKNESS, not kind.is_study, kind.code
