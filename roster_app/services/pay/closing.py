"""Closing a ward's pay period. Its rows are kept, and what changes later is a correction."""

import datetime as dt
import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import Max

from roster_app.i18n import _
from roster_app.models import Closing, Grade, LeaveKind, Nurse, PayCalendar, User, Ward, WardPay
from roster_app.models.pay import pay_period_name
from roster_app.name_order import name_key
from roster_app.services.errors import Refused
from roster_app.services.facts.employment import ONE_DAY, employments
from roster_app.services.hours.pay_terms import pay_of, stored_rules
from roster_app.services.pay.unsettled import Unsettled, unsettled
from roster_app.services.pay.wages import Wages, name_of, quantity_of, source_of
from roster_app.services.platform import log
from roster_app.services.platform.writing import lock, writing
from solver.i18n import format_date
from solver.pay import Line


class FileRow(NamedTuple):
    """A row of payroll's file. It is stored as a list, so fields are only added last."""

    post_id: int
    person_id: int
    ward: str
    staff_number: str
    name: str
    grade: str
    wage_code: str
    description: str
    unit: str
    absence: str
    """How an absence counts: one of `LeaveKind.Treatment`. Nothing for work."""
    corrects: str
    """The day of an earlier period that it corrects, or nothing."""
    quantity: str

    @property
    def is_absence(self) -> bool:
        return bool(self.absence)

    @property
    def is_sickness(self) -> bool:
        return self.absence == LeaveKind.Treatment.SICKNESS

    @property
    def figure(self) -> float:
        return float(self.quantity)


class _Day(NamedTuple):
    """What a quantity is of. Closed periods store these as lists, with the quantity last."""

    post_id: int
    date: str
    grade_id: int
    code: str


def rows_of(closings: Iterable[Closing]) -> Iterator[tuple[Closing, FileRow]]:
    return ((closing, FileRow(*row)) for closing in closings for row in closing.rows)


def next_period(pay: WardPay) -> tuple[dt.date, dt.date]:
    """The first and the last day of the period that the ward has to sign off next."""
    closed = Closing.objects.filter(ward=pay.ward_id).aggregate(last=Max("last"))["last"]
    first = max(pay.start, closed + ONE_DAY) if closed else pay.start
    return first, PayCalendar.current().period_holding(first)[1]


class OpenPeriod:
    """A ward's next period as it would be signed off now."""

    def __init__(self, pay: WardPay) -> None:
        self.pay, self.ward = pay, pay.ward
        self.first, self.last = next_period(pay)
        self.name = pay_period_name(self.first, self.last)
        self._closed = list(self.ward.closings.all())
        self._lines: dict[_Day, list[Line]] = defaultdict(list)
        people = self.ward.nurses.filter(person__is_erased=False).values_list("person", flat=True)
        since = min([self.first, *(closing.first for closing in self._closed)])
        wages = Wages(employments(set(people)), since, self.last)
        for person in wages.ledger.timeline.people:
            for line in wages.of(person).lines():
                if (source := source_of(line)).payer == self.ward.pk:
                    day = _Day(source.post.pk, str(line.work.date), source.grade.pk, line.code)
                    self._lines[day].append(line)

    @property
    def has_ended(self) -> bool:
        return self.last <= self.ward.today

    @cached_property
    def days(self) -> dict[_Day, Decimal]:
        """All that the facts give up to the period's end, less all that has gone to payroll."""
        due = defaultdict(Decimal, {day: quantity_of(own) for day, own in self._lines.items()})
        for closing in self._closed:
            for *day, quantity in closing.days:
                due[_Day(*day)] -= Decimal(quantity)
        return {day: quantity for day, quantity in sorted(due.items()) if quantity}

    @cached_property
    def rows(self) -> list[FileRow]:
        posts = Nurse.objects.select_related("ward").in_bulk({day.post_id for day in self.days})
        grades = dict(Grade.objects.values_list("pk", "name"))
        earlier = {(row.post_id, row.wage_code): row for _closing, row in rows_of(self._closed)}
        examples = {day.code: own[0] for day, own in self._lines.items()}
        codes = {
            code: (str(name_of(line)), line.unit, kind.treatment if kind else "")
            for code, line in examples.items()
            for kind in [source_of(line).leave_kind]
        }
        sums: dict[tuple[object, ...], tuple[FileRow, Decimal]] = {}
        for day, quantity in self.days.items():
            post, was = posts.get(day.post_id), earlier.get((day.post_id, day.code))
            # What has gone from the facts altogether is taken back as it was sent.
            old = was or FileRow(day.post_id, 0, "", "", "", "", "", "", "", "", "", "")
            row = FileRow(
                day.post_id,
                *(
                    (post.person_id, post.ward.name, post.staff_number, post.name)
                    if post
                    else old[1:5]
                ),
                grades.get(day.grade_id, old.grade),
                day.code,
                *codes.get(day.code, old[7:10]),
                day.date if day.date < str(self.first) else "",
                "",
            )
            first, so_far = sums.get(key := (row.person_id, row.ward, *row[5:]), (row, Decimal()))
            sums[key] = first, so_far + quantity
        rows = (row._replace(quantity=f"{total.normalize():f}") for row, total in sums.values())
        return sorted(rows, key=_in_order)

    @cached_property
    def unsettled(self) -> list[Unsettled]:
        lines = (line for day in self.days for line in self._lines.get(day, ()))
        return list(
            unsettled(self.pay, self.first, self.last, {r.post_id for r in self.rows}, lines)
        )

    @property
    def digest(self) -> str:
        """A mark of the quantities, by which signing knows that they are those that were seen."""
        return hashlib.sha256(repr((self.last, self.days)).encode()).hexdigest()[:16]


def _in_order(row: FileRow) -> tuple[object, ...]:
    return name_key(row.name), row.person_id, row.corrects, row.is_absence, row.wage_code, row.ward


@writing()
def sign_off(ward: Ward, user: User | None, digest: str) -> Closing:
    """Close the ward's next period, if its quantities are still those of the `digest`."""
    lock(ward)
    pay = pay_of(ward)
    period = OpenPeriod(pay) if pay else None
    if not (pay and pay.scheme and period and period.digest == digest):
        raise Refused(_("The hours have changed, or have been signed off. Please look again."))
    if not period.has_ended:
        date = format_date(period.last, "yMMMd")
        raise Refused(_("This period can be signed off from its last day, %(date)s.", date=date))
    for item in (item for item in period.unsettled if item.blocks):
        raise Refused(item.text)
    log.record(user, ward, _("Signed off the hours of %(period)s", period=period.name))
    return ward.closings.create(
        first=period.first,
        last=period.last,
        who=log.name_of(user),
        scheme=pay.scheme,
        rules=stored_rules(pay),
        rows=period.rows,
        days=[[*day, str(quantity)] for day, quantity in period.days.items()],
    )


def erase_from_closings(post_ids: set[int], label: str) -> None:
    """Take a person's name, number and kinds of absence out of every closed period."""
    wards = Nurse.objects.filter(pk__in=post_ids).values("ward")
    away = {"wage_code": "–", "description": "".join(_("Away"))}
    for closing in Closing.objects.filter(ward__in=wards):
        rows = [
            row._replace(name=label, staff_number="", **(away if row.is_absence else {}))  # type: ignore[arg-type]
            if row.post_id in post_ids
            else row
            for _closing, row in rows_of([closing])
        ]
        days = [day for day in closing.days if day[0] not in post_ids]
        Closing.objects.filter(pk=closing.pk).update(rows=rows, days=days)
