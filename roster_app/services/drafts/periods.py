"""Where a ward's rosters begin and end."""

import calendar
import datetime as dt
from collections.abc import Sequence

from django.db.models import Max

from roster_app.i18n import _
from roster_app.models import Roster, User, Ward
from roster_app.services import public_holidays
from roster_app.services.errors import Refused
from roster_app.services.platform import log
from roster_app.services.platform.writing import lock, writing

ONE_DAY = dt.timedelta(1)
LONGEST = 42
_MOST_SKIPPED = 6
"""The most empty drafts that an import may leave between the last roster and its own."""


def end_of_period(ward: Ward, start: dt.date) -> dt.date:
    if ward.roster_days:
        return start + dt.timedelta(ward.roster_days - 1)
    return start.replace(day=calendar.monthrange(start.year, start.month)[1])


def next_period(ward: Ward) -> Roster:
    """The first period that has no roster, not saved. Periods that are wholly past are skipped."""
    return period_after(ward, ward.rosters.values_list("end", flat=True).last())


def period_after(ward: Ward, last_end: dt.date | None) -> Roster:
    """The result of `next_period`, where the end of the ward's last roster is known."""
    start = max(last_end + ONE_DAY, ward.first_start) if last_end else ward.first_start
    while last_end and end_of_period(ward, start) < ward.today:
        start = end_of_period(ward, start) + ONE_DAY
    return Roster(ward=ward, start=start, end=end_of_period(ward, start))


def next_needing_work(wards: Sequence[Ward]) -> Roster | None:
    """The earliest roster of these wards that is a draft, has a warning, or is yet to be made."""
    if not wards:
        return None
    by_id, theirs = {ward.pk: ward for ward in wards}, Roster.objects.filter(ward__in=wards)
    ends = dict(theirs.order_by().values_list("ward").annotate(Max("end")))
    rosters = [period_after(ward, ends.get(ward.pk)) for ward in wards]
    for roster in theirs.filter(end__gte=min(ward.today for ward in wards)):
        roster.ward = by_id[roster.ward_id]
        if (roster.is_draft or roster.history_warning) and roster.end >= roster.ward.today:
            rosters.append(roster)
    return min(rosters, key=lambda roster: (roster.start, roster.pk is None))


def period_holding(ward: Ward, date: dt.date) -> Roster:
    """The roster that has this date or follows it, saved or still to come."""
    roster = ward.rosters.filter(end__gte=date).first() or next_period(ward)
    while roster.end < date:
        start = roster.end + ONE_DAY
        roster = Roster(ward=ward, start=start, end=end_of_period(ward, start))
    return roster


def has_begun(ward: Ward) -> bool:
    """Whether the ward has a roster of its own, and not only imported history."""
    return ward.rosters.filter(start__gte=ward.first_start).exists()


def covering(ward: Ward, first: dt.date, last: dt.date, *, as_worked: bool) -> list[Roster]:
    """The rosters that these days need, saved or not. Days `as_worked` must fill theirs."""
    existing, rosters = list(ward.rosters.touching(first, last)), []
    upcoming = next_period(ward).start if has_begun(ward) and not as_worked else dt.date.max
    day = min(first, upcoming)
    while day <= last:
        if existing and existing[0].start <= day:
            roster = existing.pop(0)
        else:
            after = ward.rosters.filter(start__gt=day).first()
            end = last if as_worked and (last - day).days < LONGEST else end_of_period(ward, day)
            roster = Roster(
                ward=ward, start=day, end=min(end, after.start - ONE_DAY) if after else end
            )
        if as_worked and roster.start > ward.today:
            raise Refused(
                _("%(period)s has not begun, so it cannot be history yet.", period=roster.period)
            )
        if (
            as_worked
            and not roster.published_id
            and not first <= roster.start <= roster.end <= last
        ):
            raise Refused(
                _("The sheet fills only part of the draft for %(period)s.", period=roster.period)
            )
        rosters.append(roster)
        day = roster.end + ONE_DAY
        if sum(roster.end < first for roster in rosters) > _MOST_SKIPPED:
            raise Refused(
                _(
                    "The sheet begins long after the next roster, %(period)s.",
                    period=rosters[0].period,
                )
            )
    return rosters


@writing()
def create_roster(ward: Ward, start: dt.date, user: User | None) -> Roster:
    """Make the next roster, which must begin on `start`, or return the one that does already."""
    lock(ward)
    if existing := ward.rosters.filter(start=start).first():
        return existing
    roster = next_period(ward)
    if roster.start != start:
        raise Refused(_("The next roster to make is %(period)s.", period=roster.period))
    if not ward.shifts.exists() or not ward.nurses.own().exclude(last_day__lt=start).exists():
        raise Refused(_("The ward needs at least one shift and one nurse first."))
    roster.save()
    public_holidays.top_up(ward, roster.end.year)
    log.record(user, ward, _("Started the roster for %(period)s", period=roster.period))
    return roster


@writing()
def discard_roster(roster: Roster, user: User) -> None:
    lock(roster.ward)
    if roster.versions.exists():
        raise Refused(_("A roster that has been published is kept."))
    if roster.ward.rosters.filter(start__gt=roster.start).exists():
        raise Refused(_("Only the ward's last roster can be discarded."))
    log.record(user, roster.ward, _("Discarded the draft for %(period)s", period=roster.period))
    roster.delete()
