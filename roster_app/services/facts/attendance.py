"""Whether people are there for their shifts: within their posts' days, and not absent."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence

from django.db.models import F

from roster_app.models import Leave, Nurse, RecordedTime, Status
from roster_app.services.facts.employment import ONE_DAY, dates_from
from roster_app.services.facts.published import Minutes
from solver.problem import DAY_MINUTES, Duty


def takes(leave: Leave, date: dt.date, minutes: Minutes) -> bool:
    """Whether an absence takes the whole of a shift. A day's absence takes all that start on it."""
    is_within = leave.minutes[0] <= minutes[0] and minutes[1] <= leave.minutes[1]
    return leave.covers(date) and (not leave.is_part_of_day or is_within)


def cuts_into(leave: Leave, date: dt.date, minutes: Minutes) -> bool:
    """Whether an absence takes only some of a shift, such as the morning of a night."""
    opens, closes = leave.minutes if leave.is_part_of_day else (0, DAY_MINUTES)
    return not takes(leave, date, minutes) and any(
        opens + day * DAY_MINUTES < minutes[1] and minutes[0] < closes + day * DAY_MINUTES
        for day in (-1, 0, 1)
        if leave.covers(date + day * ONE_DAY)
    )


def times_away(absences: Iterable[Leave], date: dt.date, minutes: Minutes) -> list[Minutes]:
    """The times of a shift that absences of part of a day cover, apart and in order."""
    stretches = sorted(
        (leave.minutes[0] + day * DAY_MINUTES, leave.minutes[1] + day * DAY_MINUTES)
        for leave in absences
        for day in (-1, 0, 1)
        if leave.is_part_of_day and leave.covers(date + day * ONE_DAY)
    )
    reached, away = minutes[0], []
    for opens, closes in stretches:
        if (since := max(opens, reached)) < (until := min(closes, minutes[1])):
            away.append((since, until))
        reached = max(reached, closes)
    return away


def minutes_away(absences: Iterable[Leave], date: dt.date, minutes: Minutes) -> int:
    return sum(closes - opens for opens, closes in times_away(absences, date, minutes))


class Attendance:
    """Some people's approved absences between two dates, and the shifts that they miss."""

    def __init__(self, person_ids: Collection[int], first: dt.date, last: dt.date) -> None:
        self.absences: dict[int, list[Leave]] = defaultdict(list)
        """The approved absences, by person's id."""
        approved = Leave.objects.filter(nurse__person__in=person_ids, status=Status.APPROVED)
        touching = approved.filter(last__gte=first, first__lte=last)
        for leave in touching.annotate(person=F("nurse__person")).prefetch_related("kind"):
            self.absences[leave.person].append(leave)  # type: ignore[attr-defined]
        records = RecordedTime.objects.filter(
            nurse__person__in=person_ids, date__range=(first, last)
        )
        self._recorded = set(records.values_list("nurse", "date", "shift__key"))

    def misses(self, post: Nurse, date: dt.date, key: str, minutes: Minutes) -> bool:
        """Whether the post's holder cannot be at a shift. One with recorded times was worked."""
        is_absent = any(takes(leave, date, minutes) for leave in self.absences[post.person_id])
        is_recorded = (post.pk, date, key) in self._recorded
        return (is_absent or not post.holds_on(date)) and not is_recorded

    def is_away(self, post: Nurse, date: dt.date) -> bool:
        """Whether the post's holder is absent for the whole of a day."""
        return any(a.covers(date) and not a.is_part_of_day for a in self.absences[post.person_id])

    def days_in_doubt(self, post: Nurse, first: dt.date, last: dt.date) -> set[dt.date]:
        """The only dates between these on which the post's holder can miss a shift."""
        dates = {
            date
            for leave in self.absences[post.person_id]
            for date in dates_from(max(leave.first, first), min(leave.last, last))
        }
        if not (post.holds_on(first) and post.holds_on(last)):
            dates.update(date for date in dates_from(first, last) if not post.holds_on(date))
        return dates

    def attended(
        self,
        post: Nurse,
        start: dt.date,
        row: Sequence[Duty],
        minutes_of: Callable[[str, int], Minutes],
    ) -> list[Duty]:
        """A row without the shifts that are missed. `minutes_of` takes a shift's key and a day."""
        left = list(row)
        for date in self.days_in_doubt(post, start, start + dt.timedelta(len(row) - 1)):
            day = (date - start).days
            missed = [k for k in row[day].shifts if self.misses(post, date, k, minutes_of(k, day))]
            left[day] = row[day].without(missed)
        return left
