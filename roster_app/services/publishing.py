"""Freezing a draft as the next version."""

import datetime as dt
from typing import NamedTuple

from django.db import transaction

from roster_app.models import Job, Roster, User, Version
from roster_app.services import log
from roster_app.services.editing import locked_roster
from roster_app.services.errors import Refused
from roster_app.services.sheets import Sheet
from roster_app.services.snapshots import FrozenNurse, Snapshot, freeze, shifts_in
from solver.wording import listed


class Difference(NamedTuple):
    nurse: str
    date: dt.date
    before: str
    after: str


@transaction.atomic
def publish(
    roster: Roster, user: User | None, revision: int, note: str = "", reason: str = ""
) -> Version:
    """`revision` is the one that she looked at, so that nobody publishes what she has not seen."""
    roster = locked_roster(roster)
    if roster.revision != revision:
        raise Refused("The roster has changed since you looked at it. Please check it again.")
    if roster.jobs.filter(state__in=Job.ACTIVE).exists():
        raise Refused("The optimiser is still working on this roster. Wait for it, or stop it.")
    sheet = Sheet(roster)
    snapshot = freeze(sheet)
    if roster.published and roster.published.snapshot == snapshot:
        roster.is_draft = False
        roster.save(update_fields=["is_draft"])
        return roster.published
    if sheet.score.hard and not reason.strip():
        raise Refused(
            "A rule is broken or a shift is unfilled. Say why it is published all the same."
        )
    version = roster.versions.create(
        number=roster.versions.count() + 1,
        published_by=log.name_of(user),
        note=note,
        reason=reason if sheet.score.hard else "",
        hard=sheet.score.hard,
        penalty=sheet.score.penalty,
        snapshot=snapshot,
        totals={
            str(nurse.pk): totals._asdict()
            | {
                "share": nurse.share,
                "hours_over": 0
                if totals.target_hours is None
                else totals.hours - totals.target_hours,
            }
            for nurse, totals in zip(sheet.plan.nurses, sheet.totals, strict=True)
        },
    )
    roster.published, roster.is_draft = version, False
    roster.save(update_fields=["published", "is_draft"])
    roster.ward.restamp()  # It is now the history of the rosters after it.
    roster.jobs.update(reviewed=True)
    log.record(user, roster.ward, f"Published version {version.number} of {roster.period}")
    return version


def differences(old: Snapshot, new: Snapshot) -> list[Difference]:
    """The cells whose shifts, roles or times differ."""

    def told(snapshot: Snapshot, nurse: FrozenNurse | None, day: int) -> str:
        shifts = shifts_in(snapshot, nurse["cells"][day]) if nurse else []
        return (
            listed(
                f"{s['name']}{f' as {role}' * bool(role)} from {s['start']}" for s, role in shifts
            )
            or "off"
        )

    before, after = (
        {nurse["id"]: nurse for nurse in snapshot["nurses"]} for snapshot in (old, new)
    )
    start = dt.date.fromisoformat(new["start"])
    return [
        Difference(nurse["name"], start + dt.timedelta(day), was, now)
        for nurse_id, nurse in (before | after).items()
        for day in range(len(nurse["cells"]))
        if (was := told(old, before.get(nurse_id), day))
        != (now := told(new, after.get(nurse_id), day))
    ]
