"""What nurses have asked or reported, and no head nurse has answered yet."""

import datetime as dt
import threading
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from cachetools import LRUCache

from roster_app.models import LateFinish, Leave, Request, Status, Ward
from roster_app.services.hours import late_finishes
from roster_app.services.staffing import leave_and_requests
from solver.i18n import active_language

_CACHED_WARDS = 256


class Waiting(NamedTuple):
    ward_id: int
    text: str
    path: str
    """The page that answers it."""
    date: dt.date


_cache: LRUCache[tuple[object, ...], list[Waiting]] = LRUCache(_CACHED_WARDS)
_cache_lock = threading.Lock()


def waiting_on(wards: Iterable[Ward]) -> list[Waiting]:
    """Soonest first, each on the ward where it was asked. The wards must be freshly read."""
    by_id, language = {ward.pk: ward for ward in wards}, active_language()
    keys = {pk: (pk, ward.cache_key, ward.today, language) for pk, ward in by_id.items()}
    with _cache_lock:
        asked = {pk: _cache[key] for pk, key in keys.items() if key in _cache}
    read = _asked({pk: ward for pk, ward in by_id.items() if pk not in asked})
    with _cache_lock:
        _cache.update({keys[pk]: own for pk, own in read.items()})
    asked |= read
    finishes = LateFinish.objects.filter(nurse__ward__in=by_id, status=Status.WAITING)
    found = [item for pk in by_id for item in asked[pk]]
    found += (
        Waiting(
            row.nurse.ward_id, late_finishes.question(row), late_finishes.answer_page(row), row.date
        )
        for row in finishes.select_related("nurse", "shift")
    )
    return sorted(found, key=lambda item: item.date)


def _asked(wards: Mapping[int, Ward]) -> dict[int, list[Waiting]]:
    """Leave and requests, by the ward's id. Any change to them renews its `cache_key`."""
    if not wards:
        return {}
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
    return found
