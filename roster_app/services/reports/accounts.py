"""Everyone's hours account, summed for each person and, day by day, for each ward."""

import datetime as dt
from collections.abc import Collection, Mapping
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from roster_app.models import BookingReason, LeaveKind
from roster_app.services.hours.ledger import Figures, Ledger
from roster_app.services.hours.post_hours import PostHours
from solver.pay import Basis


class Use(IntEnum):
    """What an hour went on. The last three divide the bank's and the agencies' hours anew."""

    SICKNESS = 0
    STUDY = 1
    LEAVE = 2
    UNPAID = 3
    WORKED = 4
    """Hours worked by the ward's own people."""
    ON_LOAN = 5
    BANK = 6
    AGENCY = 7
    FOR_SICKNESS = 8
    FOR_VACANCY = 9
    FOR_EXTRA_NEED = 10


_HIRED = {Basis.BANK: Use.BANK, Basis.AGENCY: Use.AGENCY}
_REASONS: dict[str, Use] = {
    BookingReason.SICKNESS: Use.FOR_SICKNESS,
    BookingReason.VACANCY: Use.FOR_VACANCY,
    BookingReason.EXTRA_NEED: Use.FOR_EXTRA_NEED,
}


class Hours(NamedTuple):
    of_people: dict[int, Figures]
    of_wards: dict[int, NDArray[np.float64]]
    """Each ward's hours by its id, for each `Use` and each day of the ledger."""
    on_cover: dict[int, NDArray[np.float64]]
    """Each ward's hours of cover, by day or night, registered or not, and day of the ledger."""


def sum_hours(
    ledger: Ledger, ward_ids: Collection[int], days: Mapping[int, tuple[dt.date, dt.date]]
) -> Hours:
    """Sum hours by ward, and for each person in `days` between their first and last date there."""
    length = len(ledger.column())
    hours = Hours(
        {},
        {pk: np.zeros((len(Use), length)) for pk in ward_ids},
        {pk: np.zeros((2, 2, length)) for pk in ward_ids},
    )
    for person_id in ledger.timeline.people:
        account = ledger.account(person_id)
        if person_id in days:
            hours.of_people[person_id] = account.figures(*days[person_id])
        for own in account.posts.values():
            if (uses := hours.of_wards.get(own.post.ward_id)) is not None:
                _add_post(uses, own)
                _add_cover(hours.on_cover[own.post.ward_id], own)
    return hours


def _add_cover(cover: NDArray[np.float64], own: PostHours) -> None:
    hours = own.on_cover()
    for span in own.spans:
        days = own.ledger.days(span.first, span.last)
        cover[:, int(not span.terms.grade.is_registered), days] += hours[:, days]


def _add_post(uses: NDArray[np.float64], own: PostHours) -> None:
    ledger, post = own.ledger, own.post
    usual = Use.ON_LOAN if post.is_guest else Use.WORKED
    uses[usual] += own.worked * own.counts
    guests = ledger.timeline.shifts(post, ledger.first, ledger.last) if post.is_guest else None
    for shift in guests or (shift for shift, _basis, _hours in own.extras):
        if use := _HIRED.get(ledger.basis_of(post, shift)):
            day, extra = (shift.date - ledger.first).days, ledger.timeline.extra_of(shift)
            hours = ledger.hours_worked(post, shift) * own.counts[day]
            uses[[usual, use], day] += -hours, hours
            if extra and extra.reason:
                uses[_REASONS[extra.reason], day] += hours
    # A ward that borrows someone is not told of their absences.
    for leave, days, credit in () if post.is_guest else own.credit_by_absence():
        uses[_use_of(leave.kind), days] += credit * own.counts[days]


def _use_of(kind: LeaveKind) -> Use:
    if not kind.is_paid:
        return Use.UNPAID
    if kind.treatment == LeaveKind.Treatment.SICKNESS:
        return Use.SICKNESS
    return Use.STUDY if kind.is_study else Use.LEAVE
