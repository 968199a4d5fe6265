"""Taking someone who is absent off the published rosters."""

import datetime as dt
from collections.abc import Iterator

from django.urls import reverse

from roster_app.i18n import _
from roster_app.models import Leave, LeaveKind, Nurse, Person, RecordedTime, Roster, User
from roster_app.models.live import Cause
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.facts.snapshots import Key, Times, times_on
from roster_app.services.platform.notices import head_nurses, notify
from roster_app.services.platform.writing import lock, writing
from roster_app.services.publishing.amendments import amend
from roster_app.services.publishing.displaced import open_displaced_shifts
from solver.i18n import format_date_range
from solver.problem import minutes_of


@writing()
def take_off(leave: Leave, user: User | None) -> None:
    """On every ward, publish the person's rosters without the shifts that the absence covers.

    `leave` must be approved, valued and stored, since sickness is worth the shifts that it takes.
    A shift stays if its real times are recorded; one that is only cut into stays and is flagged.
    """
    person = leave.nurse.person
    lock(leave.nurse.ward, person=person)
    own = {post.pk: post for post in person.posts.all()}
    rosters = Roster.objects.live().touching(leave.first, leave.last)
    for roster in rosters.filter(published__nurses__in=own).distinct():
        if cells := dict(_cells_left(roster, own, leave)):
            is_sickness = leave.kind.treatment == LeaveKind.Treatment.SICKNESS
            may_know = not any(own[post].is_guest for post, _day in cells)
            cause = Cause.SICK_CALL if is_sickness and may_know else Cause.ABSENCE
            amend(roster, cells, cause, user)
            _tell_head_nurses(roster, person, [roster.dates[day] for _post, day in cells], user)
    open_displaced_shifts([person.pk], leave.first, leave.last, user)


def _tell_head_nurses(
    roster: Roster, person: Person, dates: list[dt.date], user: User | None
) -> None:
    """It never says why, since a ward that has only borrowed the person reads it too."""
    if max(dates) >= roster.ward.today - ONE_DAY:
        text = _(
            "%(nurse)s is off the roster of %(ward)s: %(dates)s.",
            nurse=person,
            ward=roster.ward,
            dates=format_date_range(min(dates), max(dates)),
        )
        others = (head for head in head_nurses(roster.ward) if head != user)
        notify(others, text, reverse("open_shifts", args=[roster.pk]))


def _cells_left(roster: Roster, own: dict[int, Nurse], leave: Leave) -> Iterator[tuple[Key, str]]:
    """What remains of each published cell that loses a shift."""
    snapshot = roster.live_version.snapshot
    records = RecordedTime.objects.filter(nurse__in=own, date__range=(leave.first, leave.last))
    worked = set(records.values_list("nurse", "date"))
    for row in (row for row in snapshot["nurses"] if row["id"] in own):
        for day, (date, cell) in enumerate(zip(roster.dates, row["cells"], strict=True)):
            if cell and leave.covers(date) and (row["id"], date) not in worked:
                left = "+".join(
                    part
                    for part in cell.split("+")
                    if not _takes(leave, times_on(snapshot["shifts"][part.partition("/")[0]], day))
                )
                if left != cell:
                    yield (row["id"], day), left


def _takes(leave: Leave, times: Times) -> bool:
    """Whether the absence covers the whole of a shift that starts on one of its days."""
    opens, closes = minutes_of(*map(dt.time.fromisoformat, (times["start"], times["end"])))
    return not leave.is_part_of_day or (leave.minutes[0] <= opens and closes <= leave.minutes[1])
