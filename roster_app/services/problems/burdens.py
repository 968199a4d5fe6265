"""The nights, weekends, festivals and refused requests that nurses bring from earlier rosters."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from roster_app.models import Nurse, Roster, Version
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.facts.timeline import Timeline
from solver.problem import BURDENS, DAY_MINUTES

FAIRNESS_DAYS = 182
MEMORY = dt.timedelta(4 * FAIRNESS_DAYS)
"""How far back a debt is looked for. By then it has faded to a sixteenth."""


def earlier_totals(roster: Roster) -> list[dict[str, dict[str, Any]]]:
    """The totals of the live versions that end in the six months before, earliest first."""
    since = roster.start - dt.timedelta(FAIRNESS_DAYS)
    versions = Version.objects.filter(
        live_for__ward=roster.ward, live_for__end__range=(since, roster.start - ONE_DAY)
    )
    return list(versions.order_by("live_for__start").values_list("totals", flat=True))


def carried(
    roster: Roster, shares: Mapping[Nurse, float], timeline: Timeline
) -> dict[int, dict[str, Any]]:
    """The burdens that each nurse brings, by id, as keys of `balance`. `shares` are of full time.

    Plain counts stand in until a version records how far each nurse was from a fair share.
    """
    found = {nurse.pk: _over_share(roster, nurse, timeline) for nurse in shares}
    if any(found.values()):
        return {post: {"over_share": figures} for post, figures in found.items()}
    return _counts(roster, shares)


def _counts(roster: Roster, shares: Mapping[Nurse, float]) -> dict[int, dict[str, Any]]:
    """Count earlier burdens by nurse's id. A roster without the nurse counts as a fair share."""
    is_early = (roster.start - roster.ward.first_start).days <= FAIRNESS_DAYS
    found: dict[int, dict[str, Any]] = {
        nurse.pk: defaultdict(float, nurse.opening.get("balance", {}) if is_early else {})
        for nurse in shares
    }
    for totals in earlier_totals(roster):
        whole = sum(row["share"] for row in totals.values()) or 1
        usual = {burden: sum(row[burden] for row in totals.values()) / whole for burden in BURDENS}
        for nurse, share in shares.items():
            own = totals.get(str(nurse.pk))
            for burden in BURDENS:
                found[nurse.pk][burden] += own[burden] if own else usual[burden] * share
    return found


def _over_share(roster: Roster, nurse: Nurse, timeline: Timeline) -> dict[str, float]:
    """How far above a fair share the ward's earlier rosters have put the post.

    A figure fades by half in six months. If it dropped out at once instead, its repayment would
    stay behind as a debt of the opposite sign.
    """
    opening = nurse.opening.get("balance", {}).get("over_share", {})
    figures = [(roster.ward.first_start, opening)]
    figures += [
        (r.end, r.over_share[nurse.pk]) for r in timeline.rosters_of(nurse) if r.end < roster.start
    ]
    found: dict[str, float] = defaultdict(float)
    for date, by_burden in figures:
        for burden, figure in by_burden.items():
            found[burden] += figure * 0.5 ** (
                max((roster.start - date).days - 1, 0) / FAIRNESS_DAYS
            )
    return {burden: round(figure, 3) for burden, figure in found.items()}


def festivals_worked(
    nurses: Iterable[Nurse], timeline: Timeline, dates: Collection[dt.date]
) -> dict[int, list[str]]:
    """Those of the dates that each nurse's shifts touched on any ward, and any from a ward file."""

    def has_worked(nurse: Nurse, date: dt.date) -> bool:
        return any(
            (shift.date == date or shift.minutes[1] > DAY_MINUTES)
            and not timeline.misses(post, shift)
            for post in timeline.people[nurse.person_id].posts
            for shift in timeline.shifts(post, date - ONE_DAY, date)
        )

    return {
        nurse.pk: [
            *nurse.opening.get("balance", {}).get("festivals", ()),
            *(date.isoformat() for date in sorted(dates) if has_worked(nurse, date)),
        ]
        for nurse in nurses
    }
