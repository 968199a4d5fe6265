"""Open places in published rosters, and the wards that could lend someone for them."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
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
    found: dict[Ward, list[Member]] = defaultdict(list)
    for staffing in rosters:
        if (ward := staffing.roster.ward) != short.staffing.roster.ward:
            for team in staffing.teams_on(short.date):
                overlap = min(team.end, short.end) - max(team.start, short.start)
                if 2 * overlap > short.end - short.start:
                    found[ward] += staffing.spare_for(team, short.shift)
    return [Lender(ward, members) for ward, members in found.items() if members][:_MOST_LENDERS]


def shortage(staffing: Staffing, shift: OpenShift) -> Shortage:
    """An open place with the times of its shift, or of the earliest and latest of its group."""
    shifts, date = staffing.model.duties.shifts_in(shift.shift), staffing.published.dates[shift.day]
    minutes = min(own.opens for own in shifts), max(own.closes for own in shifts)
    return Shortage(staffing, shift, *instants(date, minutes, staffing.roster.ward.time_zone))
