"""Everyone's hours account, summed for each person and, day by day, for each ward."""

import datetime as dt
from collections.abc import Collection, Mapping
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from roster_app.models import LeaveKind, Person
from roster_app.services.hours.ledger import Figures, Ledger, PostHours


class Use(IntEnum):
    """What an hour went on. Of two absences that are worth the same, the first here counts."""

    SICKNESS = 0
    STUDY = 1
    LEAVE = 2
    UNPAID = 3
    WORKED = 4
    """Hours worked by the ward's own people."""
    ON_LOAN = 5
    BANK = 6


_PAID_ABSENCES = slice(Use.UNPAID)


class Hours(NamedTuple):
    of_people: dict[int, Figures]
    of_wards: dict[int, NDArray[np.float64]]
    """Each ward's hours by its id, for each `Use` and each day of the ledger."""


def sum_hours(
    ledger: Ledger, ward_ids: Collection[int], days: Mapping[int, tuple[dt.date, dt.date]]
) -> Hours:
    """Sum hours by ward, and for each person in `days` between their first and last date there."""
    hours = Hours({}, {pk: np.zeros((len(Use), len(ledger.column()))) for pk in ward_ids})
    pool = set(Person.objects.filter(in_pool=True).values_list("pk", flat=True))
    for person_id, person in ledger.timeline.people.items():
        account = ledger.account(person_id)
        if person_id in days:
            hours.of_people[person_id] = account.figures(*days[person_id])
        for own in account.posts.values():
            if (uses := hours.of_wards.get(own.post.ward_id)) is None:
                continue
            if not own.post.is_guest:
                uses[Use.WORKED] += own.worked * own.counts
                uses[Use.UNPAID] += own.unpaid * own.counts
                uses[_PAID_ABSENCES] += _credited_by_use(own) * own.counts
                continue
            # A ward that borrows someone is not told of their absences.
            for day in np.flatnonzero(own.worked):
                is_employed = person.own_posts_on(ledger.first + dt.timedelta(int(day)))
                use = Use.ON_LOAN if is_employed and person_id not in pool else Use.BANK
                uses[use, day] += own.worked[day]
    return hours


def _credited_by_use(own: PostHours) -> NDArray[np.float64]:
    """Split each day's credit by use: to the absence worth most, or among parts of the day."""
    whole, parts = np.zeros((2, Use.UNPAID, len(own.leave)))
    for leave, days, worth in own.absences:
        if leave.kind.is_paid:
            use = _use_of(leave.kind)
            if leave.is_part_of_day:
                parts[use, days] += worth
            else:
                whole[use, days] = np.maximum(whole[use, days], worth)
    greatest = np.arange(Use.UNPAID)[:, None] == whole.argmax(axis=0)
    shares = np.where(whole.max(axis=0) >= parts.sum(axis=0), greatest, parts)
    credited: NDArray[np.float64] = own.leave * shares / shares.sum(axis=0)
    return credited


def _use_of(kind: LeaveKind) -> Use:
    if kind.treatment == LeaveKind.Treatment.SICKNESS:
        return Use.SICKNESS
    return Use.STUDY if kind.is_study else Use.LEAVE
