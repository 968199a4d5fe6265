"""How many people each published day needed, lacked, and had to spare."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from roster_app.models import Nurse
from roster_app.models.reports import VersionCover
from roster_app.services.facts.timeline import PublishedRoster
from roster_app.services.hours.ledger import dates_from
from roster_app.services.reports.scope import Scope


def cover_by_day(scope: Scope) -> Iterator[tuple[PublishedRoster, NDArray[np.int_]]]:
    """Each roster with three rows: the people needed, missing, and above the minimum.

    Of two counts it takes the higher. The one kept with a version knows skills and groups, but only
    demand that is a must; the heads on each shift can be counted for versions of any age.
    """
    posts = {post.pk: post for person in scope.people.values() for post in person.posts}
    away = _days_away(scope)
    kept = VersionCover.objects.filter(version__live_for__in=scope.rosters)
    recorded = {pk: own for pk, *own in kept.values_list("version__roster", "needed", "missing")}
    wanted = {roster.pk for roster in scope.rosters}
    rosters = {r.id: r for post in posts.values() for r in scope.timeline.rosters_of(post)}
    for roster in (roster for pk, roster in rosters.items() if pk in wanted):
        counts, on_duty = _heads(roster, posts, away)
        needed, missing = np.maximum(counts, recorded.get(roster.id, 0))
        yield roster, np.array([needed, missing, np.maximum(on_duty - needed + missing, 0)])


def _days_away(scope: Scope) -> dict[int, set[dt.date]]:
    """By post's id. Someone who has recorded times on a day was there."""
    found = {}
    for person in scope.people.values():
        absences = scope.timeline.absences[person.person_id]
        whole_days = (leave for leave in absences if not leave.is_part_of_day)
        away = {date for leave in whole_days for date in dates_from(leave.first, leave.last)}
        for post in person.posts:
            found[post.pk] = away - {date for date, _shift in scope.ledger.recorded[post.pk]}
    return found


def _heads(
    roster: PublishedRoster, posts: dict[int, Nurse], away: dict[int, set[dt.date]]
) -> tuple[NDArray[np.int_], NDArray[np.int_]]:
    """For each day: the people needed and missing, and those on the shifts that have demand."""
    dates = dates_from(roster.start, roster.end)
    held = Counter(
        (day, cell)
        for pk, row in roster.cells.items()
        if not posts[pk].supernumerary
        for day, cell in enumerate(row)
        if cell and dates[day] not in away[pk] and posts[pk].holds_on(dates[day])
    )
    present: dict[str, list[int]] = defaultdict(lambda: [0] * len(dates))
    for (day, cell), count in held.items():
        for key, _times in roster.parts(cell, day):
            present[key][day] += count
    counts, on_duty = np.zeros((2, len(dates)), int), np.zeros(len(dates), int)
    for key, shift in roster.shifts.items():
        if any(shift["needed"]):
            counts += [shift["needed"], np.maximum(np.subtract(shift["needed"], present[key]), 0)]
            on_duty += present[key]
    return counts, on_duty
