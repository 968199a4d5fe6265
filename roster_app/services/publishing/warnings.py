"""Telling head nurses that a change elsewhere has upset one of their rosters."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager

from django.db.models import Q

from roster_app.i18n import _, ngettext
from roster_app.models import Roster
from roster_app.services.platform import log
from roster_app.services.publishing import notifications
from roster_app.services.rosters.periods import ONE_DAY
from roster_app.services.rosters.problems import nurses_of
from roster_app.services.rosters.scored_roster import ScoredRoster
from solver.i18n import join_parts

LAST_DAYS = 7
"""A change in these is always told to the next roster; an earlier one, if it alters its score."""


def warn(roster: Roster, warning: str) -> None:
    """Marks the roster "Please check", logs why, and mails its head nurses."""
    roster.history_warning = warning
    roster.save(update_fields=["history_warning"])
    log.record(None, roster.ward, warning)
    notifications.notify_head_nurses(roster)


def dismiss_warning(roster: Roster) -> None:
    Roster.objects.filter(pk=roster.pk).update(history_warning="")


@contextmanager
def rescoring_neighbours(
    roster: Roster, event: str, *, only_if_broken: bool = False
) -> Iterator[None]:
    """Wraps a change to what is published, which other rosters are scored against.

    The next roster is warned if its history changes; any other, if more of its rules are broken.
    With `only_if_broken` the next is treated like any other, or every swap would flag it.
    """
    neighbours = [
        scored for scored in map(ScoredRoster, _neighbours(roster)) if not scored.is_empty
    ]
    yield
    roster.ward.invalidate_cache()
    for before in neighbours:
        other = Roster.objects.select_related("ward").get(pk=before.roster.pk)
        after = ScoredRoster(other)
        if only_if_broken and after.score.hard <= before.score.hard:
            continue
        if (other.ward_id, other.start) == (roster.ward_id, roster.end + ONE_DAY):
            if _last_days(before) != _last_days(after) or before.score.cost != after.score.cost:
                cause = _("This changes the days before %(period)s.", period=other.period)
                warn(other, _rescored(event, cause, before, after))
        elif after.score.hard > before.score.hard:
            source = _("A roster of %(ward)s has changed.", ward=roster.ward)
            cause = _("It has people who also work in %(period)s here.", period=other.period)
            warn(other, _rescored(source, cause, before, after))


def _neighbours(roster: Roster) -> list[Roster]:
    """The ward's next roster, and those of its people's other wards around the same days."""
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
    return list(Roster.objects.filter(is_next | Q(pk__in=shared)).select_related("ward"))


def _rescored(event: str, cause: str, before: ScoredRoster, after: ScoredRoster) -> str:
    penalties = {"after": after.score.penalty, "before": before.score.penalty}
    if broken := sum(violation.hard > 0 for violation in after.score.violations):
        effect = ngettext(
            "Rescored, it breaks %(count)s rule, and its penalty is %(after)s (it was %(before)s).",
            "Rescored, it breaks %(count)s rules, and its penalty is %(after)s "
            "(it was %(before)s).",
            broken,
            **penalties,
        )
    else:
        effect = _(
            "Rescored, it breaks no rule, and its penalty is %(after)s (it was %(before)s).",
            **penalties,
        )
    return join_parts((event, cause, effect), " ")


def _last_days(scored: ScoredRoster) -> list[tuple[str, ...]]:
    return [nurse.history[-LAST_DAYS:] for nurse in scored.model.problem.nurses]
