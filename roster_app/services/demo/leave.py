"""Leave through the year, and things that wait for an answer, on one of the demo's wards."""

import datetime as dt
import random

from roster_app.models import Leave, Nurse, Request, Status, Ward
from roster_app.services.facts.employment import present_terms
from roster_app.services.leave import leave_and_requests, limits
from roster_app.services.own.schedule import Schedule
from roster_app.services.platform.writing import lock, writing
from roster_app.services.timesheets import late_finishes

_HOLIDAYS_EACH = 3
_MOST_AWAY, _MOST_OF_A_GRADE = 4, 2


@writing()
def add_waiting(ward: Ward, own: Nurse) -> None:
    """Add leave and things to answer for `own` and others. The published roster stays as it is."""
    lock(ward)
    grade_id = present_terms([own], ward.today)[own.pk].grade_id
    limits.set_limits(ward, {None: _MOST_AWAY, grade_id: _MOST_OF_A_GRADE}, None)
    colleagues = list(ward.nurses.own().exclude(pk=own.pk).order_by("-pk"))
    unplanned = ward.rosters.latest("end").end + dt.timedelta(1)
    _add_holidays(colleagues, unplanned)
    _ask_for_a_published_day(colleagues)
    _report_a_late_finish(colleagues)
    holiday = _leave(own, unplanned + dt.timedelta(14), 7)
    leave_and_requests.ask(holiday, own.person.user)
    leave_and_requests.decide(holiday, Status.APPROVED, None)
    leave_and_requests.ask(Request(nurse=own, date=unplanned + dt.timedelta(5)), own.person.user)


def _leave(post: Nurse, first: dt.date, days: int) -> Leave:
    kind = post.ward.leave_kinds.earliest("pk")
    return Leave(nurse=post, kind=kind, first=first, last=first + dt.timedelta(days - 1))


def _add_holidays(posts: list[Nurse], monday: dt.date) -> None:
    """Add whole weeks of leave before the ward's first roster, and from `monday` on."""
    generator, began = random.Random(0), (posts[0].ward.first_start - monday).days // 7
    absences = [
        _leave(post, monday + dt.timedelta(weeks=week), 7)
        for post in posts
        for weeks in (range(began - 44, began - 1), range(2, 46))
        for week in generator.sample(weeks, _HOLIDAYS_EACH)
    ]
    Leave.objects.bulk_create(absences)


def _ask_for_a_published_day(posts: list[Nurse]) -> None:
    for post in posts:
        if shifts := Schedule([post], post.ward.today + dt.timedelta(7)).shifts:
            leave_and_requests.ask(_leave(post, shifts[0].date, 1), None)
            return


def _report_a_late_finish(posts: list[Nurse]) -> None:
    for post in posts[1:]:
        today = post.ward.today
        if shifts := Schedule([post], today - dt.timedelta(6), today - dt.timedelta(2)).shifts:
            worked = shifts[-1].worked
            end = (worked.end + dt.timedelta(minutes=45)).time()
            late_finishes.report(post, worked.date, worked.shift["id"], end, "", None)
            return
