"""A sick call, and changes of shift that are checked before they are made."""

from django.db import transaction

from roster_app.models import Leave, Roster, User
from roster_app.services.errors import Refused
from roster_app.services.rosters import editing
from roster_app.services.rosters.compiled_rules import acknowledge_problem
from roster_app.services.rosters.scored_roster import ScoredRoster
from roster_app.services.wards.changes import audited_change
from solver.explain import Change


@transaction.atomic
def mark_absent(roster: Roster, user: User, leave: Leave) -> None:
    """Her shifts in this roster fall open.

    What is published stays as it is until the next version.
    """
    roster = editing.locked_roster(roster)
    days = [day for day, date in enumerate(roster.dates) if leave.first <= date <= leave.last]
    if not days:
        raise Refused(f"Those days are not in this roster, which is for {roster.period}.")
    with audited_change(roster.ward, user) as done:
        leave.sudden = True
        leave.save()
        editing.edit(
            roster,
            user,
            [editing.Edit(nurse=leave.nurse_id, day=day, duty="", locked=False) for day in days],
        )
        done.append(f"Absent: {leave}")
    acknowledge_problem(roster)


@transaction.atomic
def accept(scored: ScoredRoster, user: User, change: Change, revision: int) -> None:
    """`revision` is the one that the change was checked against."""
    if editing.locked_roster(scored.roster).revision != revision:
        raise Refused("The roster has changed since this was checked. Please look again.")
    compiled = scored.compiled
    edits = [
        editing.Edit(
            nurse=compiled.nurses[nurse].pk, day=day, duty=compiled.letters(duty, roles=True)
        )
        for (nurse, day), duty in change.items()
    ]
    editing.edit(scored.roster, user, edits)
