"""The staff that wards' patients need now and on the next shift, against those who are there."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils import timezone

from roster_app.models import Grade, PatientCount, Standard, Ward
from roster_app.services.cover.staffing import Staffing, staffing_of
from roster_app.services.cover.teams import Member, Team
from roster_app.services.facts.attendance import times_away
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.patients import standard as standards
from roster_app.services.patients.counts import Counts

_HANDOVER = dt.timedelta(hours=1)
"""A shift that ends within this time is no longer the one to staff, if the next has begun."""


class Level(NamedTuple):
    """A ward's staff at one moment, against what its latest count needs."""

    staffing: Staffing
    team: Team
    """The shift to which a further person would be called."""
    is_now: bool
    needed: float
    present: float
    """Those who count under the standard."""
    missing: int
    can_spare: bool

    @property
    def day(self) -> int:
        return self.staffing.model.period.day(self.team.date)

    @property
    def is_open(self) -> bool:
        """Whether the shift has as many open places as people are missing."""
        places = self.staffing.places.unmet_on(self.day)
        return sum(own.missing for own in places if own.shift == self.team.key) >= self.missing


class WardLevels(NamedTuple):
    standard: Standard
    latest: PatientCount | None
    levels: list[Level]

    @property
    def ward(self) -> Ward:
        return self.standard.ward

    @property
    def urgency(self) -> tuple[float, ...]:
        """Short now comes first, then short on the next shift, and then a missing count."""
        now, later = (
            [
                (own.missing, own.needed - own.present)
                for own in self.levels
                if own.missing and own.is_now == is_now
            ]
            for is_now in (True, False)
        )
        return *max(now, default=(0, 0)), *max(later, default=(0, 0)), self.latest is None


def levels_of(wards: Sequence[Ward]) -> list[WardLevels]:
    """The levels of the wards with a standard, the worst first. They must be freshly read."""
    by_id, now = {ward.pk: ward for ward in wards}, timezone.now()
    if not (stated := list(Standard.objects.filter(ward__in=by_id))):
        return []
    for standard in stated:
        standard.ward = by_id[standard.ward_id]
    rosters: dict[int, list[Staffing]] = defaultdict(list)
    days = now.date() - 2 * ONE_DAY, now.date() + 2 * ONE_DAY
    for staffing in staffing_of((standard.ward for standard in stated), *days):
        rosters[staffing.roster.ward_id].append(staffing)
    counts = Counts(by_id, now, now)
    unregistered = set(Grade.objects.filter(is_registered=False).values_list("name", flat=True))
    found = []
    for standard in sorted(stated, key=lambda own: wards.index(own.ward)):
        count = counts.at(standard.ward, now)
        shifts = _Shifts(standard, rosters[standard.ward_id], unregistered)
        found.append(WardLevels(standard, count, list(shifts.levels(count, now)) if count else []))
    return sorted(found, key=lambda own: own.urgency, reverse=True)


class _Shifts:
    def __init__(self, standard: Standard, rosters: list[Staffing], unregistered: set[str]) -> None:
        self.standard, self.unregistered, today = standard, unregistered, standard.ward.today
        self.teams = [
            (staffing, team)
            for date in (today - ONE_DAY, today, today + ONE_DAY)
            for staffing in rosters
            for team in staffing.teams_on(date)
            if (shift := staffing.model.duties.shifts.get(team.key))
            if shift.counts_as_cover and not shift.on_call
        ]

    def levels(self, count: PatientCount, now: dt.datetime) -> Iterator[Level]:
        """The next shift is judged in its middle, where no handover flatters it."""
        moments = []
        if on := [(s, team) for s, team in self.teams if team.start <= now < team.end]:
            staying = [own for own in on if own[1].end > now + _HANDOVER] or on
            moments.append((*min(staying, key=lambda own: own[1].end), now))
        if later := [(s, team) for s, team in self.teams if team.start > now]:
            staffing, team = min(later, key=lambda own: (own[1].start, own[1].end))
            moments.append((staffing, team, team.start + (team.end - team.start) / 2))
        for staffing, team, moment in moments:
            is_night = self.standard.is_night_at(moment.astimezone(self.standard.ward.zone).time())
            needed = standards.people_needed(self.standard, count, is_night=is_night)
            if needed is None:
                return
            there = list(self._there(moment))
            others = sum(member.grade in self.unregistered for member in there)
            nurses, share = len(there) - others, self.standard.assistants(is_night=is_night)
            missing, without_one = (
                standards.nurses_missing(self.standard, needed, own, others, is_night=is_night)
                for own in (nurses, max(nurses - 1, 0))
            )
            present, can_spare = (
                standards.countable(nurses, others, share),
                nurses > 0 and not without_one,
            )
            yield Level(staffing, team, moment == now, needed, present, missing, can_spare)

    def _there(self, moment: dt.datetime) -> Iterator[Member]:
        for staffing, team in self.teams:
            if team.start <= moment < team.end:
                day = staffing.model.period.day(team.date)
                minutes = staffing.published.minutes_of(team.key, day)
                minute = minutes[0] + (moment - team.start) / dt.timedelta(minutes=1)
                for member in team.members:
                    away = times_away(member.away, team.date, minutes)
                    if not (member.is_supernumerary or any(a <= minute < b for a, b in away)):
                        yield member
