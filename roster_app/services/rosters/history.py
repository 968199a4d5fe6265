"""What nurses bring to a roster from the published ones before it."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from roster_app.models import Nurse, Roster, Version

HISTORY_DAYS = 56
"""Enough for the longest rule, which looks at eight weekends."""
FAIRNESS_DAYS = 182
BURDENS = ("nights", "weekends", "holidays")


def earlier_versions(roster: Roster, days: int, *fields: str) -> list[dict[str, Any]]:
    """The live versions that end in the days before it, latest first."""
    since = roster.start - dt.timedelta(days)
    versions = Version.objects.filter(
        live_for__ward=roster.ward, live_for__end__range=(since, roster.start)
    ).exclude(live_for__start__gte=roster.start)
    return list(
        versions.order_by("-live_for__start").values("live_for__start", "live_for__end", *fields)
    )


def histories(roster: Roster, nurses: Sequence[Nurse]) -> dict[int, list[str]]:
    """Each nurse's earlier cells, as far back as published rosters hold them without a gap."""
    found: dict[int, list[str]] = {nurse.pk: [] for nurse in nurses}
    reaching, present = roster.start, set(found)
    for version in earlier_versions(roster, HISTORY_DAYS, "snapshot"):
        if version["live_for__end"] + dt.timedelta(1) != reaching:
            break
        reaching = version["live_for__start"]
        rows = {row["id"]: row["cells"] for row in version["snapshot"]["nurses"]}
        present &= set(rows)
        for nurse_id in present:
            found[nurse_id][:0] = rows[nurse_id]
    if reaching == roster.ward.first_start:
        for nurse in (nurse for nurse in nurses if nurse.pk in present):
            found[nurse.pk][:0] = nurse.opening.get("history", [])
    return {nurse_id: cells[-HISTORY_DAYS:] for nurse_id, cells in found.items()}


def balances(roster: Roster, nurses: Sequence[Nurse]) -> dict[int, dict[str, float]]:
    """Each nurse's nights, weekends, holidays and hours over target, from earlier rosters.

    A roster that a nurse was not in counts as an average share, not as nothing.
    """
    versions = earlier_versions(roster, FAIRNESS_DAYS, "totals")
    is_early = (roster.start - roster.ward.first_start).days <= FAIRNESS_DAYS
    found: dict[int, dict[str, float]] = {
        nurse.pk: defaultdict(float, nurse.opening.get("balance", {}) if is_early else {})
        for nurse in nurses
    }
    for version in reversed(versions):
        totals = version["totals"]
        shares = sum(row["share"] for row in totals.values())
        usual = {burden: sum(row[burden] for row in totals.values()) / shares for burden in BURDENS}
        for nurse in nurses:
            own = totals.get(str(nurse.pk))
            for burden in BURDENS:
                found[nurse.pk][burden] += own[burden] if own else usual[burden] * nurse.share
            if own:
                found[nurse.pk]["hours"] = own["hours_over"]
    return found
