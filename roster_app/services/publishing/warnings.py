"""Telling head nurses that a change elsewhere has upset one of their rosters."""

import datetime as dt
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.db.models import Exists, OuterRef, Q

from roster_app.i18n import _, ngettext
from roster_app.models import Cell, Nurse, Roster
from roster_app.services.drafts.periods import ONE_DAY
from roster_app.services.facts.snapshots import Key
from roster_app.services.platform import log
from roster_app.services.problems.builder import nurses_of
from roster_app.services.problems.compiled_rules import CompiledRules
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing import notifications
from solver.i18n import join_parts

LAST_DAYS = 7
"""The closing days, whose change always warns the next roster. Others must alter its score."""


def warn(roster: Roster, warning: str) -> None:
    """Marks the roster "Please check", logs why, and mails its head nurses."""
    roster.history_warning = warning
    roster.save(update_fields=["history_warning"])
    log.record(None, roster.ward, warning)
    notifications.notify_head_nurses(roster)


def dismiss_warning(roster: Roster) -> None:
    Roster.objects.filter(pk=roster.pk).update(history_warning="")


@contextmanager
def rescoring_neighbours(roster: Roster, event: str) -> Iterator[None]:
    """Wrap publishing or withdrawing a roster, and warn those that are scored against it.

    The next roster is warned if its history changes; any other, if more of its rules are broken.
    """
    neighbours = list(map(ScoredRoster, _neighbours(roster)))
    yield
    for before in neighbours:
        after = ScoredRoster(other := _read_again(before.roster))
        if _is_next(other, roster):
            is_upset = _last_days(before) != _last_days(after)
            is_upset |= before.score.cost != after.score.cost
        else:
            is_upset = after.score.hard > before.score.hard
        if is_upset:
            _warn_neighbour(other, roster, event, _rescored(before, after))


@contextmanager
def checking_neighbours(roster: Roster, event: str, cells: Collection[Key]) -> Iterator[None]:
    """Wrap an amendment. Warn other rosters only of a broken rule, or every swap would flag them.

    Others wait for the lock meanwhile, so only the people concerned are scored, unless a shift of
    the last day may bear on the next morning's cover.
    """
    is_at_end = any(day == roster.days - 1 for _post, day in cells)
    changed = Nurse.objects.filter(pk__in={post for post, _day in cells})
    people = set(changed.values_list("person", flat=True))

    def hard_units(other: Roster) -> int:
        if is_at_end:
            return ScoredRoster(other).score.hard
        posts = [post for post in nurses_of(other) if post.person_id in people]
        return ScoredRoster(other, CompiledRules(other, posts)).score.hard if posts else 0

    before = {other: hard_units(other) for other in _neighbours(roster)}
    yield
    for other in map(_read_again, before):
        if hard_units(other) > before[other]:
            broken = sum(v.hard > 0 for v in ScoredRoster(other).score.violations)
            effect = ngettext(
                "Rescored, it breaks %(count)s rule.",
                "Rescored, it breaks %(count)s rules.",
                broken,
            )
            _warn_neighbour(other, roster, event, effect)


def _read_again(roster: Roster) -> Roster:
    return Roster.objects.select_related("ward").get(pk=roster.pk)


def _is_next(other: Roster, roster: Roster) -> bool:
    return (other.ward_id, other.start) == (roster.ward_id, roster.end + ONE_DAY)


def _warn_neighbour(other: Roster, changed: Roster, event: str, effect: str) -> None:
    if _is_next(other, changed):
        cause = _("This changes the days before %(period)s.", period=other.period)
    else:
        event = _("A roster of %(ward)s has changed.", ward=changed.ward)
        cause = _("It has people who also work in %(period)s here.", period=other.period)
    warn(other, join_parts((event, cause, effect), " "))


def _neighbours(roster: Roster) -> list[Roster]:
    """The ward's next roster, and those of its people's other wards around it, unless empty."""
    people = {nurse.person_id for nurse in nurses_of(roster)}
    people.update(
        roster.ward.nurses.filter(versions=roster.published_id or 0).values_list(
            "person", flat=True
        )
    )
    reach = dt.timedelta(LAST_DAYS)
    around = Roster.objects.touching(
        max(roster.start - reach, roster.ward.today), roster.end + reach
    )
    shared = around.filter(ward__nurses__person__in=people).exclude(ward=roster.ward)
    is_next = Q(ward=roster.ward, start=roster.end + ONE_DAY)
    has_shifts = Exists(Cell.objects.filter(roster=OuterRef("pk")).exclude(duty=""))
    return list(
        Roster.objects.filter(is_next | Q(pk__in=shared), has_shifts).select_related("ward")
    )


def _rescored(before: ScoredRoster, after: ScoredRoster) -> str:
    penalties = {"after": after.score.penalty, "before": before.score.penalty}
    if broken := sum(violation.hard > 0 for violation in after.score.violations):
        return ngettext(
            "Rescored, it breaks %(count)s rule, and its penalty is %(after)s (it was %(before)s).",
            "Rescored, it breaks %(count)s rules, and its penalty is %(after)s "
            "(it was %(before)s).",
            broken,
            **penalties,
        )
    return _(
        "Rescored, it breaks no rule, and its penalty is %(after)s (it was %(before)s).",
        **penalties,
    )


def _last_days(scored: ScoredRoster) -> list[tuple[str, ...]]:
    return [nurse.history[-LAST_DAYS:] for nurse in scored.model.problem.nurses]
