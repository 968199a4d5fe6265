"""What nurses have asked or reported, and no head nurse has answered yet."""

import datetime as dt
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from roster_app.models import LateFinish, Leave, Request, Status, Ward
from roster_app.services.leave import giving_back, leave_and_requests, open_ended
from roster_app.services.platform.caching import Cache, state_of
from roster_app.services.timesheets import late_finishes
from solver.i18n import active_language

_CACHED_WARDS = 256
_ASKED_FOR = dt.timedelta(90)
"""How long after a sickness it is still asked whether the leave under it is given back."""


class Waiting(NamedTuple):
    ward_id: int
    text: str
    path: str
    """The page that answers it."""
    date: dt.date


_cache: Cache[list[Waiting]] = Cache(_CACHED_WARDS)


def waiting_on(wards: Iterable[Ward]) -> list[Waiting]:
    """Unanswered leave, requests and late finishes, soonest first. Wards must be freshly read."""
    by_id = {ward.pk: ward for ward in wards}
    asked = _cache.get_many(
        {pk: state_of(ward) for pk, ward in by_id.items()},
        lambda missing: _asked({pk: by_id[pk] for pk in missing}),
        active_language(),
    )
    finishes = LateFinish.objects.filter(nurse__ward__in=by_id, status=Status.WAITING)
    found = [item for own in asked for item in own]
    found += (
        Waiting(
            row.nurse.ward_id, late_finishes.question(row), late_finishes.answer_page(row), row.date
        )
        for row in finishes.select_related("nurse", "shift")
    )
    return sorted(found, key=lambda item: item.date)


def _asked(wards: Mapping[int, Ward]) -> dict[int, list[Waiting]]:
    """The leave and requests that wait for an answer, by the ward's id."""
    found: dict[int, list[Waiting]] = {pk: [] for pk in wards}
    unanswered = {"nurse__ward__in": wards, "status": Status.WAITING}
    rows: list[Leave | Request] = [
        *Leave.objects.filter(**unanswered).select_related("nurse"),
        *Request.objects.filter(**unanswered).select_related("nurse", "shift"),
    ]
    for row in rows:
        ward = wards[row.nurse.ward_id]
        text, path = leave_and_requests.question(row), leave_and_requests.answer_page(row)
        date = leave_and_requests.first_day(row) or ward.today
        found[ward.pk].append(Waiting(ward.pk, text, path, date))
    for ward_id, sickness in open_ended.on_wards(wards.values()):
        text, path = open_ended.question(sickness), open_ended.answer_page(ward_id, sickness)
        found[ward_id].append(Waiting(ward_id, text, path, sickness.last))
    since = min(ward.today for ward in wards.values()) - _ASKED_FOR
    sick = giving_back.undecided().filter(nurse__ward__in=wards, nurse__is_guest=False)
    for row in sick.filter(last__gte=since).select_related("nurse"):
        ward_id, text = row.nurse.ward_id, giving_back.question(row)
        if row.last >= wards[ward_id].today - _ASKED_FOR and row.nurse.overlaps(
            wards[ward_id].today, None
        ):
            found[ward_id].append(Waiting(ward_id, text, giving_back.answer_page(row), row.first))
    return found
