"""What has become of leave or a request, by what is published."""

import datetime as dt
from enum import Enum
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import Leave, Nurse, Request, ShiftType, Status
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.facts.published import Assignment
from roster_app.services.facts.timeline import Timeline
from solver.i18n import N_
from solver.problem import DAY_MINUTES, minutes_of


class Outcome(Enum):
    """What has become of leave or a request. It prints as its label."""

    WAITING = N_("Waiting for an answer")
    DECLINED = N_("Declined")
    ACCEPTED = N_("Accepted; not in a published roster yet")
    GRANTED = N_("Granted")
    NOT_MET = N_("Could not be met")

    def __str__(self) -> str:
        return _(self.value)

    @property
    def tone(self) -> str:
        return {Outcome.GRANTED: "good", Outcome.WAITING: "warn"}.get(self, "")


class RequestValues(NamedTuple):
    """The fields that decide a request's outcome. A year's are read far faster without models."""

    nurse_id: int
    status: str
    want: str
    date: dt.date
    shift_id: int | None
    group: str
    start: dt.time | None
    end: dt.time | None


class Outcomes:
    """Finds the outcomes of leave and requests, for the people and the days of a timeline."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        self._posts = {post.pk: post for p in timeline.people.values() for post in p.posts}
        wards = {post.ward_id for post in self._posts.values()}
        self._groups = dict(ShiftType.objects.filter(ward__in=wards).values_list("pk", "group"))

    def of(self, row: Leave | Request | RequestValues) -> Outcome:
        """A row's outcome. An approved request is granted only if the published roster meets it."""
        if row.status != Status.APPROVED:
            return Outcome.WAITING if row.status == Status.WAITING else Outcome.DECLINED
        if isinstance(row, Leave):
            return Outcome.GRANTED
        post, date = self._posts[row.nurse_id], row.date
        holding = (r for r in self.timeline.rosters_of(post) if date and r.start <= date <= r.end)
        if not date or (roster := next(holding, None)) is None:
            return Outcome.ACCEPTED
        if row.shift_id or row.group or row.start is not None:
            works = bool(self._shifts_meant(row, post, date))
        else:
            works = bool(roster.row(post.pk)[(date - roster.start).days])
        return Outcome.GRANTED if works == (row.want == "on") else Outcome.NOT_MET

    def _shifts_meant(
        self, request: Request | RequestValues, post: Nurse, date: dt.date
    ) -> list[Assignment]:
        """The post's published shifts that the request is about."""
        if request.start is None or request.end is None:
            return [
                shift
                for shift in self.timeline.shifts(post, date, date)
                if request.shift_id in (None, shift.shift_id)
                and request.group in ("", self._groups.get(shift.shift_id))
            ]
        opens, closes = minutes_of(request.start, request.end)
        return [
            shift
            for shift in self.timeline.shifts(post, date - ONE_DAY, date + ONE_DAY)
            for offset in [(shift.date - date).days * DAY_MINUTES]
            if opens < shift.minutes[1] + offset and shift.minutes[0] + offset < closes
        ]
