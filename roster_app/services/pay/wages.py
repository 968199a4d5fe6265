"""People's published shifts, absences and paid-out hours, as lines by wage code."""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple, cast

import numpy as np

from roster_app.models import Grade, LeaveKind, Nurse
from roster_app.services.facts.attendance import times_away
from roster_app.services.facts.employment import Employment
from roster_app.services.facts.published import Assignment, Minutes
from roster_app.services.hours.ledger import Ledger
from roster_app.services.hours.pay_terms import PayTerms, home_ward
from roster_app.services.hours.valuation import timeline_for_hours
from solver import pay
from solver.pay import Basis, Line, Work

_WHOLE_DAY = (0, 24 * 60)


class Source(NamedTuple):
    """Where a line came from."""

    post: Nurse
    payer: int
    """The id of the ward that sends it to payroll."""
    grade: Grade
    shift: Assignment | None = None
    leave_kind: LeaveKind | None = None


def source_of(line: Line | Work) -> Source:
    return cast(Source, (line.work if isinstance(line, Line) else line).source)


def quantity_of(lines: Iterable[Line]) -> Decimal:
    """The quantity of one day under one code, to the hundredth that payroll is given."""
    return pay.in_cents(Decimal(sum(line.quantity for line in lines)))


class Wages:
    """The wages of some people between two dates."""

    def __init__(
        self,
        people: Mapping[int, Employment],
        first: dt.date,
        last: dt.date,
        *,
        own_rates: bool = False,
        ward_id: int = 0,
    ) -> None:
        """With `own_rates`, amounts go by people's own rates, and else always by their grades'.

        `ward_id` names a ward on which any of them may be tried who has no post there.
        """
        self.first, self.last, self._own_rates = first, last, own_rates
        self.terms = PayTerms(people.values(), ward_id)
        self._counted = self.terms.widened(first, last, for_pay=True)
        self.ledger = Ledger(timeline_for_hours(people, *self._counted), *self._counted)

    def of(self, person_id: int) -> "PersonWages":
        return PersonWages(self, self.ledger.timeline.people[person_id])

    def rate_owner(self, person: Employment) -> int | None:
        return person.person_id if self._own_rates else None

    def published(self, person: Employment) -> Iterator[tuple[Nurse, Assignment]]:
        for post in person.posts:
            yield from ((post, own) for own in self.ledger.timeline.shifts(post, *self._counted))


class PersonWages:
    def __init__(self, wages: Wages, person: Employment) -> None:
        self.wages, self.person, self.ledger = wages, person, wages.ledger
        self.account = wages.ledger.account(person.person_id)
        days = np.flatnonzero(self.account.absent).tolist()
        self._absent = {self._date(day): float(self.account.absent[day]) for day in days}
        self.work = [w for post, own in wages.published(person) for w in self.work_of(post, own)]
        """The published work, over whole periods of overtime."""

    def lines(self) -> list[Line]:
        """Every line between the two dates."""
        lines = [*self.price(self.work), *self._absences(), *self._paid_out()]
        return [line for line in lines if self.wages.first <= line.work.date <= self.wages.last]

    def price(self, work: Iterable[Work]) -> list[Line]:
        return pay.wages(work, self._absent)

    def work_of(self, post: Nurse, shift: Assignment, basis: Basis | None = None) -> Iterator[Work]:
        """A shift as it was worked, and its call-outs. It need not be published."""
        ledger, timeline, key = self.ledger, self.ledger.timeline, (shift.date, shift.shift_id)
        if timeline.misses(post, shift) or not post.holds_on(shift.date):
            return
        record = ledger.recorded[post.pk].get(key)
        minutes = shift.minutes_between(record.start, record.end) if record else shift.minutes
        hours = ledger.hours_worked(post, shift) - ledger.called_out(post, shift)
        away = times_away(timeline.absences[post.person_id], shift.date, minutes)
        work = self._work(post, shift.date, minutes, hours, shift=shift)
        if work is None:
            return
        yield (
            work := work._replace(
                basis=basis or ledger.basis_of(post, shift),
                gaps=(*away, *filter(None, [shift.break_times])),
                kinds=pay.shift_kinds(
                    is_night=timeline.is_night(shift), is_on_call=timeline.is_on_call(shift)
                ),
            )
        )
        for call in ledger.call_outs[post.pk].get(key, ()):
            minutes = shift.minutes_between(call.start, call.end)
            yield work._replace(minutes=minutes, hours=call.paid_hours, gaps=(), kinds=())

    def _work(
        self, post: Nurse, date: dt.date, minutes: Minutes, hours: float, **source: Any
    ) -> Work | None:
        """Hours with their rules and rate, or None where no scheme holds."""
        terms, held = self.wages.terms, self.person.terms_on(date)
        if not (paid := terms.of_shift(home_ward(self.person, date), post.ward_id, date)):
            return None
        stretch, payer = paid
        rate = terms.rate(
            stretch.scheme_id, held.grade_id, date, self.wages.rate_owner(self.person)
        )
        calendar, origin = terms.calendar(post.ward_id), Source(post, payer, held.grade, **source)
        return Work(
            date, minutes, hours, stretch.rules, calendar, rate, share=held.share, source=origin
        )

    def _absences(self) -> Iterator[Line]:
        for hours in self.account.posts.values():
            for leave, days, credit in hours.credit_by_absence():
                for day in np.flatnonzero(credit * hours.counts[days]).tolist():
                    yield from self._absence(
                        hours.post, leave.kind, days.start + day, float(credit[day])
                    )

    def _absence(self, post: Nurse, kind: LeaveKind, day: int, hours: float) -> Iterator[Line]:
        date = self._date(day)
        # A ward that borrows someone is not told of their absences, and the bank is paid none.
        for own in self.person.own_posts_on(date)[:1] if post.is_guest else [post]:
            if work := self._work(own, date, _WHOLE_DAY, hours, leave_kind=kind):
                is_sickness = kind.treatment == LeaveKind.Treatment.SICKNESS
                code = work.rules.scheme.codes.sickness if is_sickness else kind.code
                yield from pay.absence(work, code, is_paid=kind.is_paid)

    def _paid_out(self) -> Iterator[Line]:
        for entry in (entry for entry in self.account.adjustments if entry.paid_as):
            if work := self._work(entry.nurse, entry.date, _WHOLE_DAY, -entry.hours):
                yield from pay.paid_out(work, as_overtime=entry.paid_as == entry.PaidAs.OVERTIME)

    def _date(self, day: int) -> dt.date:
        return self.ledger.first + dt.timedelta(day)


def name_of(line: Line) -> str:
    """What a line's wage code is called. All kinds of sickness have one name."""
    kind = source_of(line).leave_kind
    if kind and kind.treatment != LeaveKind.Treatment.SICKNESS:
        return kind.name
    return pay.code_names(line.work.rules.scheme)[line.code]
