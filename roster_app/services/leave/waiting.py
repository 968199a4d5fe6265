"""What nurses have asked or reported, and no head nurse has answered yet."""

import datetime as dt
from collections.abc import Iterable
from typing import NamedTuple

from roster_app.models import LateFinish, Leave, Request, Status, Ward
from roster_app.services.hours import late_finishes
from roster_app.services.staffing import leave_and_requests


class Waiting(NamedTuple):
    ward_id: int
    text: str
    path: str
    """The page that answers it."""
    date: dt.date


def waiting_on(wards: Iterable[Ward]) -> list[Waiting]:
    """Soonest first. Each is listed on the ward where it was asked."""
    today = {ward.pk: ward.today for ward in wards}
    unanswered = {"nurse__ward__in": today, "status": Status.WAITING}
    asked: list[Leave | Request] = [
        *Leave.objects.filter(**unanswered).select_related("nurse"),
        *Request.objects.filter(**unanswered).select_related("nurse", "shift"),
    ]
    found = [
        Waiting(
            row.nurse.ward_id,
            leave_and_requests.question(row),
            leave_and_requests.answer_page(row),
            leave_and_requests.first_day(row) or today[row.nurse.ward_id],
        )
        for row in asked
    ]
    found += (
        Waiting(
            row.nurse.ward_id, late_finishes.question(row), late_finishes.answer_page(row), row.date
        )
        for row in LateFinish.objects.filter(**unanswered).select_related("nurse", "shift")
    )
    return sorted(found, key=lambda item: item.date)
