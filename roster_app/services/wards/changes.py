"""Changing what a ward is set up with, without ever leaving it unusable."""

import datetime as dt
import re
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import Q

from roster_app.models import (
    Roster,
    User,
    Ward,
)
from roster_app.services.errors import Refused
from roster_app.services.platform import log
from roster_app.services.publishing.differences import differences
from roster_app.services.publishing.snapshots import take_snapshot
from roster_app.services.rosters import periods
from roster_app.services.rosters.problems import build_problem, nurses_of
from roster_app.services.rosters.scored_roster import ScoredRoster
from solver.problem import InputError
from solver.scoring import Model


@contextmanager
def audited_change(ward: Ward, user: User | None) -> Iterator[list[str]]:
    """One change, logged with the lines added to the list, or undone if the ward would not hold."""
    with transaction.atomic():
        ward.lock()
        done: list[str] = []
        yield done
        ward.invalidate_cache()
        _check(ward)
        for what in done:
            log.record(user, ward, what)


def _check(ward: Ward) -> None:
    """Its rules must expand, and its rosters must still open."""
    try:
        if ward.nurses.filter(is_bank=False).exists() and ward.shifts.exists():
            Model(build_problem(periods.next_period(ward), everything=True).problem)
        recent = ward.today - dt.timedelta(60)
        for roster in ward.rosters.filter(Q(end__gte=recent) | Q(is_draft=True)):
            if not nurses_of(roster):
                raise Refused(f"That would leave the roster for {roster.period} without any nurse.")
            scored = ScoredRoster(roster)
            # New times for a shift reach nurses only with the next version.
            if not roster.is_draft and roster.end >= ward.today and _has_new_times(scored):
                Roster.objects.filter(pk=roster.pk).update(is_draft=True)
    except InputError as error:
        cause = re.sub(r"^[\w.\[\]]+: ", "", str(error))
        raise Refused(f"That does not fit the ward's rules, demand or rosters: {cause}.") from None


def _has_new_times(scored: ScoredRoster) -> bool:
    return bool(differences(scored.roster.live_version.snapshot, take_snapshot(scored)))
