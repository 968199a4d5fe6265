"""Changing what a ward is set up with, without ever leaving it unusable."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db.models import Q

from roster_app.i18n import _
from roster_app.models import (
    Roster,
    User,
    Ward,
)
from roster_app.services.cover import past
from roster_app.services.drafts import periods
from roster_app.services.errors import Refused
from roster_app.services.facts.differences import differences
from roster_app.services.platform import log
from roster_app.services.platform.writing import writing
from roster_app.services.problems.builder import build_problem, nurses_of
from roster_app.services.problems.draft_snapshots import take_snapshot
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.problem import InputError
from solver.scoring import Model


@contextmanager
def audited_change(ward: Ward, user: User | None) -> Iterator[list[str]]:
    """Write to a ward, and log the messages that are added to the list which this yields.

    Raises `Refused`, and undoes everything, if the ward's rules or rosters would no longer load.
    """
    with writing(ward):
        past.settle(ward)
        log_entries: list[str] = []
        yield log_entries
        _check_still_usable(ward)
        for entry in log_entries:
            log.record(user, ward, entry)


def _check_still_usable(ward: Ward) -> None:
    """Refuse unless the ward's rules still expand, and its rosters still open."""
    try:
        if ward.nurses.own().exists() and ward.shifts.exists():
            Model(build_problem(periods.next_period(ward), everything=True).problem)
        for roster in ward.rosters.filter(Q(end__gte=ward.today) | Q(is_draft=True)):
            if not nurses_of(roster):
                raise Refused(
                    _(
                        "That would leave the roster for %(period)s without any nurse.",
                        period=roster.period,
                    )
                )
            scored = ScoredRoster(roster)
            if outdated := sorted(place for place in scored.outdated if place[1] >= scored.today):
                raise _no_longer_possible(scored, *outdated[0])
            # New times for a shift reach nurses only with the next version.
            if not roster.is_draft and roster.end >= ward.today and _has_new_times(scored):
                Roster.objects.filter(pk=roster.pk).update(is_draft=True)
    except InputError as error:
        raise Refused(
            _(
                "That does not fit the ward's rules, demand or rosters: %(cause)s.",
                cause=error.cause,
            )
        ) from None


def _no_longer_possible(scored: ScoredRoster, nurse: int, day: int) -> Refused:
    return Refused(
        _(
            "%(nurse)s could then no longer work the shifts of %(date)s in one day. "
            "Change that cell first.",
            nurse=scored.compiled.nurses[nurse],
            date=scored.roster.dates[day],
        )
    )


def _has_new_times(scored: ScoredRoster) -> bool:
    return bool(differences(scored.roster.live_version.snapshot, take_snapshot(scored)))
