"""CSV for payroll: a row for each shift, and a row for each person's hours."""

from roster_app.exports.rows import names_of
from roster_app.exports.text import as_csv
from roster_app.models import Nurse
from roster_app.name_order import name_key
from roster_app.services.facts.published import Assignment
from roster_app.services.hours.ledger import ledger_of
from roster_app.services.policy.people import Policy
from roster_app.services.publishing.roster_views import RosterView

_SHIFT_COLUMNS = (
    "staff_number name ward date shift shift_name role start end "
    "clock_hours elapsed_hours paid_hours holiday version "
    "person_id recorded_start recorded_end worked_hours"
)
_HOURS_COLUMNS = (
    "person_id staff_number name ward from to worked_here "
    "opening_balance due worked credited adjusted closing_balance"
)


def payroll_csv(view: RosterView) -> bytes:
    """A CSV row for each shift. The last three columns are filled only for the live version."""
    snapshot, names, posts = view.snapshot, names_of(view), _posts(view)
    worked = _worked(view, list(posts.values())) if view.is_live else {}
    rows = (
        [
            *(a.nurse["staff_number"], names[a.nurse["id"]], snapshot["ward"], a.date),
            *(a.shift["letter"], a.shift["name"], a.role or ""),
            *(a.start.isoformat(), a.end.isoformat()),
            *(f"{hours:g}" for hours in (a.clock_hours, a.elapsed_hours, a.shift["paid_hours"])),
            *(snapshot["holidays"].get(a.date.isoformat(), ""), view.key),
            posts[a.nurse["id"]].person_id if a.nurse["id"] in posts else "",
            *worked.get(_key(a), ("", "", "")),
        ]
        for a in sorted(view.published.assignments(), key=_by_name)
    )
    return as_csv(_SHIFT_COLUMNS.split(), rows)


def hours_csv(view: RosterView) -> bytes:
    """A CSV of everyone's hours account over the roster, as published now.

    A guest's is blank, and that of someone who moves ends with their post.
    """
    names, posts, roster = names_of(view), _posts(view), view.roster
    ledger, rows = ledger_of({post.person_id for post in posts.values()}), []
    policy = Policy(None, roster.ward)
    policy.load(post.person_id for post in posts.values())
    for post in posts.values():
        account = ledger.account(post.person_id)
        shifts = ledger.timeline.shifts(post, roster.start, roster.end)
        here = sum(map(account.posts[post.pk].counted_hours, shifts))
        last = max(min(roster.end, policy.known_until(post.person_id)), roster.start)
        whole = (
            account.balance_before(roster.start),
            *account.figures(roster.start, last)[:4],
            account.balance_after(last),
        )
        figures = (here, *([None] * len(whole) if post.is_guest else whole))
        who = post.person_id, post.staff_number, names[post.pk], view.snapshot["ward"]
        rows.append(
            [
                *who,
                roster.start,
                roster.end if post.is_guest else last,
                *(None if n is None else round(float(n), 2) for n in figures),
            ]
        )
    return as_csv(_HOURS_COLUMNS.split(), rows)


def _posts(view: RosterView) -> dict[int, Nurse]:
    listed = Nurse.objects.filter(pk__in=[nurse["id"] for nurse in view.snapshot["nurses"]])
    return {post.pk: post for post in listed}


def _by_name(assignment: Assignment) -> tuple[str, int]:
    return name_key(assignment.nurse["name"]), assignment.nurse["id"]


def _key(assignment: Assignment) -> tuple[object, ...]:
    return assignment.nurse["id"], assignment.date, assignment.shift["id"]


def _worked(view: RosterView, posts: list[Nurse]) -> dict[tuple[object, ...], tuple[str, ...]]:
    """Each shift's recorded start and end, and the hours that the account counts for it."""
    found: dict[tuple[object, ...], tuple[str, ...]] = {}
    roster, ledger = view.roster, ledger_of({post.person_id for post in posts})
    for post in posts:
        hours = ledger.account(post.person_id).posts[post.pk]
        for shift in ledger.timeline.shifts(post, roster.start, roster.end):
            times = ["", ""]
            if record := ledger.recorded[post.pk].get((shift.date, shift.shift_id)):
                times = [
                    t.astimezone(roster.ward.zone).isoformat() for t in (record.start, record.end)
                ]
            counted = hours.counted_hours(shift)
            found[post.pk, shift.date, shift.shift_id] = *times, f"{counted:g}"
    return found
