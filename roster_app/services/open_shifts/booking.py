"""What someone gets for an open shift, and why it was open."""

import datetime as dt
from collections.abc import Iterable
from typing import NamedTuple

from roster_app.models import (
    BookingReason,
    Demand,
    ExtraKind,
    LeaveKind,
    Nurse,
    Person,
    Roster,
    Ward,
)
from roster_app.services.facts.attendance import takes
from roster_app.services.facts.employment import employments
from roster_app.services.facts.timeline import Timeline
from roster_app.services.hours.pay_terms import pay_of
from roster_app.services.policy.reading import shows_kind_in_row
from solver.problem import WEEKDAYS


class Booking(NamedTuple):
    """What was chosen for an open shift. Whatever is left empty is as `proposed`."""

    kind: str = ""
    reason: str = ""


def kinds_on(ward: Ward) -> list[ExtraKind]:
    """What the ward's own people can be offered, its usual kind first."""
    pay = pay_of(ward)
    may_owe = not (pay and pay.scheme) or pay.scheme.rules.allows_time_owed
    kinds = [*[ExtraKind.OWED] * may_owe, ExtraKind.OVERTIME, ExtraKind.BANK]
    return sorted(kinds, key=lambda kind: kind != ward.extra_shifts)


def kind_for(
    person: Person, post: Nurse, date: dt.date, chosen: str, kinds: list[ExtraKind]
) -> ExtraKind:
    """What someone gets on this post. The pool's people work bank or agency shifts."""
    if post.is_guest and (person.in_pool or not person.posts.own().during(date, date).exists()):
        return (
            ExtraKind.AGENCY if person.is_agency or chosen == ExtraKind.AGENCY else ExtraKind.BANK
        )
    return ExtraKind(chosen) if chosen in kinds else kinds[0]


def proposed_reason(roster: Roster, date: dt.date, keys: Iterable[str]) -> BookingReason:
    """Why one of these shifts is open: sickness, more demand on that date, or else a vacancy."""
    keys, ward = set(keys), roster.ward
    posts = list(
        ward.nurses.filter(
            person__posts__leave__first__lte=date, person__posts__leave__last__gte=date
        ).distinct()
    )
    timeline = Timeline(employments({post.person_id for post in posts}), date, date)
    sick = sum(
        any(
            leave.kind.treatment == LeaveKind.Treatment.SICKNESS
            and shows_kind_in_row(post, leave)
            and takes(leave, date, shift.minutes)
            for leave in timeline.absences[post.person_id]
        )
        for post in posts
        for version in timeline.rosters_of(post)
        for shift in version.planned_on(post.pk, date)
        if shift.key in keys
    )
    covered = ward.nurses.filter(
        extra_shifts__date=date,
        extra_shifts__shift__key__in=keys,
        extra_shifts__reason=BookingReason.SICKNESS,
    )
    if sick > covered.exclude(pk__in=[post.pk for post in posts]).count():
        return BookingReason.SICKNESS
    groups = set(ward.shifts.filter(key__in=keys).values_list("group", flat=True))
    rows = [
        row
        for row in ward.demand.select_related("shift")
        if row.start or row.target in keys | groups
    ]
    usual = {_who(row): row.minimum or 0 for row in rows if row.weekday == WEEKDAYS[date.weekday()]}
    is_raised = any(
        row.date == date and (row.minimum or 0) > usual.get(_who(row), 0) for row in rows
    )
    return BookingReason.EXTRA_NEED if is_raised else BookingReason.VACANCY


def _who(row: Demand) -> tuple[object, ...]:
    return row.target, row.start, row.skill_id, row.as_role, row.grade_id


def note_extra(
    roster: Roster, post: Nurse, date: dt.date, keys: Iterable[str], booking: Booking
) -> None:
    """Store what a post's holder gets for these shifts. Do so before the shifts are published."""
    kind = kind_for(post.person, post, date, booking.kind, kinds_on(roster.ward))
    for shift in roster.ward.shifts.filter(key__in=list(keys)):
        is_given = booking.reason in BookingReason.values
        reason = booking.reason if is_given else proposed_reason(roster, date, [shift.key])
        post.extra_shifts.update_or_create(
            date=date, shift=shift, defaults={"kind": kind, "reason": reason}
        )
