"""A month of a person's calendar, in whole weeks."""

import calendar
import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from roster_app.models import Leave, Nurse, Request, Status, Ward
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.own.schedule import OwnShift, Schedule
from solver.problem import WEEKDAYS


class Day(NamedTuple):
    date: dt.date
    shifts: list[OwnShift]
    leave: list[Leave]
    requests: list[Request]
    """Neither `leave` nor `requests` holds what was declined."""
    is_published: bool
    holiday: str


class Month:
    def __init__(self, posts: Sequence[Nurse], ward: Ward, date: dt.date) -> None:
        """The month of this date. `ward` gives the first day of the week, and the holidays."""
        self.first = date.replace(day=1)
        self.previous = (self.first - ONE_DAY).replace(day=1)
        self.following = (self.first + dt.timedelta(31)).replace(day=1)
        weeks = calendar.Calendar(WEEKDAYS.index(ward.week_starts)).monthdatescalendar(
            date.year, date.month
        )
        shown = weeks[0][0], weeks[-1][-1]
        self._schedule = Schedule(posts, *shown)
        self._holidays = dict(ward.holidays.filter(date__range=shown).values_list("date", "name"))
        self.weeks = [list(map(self._day, week)) for week in weeks]

    def _day(self, date: dt.date) -> Day:
        schedule = self._schedule
        entries = [row for row in schedule.entries if row.status != Status.DECLINED]
        return Day(
            date,
            [shift for shift in schedule.shifts if shift.date == date],
            [row for row in entries if isinstance(row, Leave) and row.covers(date)],
            [row for row in entries if isinstance(row, Request) and row.is_about(date)],
            schedule.is_published(date),
            self._holidays.get(date, ""),
        )
