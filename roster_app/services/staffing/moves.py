"""Moving a nurse to another ward."""

import datetime as dt

from django.db import transaction

from roster_app.i18n import _
from roster_app.models import (
    Contract,
    Nurse,
    User,
)
from roster_app.services.errors import Refused
from roster_app.services.rosters import periods
from roster_app.services.wards.changes import audited_change
from solver.i18n import format_date


@transaction.atomic
def move_nurse(nurse: Nurse, contract: Contract, first_day: dt.date, user: User) -> Nurse:
    """End the post, and return a new one on the contract's ward, with the leave from then on."""
    if nurse.first_day and first_day <= nurse.first_day:
        raise Refused(
            _(
                "%(nurse)s starts here only on %(date)s; choose a later day.",
                nurse=nurse,
                date=format_date(nurse.first_day, "yMMMd"),
            )
        )
    ward, date = contract.ward, format_date(first_day, "yMMMd")
    # In a fixed order, or two moves in opposite directions could deadlock.
    for either in sorted((ward, nurse.ward), key=lambda either: either.pk):
        either.lock()
    kept = ("user", "name", "staff_number", "seniority", "share", "supernumerary")
    with audited_change(ward, user) as log_entries:
        post = ward.nurses.create(
            contract=contract, first_day=first_day, **{f: getattr(nurse, f) for f in kept}
        )
        for field in ("skills", "secondary_skills"):
            getattr(post, field).set(
                ward.skills.filter(name__in=getattr(nurse, field).values("name"))
            )
        for leave in nurse.leave.filter(last__gte=first_day).select_related("kind"):
            like = {"name": leave.kind.name, "paid": leave.kind.paid}
            kind = ward.leave_kinds.get_or_create(code=leave.kind.code, defaults=like)[0]
            post.leave.create(
                kind=kind,
                first=max(leave.first, first_day),
                last=leave.last,
                status=leave.status,
                note=leave.note,
            )
        log_entries.append(
            _("%(nurse)s joins from %(ward)s on %(date)s", nurse=nurse, ward=nurse.ward, date=date)
        )
    with audited_change(nurse.ward, user) as log_entries:
        nurse.last_day = min(first_day - periods.ONE_DAY, nurse.last_day or dt.date.max)
        nurse.save()
        log_entries.append(
            _("%(nurse)s moves to %(ward)s on %(date)s", nurse=nurse, ward=ward, date=date)
        )
    return post
