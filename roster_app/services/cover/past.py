"""Each published day's cover in figures. A past day keeps those of the demand of its time.

Demand is not dated, so past days are counted and stored before a ward's set-up changes.
"""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from django.db.models import F, Q, Value
from django.db.models.functions import Least

from roster_app.models import Grade, PastCover, Roster, Ward
from roster_app.models.rosters import RosterQuerySet
from roster_app.services.cover.staffing import Staffing, staffing_in
from roster_app.services.facts.employment import ONE_DAY
from solver.explain import planned_hours


class DayCover(NamedTuple):
    needed: int
    missing: int
    on_duty: int

    @property
    def above(self) -> int:
        """How many work beyond the places that they fill."""
        return max(self.on_duty - self.needed + self.missing, 0)


def count(staffing: Staffing, day: int) -> DayCover:
    places = staffing.places
    return DayCover(places.needed(day), places.missing(day), places.on_duty(day))


Planned = list[tuple[str, bool, int | None, float]]
"""A day's places: the shift, whether it is a night, the id of the lowest grade, and the hours."""


def _planned(staffing: Staffing, days: range, grades: Mapping[str | None, int]) -> list[Planned]:
    return [
        [
            (own.shift, own.is_night, grades.get(own.grade), own.hours)
            for own in planned_hours(staffing.places, day)
        ]
        for day in days
    ]


def _grade_ids() -> dict[str | None, int]:
    return dict(Grade.objects.values_list("name", "pk"))


def _stored_plans(rosters: RosterQuerySet) -> dict[int, list[Planned]]:
    stored = PastCover.objects.filter(roster__in=rosters, planned__isnull=False)
    return {pk: days or [] for pk, days in stored.values_list("roster", "planned")}


def planned_by_day(
    rosters: RosterQuerySet, wards: Mapping[int, Ward]
) -> Iterator[tuple[int, list[Planned]]]:
    """The id of each published roster, with the hours of each of its days' places."""
    stored, grades = _stored_plans(rosters.exclude(published=None)), _grade_ids()
    settled = {"past_cover__last": F("end"), "past_cover__planned__isnull": False}
    for staffing in staffing_in(rosters.exclude(**settled), wards):
        past = stored.pop(staffing.roster.pk, [])
        later = _planned(staffing, range(len(past), staffing.roster.days), grades)
        yield staffing.roster.pk, [*past, *later]
    yield from stored.items()


def stored_days(rosters: RosterQuerySet) -> dict[int, list[DayCover]]:
    """The figures of the past days that are stored, by the roster's id."""
    stored = PastCover.objects.filter(roster__in=rosters).values_list("roster", "days")
    return {pk: list(map(DayCover._make, days)) for pk, days in stored}


def cover_by_day(
    rosters: RosterQuerySet, wards: Mapping[int, Ward]
) -> Iterator[tuple[int, list[DayCover]]]:
    """The id of each published roster, with the figures of all its days."""
    stored = stored_days(rosters.exclude(published=None))
    for staffing in staffing_in(rosters.exclude(past_cover__last=F("end")), wards):
        past = stored.pop(staffing.roster.pk, [])
        later = (count(staffing, day) for day in range(len(past), staffing.roster.days))
        yield staffing.roster.pk, [*past, *later]
    yield from stored.items()


def settle(ward: Ward) -> None:
    """Store the figures of the ward's published days that have ended since this last ran."""
    yesterday = ward.today - ONE_DAY
    is_behind = Q(past_cover__planned__isnull=True)
    is_behind |= Q(past_cover__last__lt=Least("end", Value(yesterday)))
    _store(ward, ward.rosters.filter(is_behind, start__lte=yesterday), lambda *_day: False)


def recount(
    ward: Ward, rosters: RosterQuerySet, replaces: Callable[[dt.date, DayCover, DayCover], bool]
) -> None:
    """Count stored days again. `replaces` is given each date with its old and its new figures."""
    _store(ward, rosters.filter(start__lt=ward.today), replaces)


def recount_since(ward: Ward, since: dt.date) -> None:
    """Follow a back-dated change to people's terms, on the days whose demand is as it was."""
    if since < ward.today:
        rosters = Roster.objects.filter(ward=ward, end__gte=since)
        recount(ward, rosters, lambda date, old, new: date >= since and old.needed == new.needed)


def _store(
    ward: Ward, rosters: RosterQuerySet, replaces: Callable[[dt.date, DayCover, DayCover], bool]
) -> None:
    begun = staffing_in(rosters, {ward.pk: ward})
    if not begun:
        return
    stored, plans, grades = stored_days(rosters), _stored_plans(rosters), _grade_ids()
    for staffing in begun:
        roster = staffing.roster
        dates = [date for date in roster.dates if date < ward.today]
        days = [count(staffing, day) for day in range(len(dates))]
        for day, (date, old) in enumerate(zip(dates, stored.get(roster.pk, ()), strict=False)):
            days[day] = days[day] if replaces(date, old, days[day]) else old
        planned = plans.get(roster.pk, [])[: len(dates)]
        planned += _planned(staffing, range(len(planned), len(dates)), grades)
        PastCover.objects.update_or_create(
            roster=roster, defaults={"days": days, "planned": planned, "last": dates[-1]}
        )
