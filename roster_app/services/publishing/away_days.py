"""What a version records of absences: the shifts that they took, and the days planned as away.

Sickness is worth those shifts, or on such a day what a day of leave is.
"""

from typing import TypedDict

from roster_app.models import LeaveKind, Version
from roster_app.models.live import Cause
from roster_app.services.facts.taken import BY_ABSENCE
from roster_app.services.facts.timeline import PublishedVersion
from roster_app.services.problems.live_roster import Cells
from roster_app.services.problems.scored_roster import ScoredRoster


class Marks(TypedDict):
    taken: dict[str, list[str]]
    """The keys of the shifts that an absence took, by the day's number."""
    away: list[int]


def of_draft(scored: ScoredRoster, last: Version | None) -> dict[int, Marks]:
    """Each post's marks for a draft that is published. A day that is no longer missed has none."""
    compiled, before = scored.compiled, PublishedVersion(last) if last else None
    marks = {post.pk: Marks(taken={}, away=[]) for post in compiled.nurses}
    for (nurse, day), missed in sorted(compiled.missed.items()):
        post, leave = compiled.nurses[nurse].pk, compiled.leave.get((nurse, day))
        if leave is None:
            continue
        date, kept = scored.roster.dates[day], scored.duties_of(nurse)[day].shifts
        planned = (shift.key for shift in before.planned_on(post, date)) if before else ()
        is_new = not before or post not in before.counted or before.was_away(post, date)
        if taken := [key for key in planned if key in missed and key not in kept]:
            marks[post]["taken"][str(day)] = taken
        elif not kept and len(missed) == len(scored.model.duties.shifts):
            # A day off that someone is sick on stays a day off, however often it is published.
            is_sickness = leave.kind.treatment == LeaveKind.Treatment.SICKNESS
            marks[post]["away"] += [day] * (is_new or not is_sickness)
    return marks


def of_amendment(version: Version, cells: Cells, cause: Cause) -> dict[int, Marks]:
    """Each post's marks once some cells of a version are changed."""
    before = PublishedVersion(version)
    marks = {
        post: Marks(taken=dict(before.taken[post]), away=sorted(before.away[post]))
        for post in before.nurses
    }
    for (post, day), duty in cells.items():
        own = marks.setdefault(post, Marks(taken={}, away=[]))
        own["away"] = [other for other in own["away"] if other != day]
        own["taken"].pop(str(day), None)
        planned = (shift.key for shift in before.planned_on(post, before.dates[day]))
        if cause in BY_ABSENCE and (taken := [key for key in planned if key not in duty.shifts]):
            own["taken"][str(day)] = taken
    return marks
