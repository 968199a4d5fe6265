"""Where a ward's rosters begin and end."""

import calendar
import datetime as dt

from django.db import transaction

from roster_app.models import Roster, User, Ward
from roster_app.services import log
from roster_app.services.errors import Refused

ONE_DAY = dt.timedelta(1)


def end_of_period(ward: Ward, start: dt.date) -> dt.date:
    if ward.roster_days:
        return start + dt.timedelta(ward.roster_days - 1)
    return start.replace(day=calendar.monthrange(start.year, start.month)[1])


def next_period(ward: Ward) -> Roster:
    """The first period that has no roster, not saved. Periods that are wholly past are skipped."""
    latest = ward.rosters.last()
    start = latest.end + ONE_DAY if latest else ward.first_start
    while latest and end_of_period(ward, start) < ward.today:
        start = end_of_period(ward, start) + ONE_DAY
    return Roster(ward=ward, start=start, end=end_of_period(ward, start))


def period_holding(ward: Ward, date: dt.date) -> Roster:
    """The roster that has this date or follows it, saved or still to come."""
    roster = ward.rosters.filter(end__gte=date).first() or next_period(ward)
    while roster.end < date:
        start = roster.end + ONE_DAY
        roster = Roster(ward=ward, start=start, end=end_of_period(ward, start))
    return roster


@transaction.atomic
def create_roster(ward: Ward, start: dt.date, user: User | None) -> Roster:
    """`start` is the day that the person was offered, so a second click finds the same roster."""
    ward.lock()
    if existing := ward.rosters.filter(start=start).first():
        return existing
    roster = next_period(ward)
    if roster.start != start:
        raise Refused(f"The next roster to make is {roster.period}.")
    if not ward.shifts.exists() or not ward.nurses.exclude(last_day__lt=start).exists():
        raise Refused("The ward needs at least one shift and one nurse first.")
    roster.save()
    log.record(user, ward, f"Started the roster for {roster.period}")
    return roster


@transaction.atomic
def discard_roster(roster: Roster, user: User) -> None:
    roster.ward.lock()
    if roster.versions.exists():
        raise Refused("A roster that has been published is kept.")
    if roster.ward.rosters.filter(start__gt=roster.start).exists():
        raise Refused("Only the ward's last roster can be discarded.")
    log.record(user, roster.ward, f"Discarded the draft for {roster.period}")
    roster.delete()
