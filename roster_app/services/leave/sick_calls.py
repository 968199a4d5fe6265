"""A sick call, and changes to a draft that are checked before they are made."""

from roster_app.i18n import _
from roster_app.models import Leave, Role, Roster, Status, User
from roster_app.services.drafts import editing
from roster_app.services.errors import Refused
from roster_app.services.leave import leave_and_requests
from roster_app.services.platform import log
from roster_app.services.platform.writing import lock, writing
from roster_app.services.policy.people import Policy
from roster_app.services.policy.roles import role_on
from roster_app.services.problems.compiled_rules import acknowledge_problem


@writing()
def mark_absent(roster: Roster, user: User, leave: Leave) -> None:
    """Store the leave, which takes the nurse off all published rosters, and off this draft."""
    lock(roster.ward, person=leave.nurse.person)
    roster = editing.locked_roster(roster)
    post, policy = leave.nurse, Policy(user)
    days = [day for day, date in enumerate(roster.dates) if leave.first <= date <= leave.last]
    if not days:
        raise Refused(
            _("Those days are not in this roster, which is for %(period)s.", period=roster.period)
        )
    same = {name: getattr(leave, name) for name in ("kind", "first", "last", "start", "end")}
    if leave.is_open_ended:
        same["is_open_ended"] = bool(same.pop("last"))
    own = Leave.objects.filter(nurse__person=leave.nurse.person_id, status=Status.APPROVED)
    # A second click finds the absence that the first one stored.
    if stored := own.filter(**same).first():
        leave = stored
    else:
        policy.require_sick_call(leave)
    # Not an audited change: an absence cannot make a ward unusable, and checking takes a second.
    leave.sudden = True
    leave_and_requests.save(leave, user)
    policy.record_absence(leave, _("Absent: %(leave)s", leave=leave))
    if (away := Policy(None, roster.ward).shown(leave)).is_masked:
        log.record(user, roster.ward, _("Absent: %(leave)s", leave=away), post.person_id)
    if not roster.published_id and role_on(user, roster.ward) == Role.SHIFT_LEAD:
        return
    if not (roster.published_id or leave.is_part_of_day):
        edits = [editing.Edit(nurse=post.pk, day=day, duty="", locked=False) for day in days]
        editing.edit(roster, user, edits)
    acknowledge_problem(roster)
