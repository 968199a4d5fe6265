"""Who is away during a roster, for pages that the whole ward reads. It never says why."""

import datetime as dt

from roster_app.models import Leave, Roster, Status


def days_away(roster: Roster) -> set[tuple[int, dt.date]]:
    """The id of each of the ward's own posts with each whole day of its approved leave."""
    posts = list(roster.ward.nurses.own().during(roster.start, roster.end))
    absences = Leave.objects.filter(
        nurse__person__in={post.person_id for post in posts},
        status=Status.APPROVED,
        start=None,
        first__lte=roster.end,
        last__gte=roster.start,
    )
    dates = roster.dates
    return {
        (post.pk, date)
        for person, first, last in absences.values_list("nurse__person", "first", "last")
        for post in posts
        if post.person_id == person
        for date in dates
        if first <= date <= last and post.holds_on(date)
    }
