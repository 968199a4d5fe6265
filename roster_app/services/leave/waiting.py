"""What nurses have asked or reported, and no head nurse has answered yet."""

import datetime as dt
from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import F

from roster_app.models import LateFinish, Leave, Request, Status, Ward
from roster_app.services.hours import late_finishes
from roster_app.services.staffing import leave_and_requests


class Waiting(NamedTuple):
    ward_id: int
    text: str
    path: str
    """The page that answers it."""
    date: dt.date


def waiting_on(wards: Iterable[Ward], most: int) -> tuple[list[Waiting], int]:
    """At most so many, soonest first, and the number of all. Each is on the ward that was asked."""
    today = {ward.pk: ward.today for ward in wards}
    unanswered = {"nurse__ward__in": today, "status": Status.WAITING}
    leave, requests, finishes = (
        Leave.objects.filter(**unanswered).select_related("nurse").order_by("first", "pk"),
        Request.objects.filter(**unanswered).select_related("nurse", "shift"),
        LateFinish.objects.filter(**unanswered).select_related("nurse", "shift"),
    )
    requests = requests.order_by(F("date").asc(nulls_first=True), "pk")
    asked: list[Leave | Request] = [*leave[:most], *requests[:most]]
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
        for row in finishes.order_by("date", "pk")[:most]
    )
    total = len(found) if len(found) < most else leave.count() + requests.count() + finishes.count()
    return sorted(found, key=lambda item: item.date)[:most], total
