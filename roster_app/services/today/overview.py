"""What a head nurse must know today: who is on, what is short, and what waits for an answer."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from django.db.models import Count
from django.urls import reverse
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Roster, Ward
from roster_app.models.live import Offer, Swap
from roster_app.services.cover.shortages import Lender, Shortage, lenders, shortage
from roster_app.services.cover.staffing import Staffing, staffing_of
from roster_app.services.cover.teams import Team
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.platform.caching import state_of
from roster_app.services.problems.live_roster import offer_of
from roster_app.services.swaps import swaps
from roster_app.services.today.waiting import Waiting, waiting_on

DAYS_AHEAD = dt.timedelta(7)
"""How far ahead a shortage is today's business."""


class Shifts(NamedTuple):
    ward: Ward
    now: list[tuple[Roster, Team]]
    next: list[tuple[Roster, Team]]
    """The rest of today's teams or, late in the day, tomorrow's first."""
    tomorrow: list[tuple[Roster, Team]]
    roster: Roster | None
    """Today's roster, or else the next that is published."""
    ends: dt.date | None
    """The last day that is published, if that is within `DAYS_AHEAD`."""

    @property
    def columns(self) -> tuple[list[tuple[Roster, Team]], ...]:
        return self.now, self.next, self.tomorrow

    @property
    def state(self) -> object:
        """What these were made from, so that their line on the page can be cached."""
        teams = [[(r.published_id, t.date, t.key) for r, t in column] for column in self.columns]
        return state_of(self.ward), bool(self.roster), teams


class Today:
    def __init__(self, wards: Sequence[Ward], last: dt.date | None = None) -> None:
        """Each ward's day is that of its own time zone. Rosters are read as far as `last`."""
        self.wards, self.now = wards, timezone.now()
        first = self.now.date() - 2 * ONE_DAY
        self.staffing: dict[int, list[Staffing]] = defaultdict(list)
        for found in staffing_of(wards, first, last or self.now.date() + DAYS_AHEAD + 2 * ONE_DAY):
            self.staffing[found.roster.ward_id].append(found)

    def shifts(self, ward: Ward) -> Shifts:
        today, own = ward.today, self.staffing[ward.pk]
        teams = [
            (staffing.roster, team)
            for date in (today - ONE_DAY, today, today + ONE_DAY)
            for staffing in own
            for team in staffing.teams_on(date)
            if team.end > self.now
        ]
        later = [(roster, team) for roster, team in teams if team.start > self.now]
        soonest = min((team.start for _roster, team in later), default=None)
        following = [(r, team) for r, team in later if team.date == today or team.start == soonest]
        ends = max((staffing.roster.end for staffing in own), default=dt.date.max)
        return Shifts(
            ward,
            [(roster, team) for roster, team in teams if team.start <= self.now],
            following,
            [(r, team) for r, team in later if team.date != today and team.start != soonest],
            next((staffing.roster for staffing in own if staffing.roster.end >= today), None),
            ends if today <= ends < today + DAYS_AHEAD else None,
        )

    def shortages(self, wards: Sequence[Ward]) -> list[Shortage]:
        """The open places and the shifts with nobody in charge in the coming days, by start."""
        found = (
            shortage(staffing, shift)
            for ward in wards
            for staffing in self.staffing[ward.pk]
            for today in [staffing.model.period.day(ward.today)]
            for day in range(
                max(today - 1, 0), min(today + DAYS_AHEAD.days + 1, staffing.roster.days)
            )
            for unmet in [staffing.places.unmet_on(day)]
            for shift in unmet
            # The page for a shift's open place offers someone to take charge too.
            if shift.missing or not any(own.missing and own.shift == shift.shift for own in unmet)
        )
        return sorted((s for s in found if s.end > self.now), key=lambda s: s.start)

    def lenders(self, short: Shortage) -> list[Lender]:
        rosters = (staffing for ward in self.wards for staffing in self.staffing[ward.pk])
        return lenders(short, rosters) if short.shift.missing else []

    def offer_for(self, short: Shortage) -> Offer | None:
        staffing, day = short.staffing, short.shift.day
        own = (o for o in self._offers if (o.roster_id, o.date) == (staffing.roster.pk, short.date))
        return offer_of(short.shift, own, staffing.places.unmet_on(day))

    @cached_property
    def _offers(self) -> list[Offer]:
        offers = Offer.objects.open().filter(roster__ward__in=self.wards)
        return list(offers.select_related("roster").annotate(claimed=Count("claims")))

    def waiting(self, wards: Sequence[Ward]) -> list[Waiting]:
        """All that waits for a head nurse on these wards, soonest first."""
        found, shown = waiting_on(wards), {ward.pk for ward in wards}
        agreed = Swap.objects.pending().filter(state=Swap.State.AGREED, asker__ward__in=wards)
        for swap in agreed.select_related("asker", "colleague"):
            ward, text = swap.asker.ward_id, swaps.describe_waiting(swap)
            found.append(Waiting(ward, text, reverse("ward_swaps", args=[ward]), min(swap.dates)))
        for offer in (o for o in self._offers if o.claimed and o.roster.ward_id in shown):  # type: ignore[attr-defined]
            text = _("Choose who gets the open shift on %(date)s.", date=offer.date)
            path = reverse("open_shifts", args=[offer.roster_id])
            found.append(Waiting(offer.roster.ward_id, text, path, offer.date))
        flagged = Roster.objects.filter(ward__in=wards, end__gte=self.now.date() - DAYS_AHEAD)
        for roster in flagged.exclude(history_warning=""):
            text = _("Please check the roster for %(period)s.", period=roster.period)
            found.append(Waiting(roster.ward_id, text, roster.get_absolute_url(), roster.start))
        return sorted(found, key=lambda waiting: waiting.date)
