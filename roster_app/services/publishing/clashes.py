"""People whom a draft would publish in two places at once."""

import datetime as dt

from roster_app.i18n import _
from roster_app.services.facts.employment import ONE_DAY, employments
from roster_app.services.facts.snapshots import Snapshot, assignments
from roster_app.services.facts.timeline import Timeline
from roster_app.services.problems.scored_roster import ScoredRoster


def clashes(scored: ScoredRoster, snapshot: Snapshot) -> list[str]:
    """Unlike the score, this excuses neither the past nor a shift that has been displaced."""
    roster, listed = scored.roster, {post.pk: post for post in scored.compiled.nurses}
    people = employments({post.person_id for post in listed.values()})
    shared = {pk: person for pk, person in people.items() if len(person.posts) > 1}
    if not shared:
        return []
    timeline = Timeline(shared, roster.start - ONE_DAY, roster.end + ONE_DAY)
    found: list[str] = []
    for here in assignments(snapshot, {pk for pk, p in listed.items() if p.person_id in shared}):
        post = listed[here.nurse["id"]]
        for other in shared[post.person_id].posts:
            for there in timeline.shifts(other, here.date - ONE_DAY, here.date + ONE_DAY):
                start = dt.datetime.combine(there.date, there.start, other.ward.zone)
                end = start + dt.timedelta(minutes=there.minutes)
                if there.roster_id != roster.pk and start < here.end and here.start < end:
                    found.append(
                        _(
                            "%(nurse)s is published on another ward at the same time on %(date)s",
                            nurse=post,
                            date=here.date,
                        )
                    )
    return found
