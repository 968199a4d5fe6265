"""Who is away from a ward on each day, against its limits for people away at once."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import AwayLimit, Leave, Status, User, Ward
from roster_app.services.facts.employment import dates_from, employments
from roster_app.services.platform import log
from roster_app.services.platform.writing import lock, writing
from solver.i18n import format_date_range, format_list


class LimitCheck(NamedTuple):
    limit: AwayLimit
    away: int
    """How many are away on the fullest of the days, with the person who asks."""
    days_over: list[dt.date]

    @property
    def dates_over(self) -> str:
        """The days over the limit as text, with days in a row as one range."""
        numbered = enumerate(self.days_over)
        runs = groupby(numbered, lambda pair: pair[1].toordinal() - pair[0])
        stretches = ([date for _number, date in run] for _key, run in runs)
        return format_list(format_date_range(days[0], days[-1]) for days in stretches)


class Absences:
    """The absences of a ward's own people between two dates. Only approved, whole days count."""

    def __init__(self, ward: Ward, first: dt.date, last: dt.date) -> None:
        self.ward, self.first, self.last = ward, first, last
        self.limits = list(ward.away_limits.select_related("grade"))
        self.posts = list(ward.nurses.own().during(first, last).by_grade())
        self.people = employments({post.person_id for post in self.posts})
        self.by_person: dict[int, list[Leave]] = defaultdict(list)
        """The approved and the waiting leave, by person's id."""
        self._grades: dict[dt.date, dict[int, int]] = defaultdict(dict)
        known = Leave.objects.known_to(ward).exclude(status=Status.DECLINED)
        touching = known.filter(nurse__person__in=self.people, last__gte=first, first__lte=last)
        for leave in touching.select_related("nurse", "kind"):
            self.by_person[leave.nurse.person_id].append(leave)
            if leave.status == Status.APPROVED:
                for date, grade_id in self._days_away(leave).items():
                    self._grades[date][leave.nurse.person_id] = grade_id

    def count(self, date: dt.date, grade_id: int | None = None, but: int = 0) -> int:
        """How many are away, of one grade or of all, without the person whose id is `but`."""
        away = self._grades.get(date, {}).items()
        return sum(person != but and grade_id in (None, grade) for person, grade in away)

    def check(self, leave: Leave) -> list[LimitCheck]:
        """Each limit that the leave counts towards, as it would stand with it approved."""
        checks, days = [], self._days_away(leave)
        for limit in self.limits:
            away = {
                date: self.count(date, limit.grade_id, but=leave.nurse.person_id) + 1
                for date, grade_id in days.items()
                if limit.grade_id in (None, grade_id)
            }
            if away:
                over = [date for date, count in away.items() if count > limit.most]
                checks.append(LimitCheck(limit, max(away.values()), over))
        return checks

    def days_over(self, leave: Leave) -> list[dt.date]:
        return sorted({date for check in self.check(leave) for date in check.days_over})

    def _days_away(self, leave: Leave) -> dict[dt.date, int]:
        """The days that the leave takes from this ward, each with the id of the person's grade."""
        person = self.people.get(leave.nurse.person_id)
        if person is None or leave.is_part_of_day:
            return {}
        here = [p for p in person.posts if p.ward_id == self.ward.pk and not p.is_guest]
        return {
            date: person.terms_on(date).grade_id
            for date in dates_from(max(leave.first, self.first), min(leave.last, self.last))
            if any(post.holds_on(date) for post in here)
        }


@writing()
def set_limits(ward: Ward, most: Mapping[int | None, int], user: User | None) -> None:
    """Replace the ward's limits. `most` is by the grade's id, with None for the whole ward."""
    lock(ward)
    ward.away_limits.all().delete()
    AwayLimit.objects.bulk_create(
        AwayLimit(ward=ward, grade_id=grade_id, most=number) for grade_id, number in most.items()
    )
    log.record(user, ward, _("Changed the limits for people away at once"))
