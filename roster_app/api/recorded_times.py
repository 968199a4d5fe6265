"""The times at which published shifts were really worked, where a head nurse recorded them."""

import datetime as dt
import functools
from collections.abc import Iterator

from rest_framework.response import Response

from roster_app.api.base import Call, endpoint, page_of
from roster_app.api.queries import RecordedTimesQuery
from roster_app.api.shapes import RecordedTimeSerializer
from roster_app.models import RecordedTime, Roster
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.facts.snapshots import Snapshot
from roster_app.services.platform.batches import in_batches

_FILTERS = {"nurse": "nurse", "person": "nurse__person", "from": "date__gte", "to": "date__lte"}


@endpoint("assignments", page_of(RecordedTimeSerializer), RecordedTimesQuery)
def list_recorded_times(call: Call) -> Response:
    """Real working times. Each replaces a live assignment's; a call-out adds to one on call."""
    return call.page(_counting(call), lambda record: (record.pk,), RecordedTimeSerializer)


def _counting(call: Call) -> Iterator[RecordedTime]:
    """The recorded times that count, which are those whose shift is still published."""

    @functools.lru_cache(64)
    def live_snapshot(ward_id: int, date: dt.date) -> Snapshot | None:
        roster = Roster.objects.live().filter(ward=ward_id).touching(date, date).first()
        return roster.live_version.snapshot if roster else None

    filters = {lookup: call.query[name] for name, lookup in _FILTERS.items() if name in call.query}
    (after,) = call.query.get("cursor", (0,))
    records = RecordedTime.objects.filter(nurse__ward__in=call.wards, pk__gt=after, **filters)
    for record in in_batches(records.select_related("nurse__ward").order_by("pk"), 500):
        if snapshot := live_snapshot(record.nurse.ward_id, record.date):
            worked = PublishedRoster(snapshot).assignments(
                {record.nurse_id}, record.date, record.date
            )
            if any(assignment.shift["id"] == record.shift_id for assignment in worked):
                yield record
