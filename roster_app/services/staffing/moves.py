"""Moving a nurse to another ward."""

import datetime as dt

from django.db import transaction

from roster_app.models import (
    Contract,
    Nurse,
    User,
)
from roster_app.services.errors import Refused
from roster_app.services.rosters import periods
from roster_app.services.wards.changes import audited_change


@transaction.atomic
def move_nurse(nurse: Nurse, contract: Contract, first_day: dt.date, user: User) -> Nurse:
    """Her post here ends, and one begins on the contract's ward. Leave from then on goes along."""
    if nurse.first_day and first_day <= nurse.first_day:
        raise Refused(f"She starts here only on {nurse.first_day:%-d %b %Y}; choose a later day.")
    ward = contract.ward
    # In a fixed order, or two moves in opposite directions could deadlock.
    for either in sorted((ward, nurse.ward), key=lambda either: either.pk):
        either.lock()
    kept = ("user", "name", "staff_number", "seniority", "share", "supernumerary")
    with audited_change(ward, user) as done:
        post = ward.nurses.create(
            contract=contract, first_day=first_day, **{f: getattr(nurse, f) for f in kept}
        )
        for field in ("skills", "secondary_skills"):
            getattr(post, field).set(
                ward.skills.filter(name__in=getattr(nurse, field).values("name"))
            )
        for leave in nurse.leave.filter(last__gte=first_day).select_related("kind"):
            like = {"name": leave.kind.name, "paid": leave.kind.paid}
            kind, _ = ward.leave_kinds.get_or_create(code=leave.kind.code, defaults=like)
            post.leave.create(
                kind=kind,
                first=max(leave.first, first_day),
                last=leave.last,
                status=leave.status,
                note=leave.note,
            )
        done.append(f"{nurse} joins from {nurse.ward} on {first_day:%-d %b %Y}")
    with audited_change(nurse.ward, user) as done:
        nurse.last_day = min(first_day - periods.ONE_DAY, nurse.last_day or dt.date.max)
        nurse.save()
        done.append(f"{nurse} moves to {ward} on {first_day:%-d %b %Y}")
    return post
