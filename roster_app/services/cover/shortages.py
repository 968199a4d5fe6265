"""Open places in published rosters, and the wards that could lend someone for them."""

import datetime as dt
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from roster_app.models import Ward
from roster_app.services.cover.staffing import Staffing
from roster_app.services.cover.teams import Member
from roster_app.services.facts.published import instants
from solver.explain import OpenShift

_MOST_LENDERS = 3


class Shortage(NamedTuple):
    staffing: Staffing
    shift: OpenShift
    start: dt.datetime
    end: dt.datetime

    @property
    def title(self) -> str:
        return self.shift.describe(self.staffing.model)

    @property
    def date(self) -> dt.date:
        return self.staffing.model.period.date(self.shift.day)


class Lender(NamedTuple):
    """A ward with people to spare at about the time of a shortage. Their rules are unchecked."""

    ward: Ward
    members: list[Member]

    @property
    def names(self) -> list[str]:
        return [member.name for member in self.members]


def lenders(short: Shortage, rosters: Iterable[Staffing]) -> list[Lender]:
    """The first few other wards with someone to spare for most of the missing shift's time."""
    others = (s for s in rosters if s.roster.ward_id != short.staffing.roster.ward_id)
    found = (Lender(staffing.roster.ward, _spare(staffing, short)) for staffing in others)
    return list(islice((lender for lender in found if lender.members), _MOST_LENDERS))


def _spare(staffing: Staffing, short: Shortage) -> list[Member]:
    return [
        member
        for team in staffing.teams_on(short.date)
        if team.lasts_for_most_of(short.start, short.end)
        for member in staffing.spare_for(team, short.shift)
    ]


def shortage(staffing: Staffing, shift: OpenShift) -> Shortage:
    """An open place with the times of its shift, or of the earliest and latest of its group."""
    shifts, date = staffing.model.duties.shifts_in(shift.shift), staffing.published.dates[shift.day]
    minutes = min(own.opens for own in shifts), max(own.closes for own in shifts)
    return Shortage(staffing, shift, *instants(date, minutes, staffing.roster.ward.time_zone))
