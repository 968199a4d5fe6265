"""The demand that a ward's standard proposes for its usual patients."""

import copy
import datetime as dt
import math
from typing import NamedTuple

from roster_app.models import Demand, Grade, PatientCount, ShiftType, Standard, User
from roster_app.services.patients import standard as standards
from roster_app.services.wards.demand import DemandChange, replace_weekly_demand
from solver.problem import DAY_MINUTES, WEEKDAYS, minutes_of


class Line(NamedTuple):
    shift: ShiftType
    now: int
    """The most that the shift has on any day of the usual week."""
    total: int
    registered: int


class Proposal:
    def __init__(self, standard: Standard) -> None:
        self.standard, self.ward = standard, standard.ward
        self.rows = list(self.ward.demand.filter(date=None).select_related("shift"))
        self.grade = self._registered_grade()
        shifts = list(self.ward.shifts.filter(counts_as_cover=True, on_call=False))
        asked = {row.shift_id for row in self.rows if row.minimum}
        self.shifts = [shift for shift in shifts if shift.pk in asked] or shifts
        usual = standard.usual_patients
        self.usual = PatientCount(**usual) if usual else None

    def _registered_grade(self) -> Grade | None:
        """The lowest registered grade that the demand asks for, or else the hospital's."""
        lowest = standards.lowest_registered_grade()
        asked = Grade.objects.filter(demand__in=[row for row in self.rows if not row.skill_id])
        own = asked.filter(is_registered=True).last()
        return own if lowest and own and not own.is_senior else lowest

    def lines(self, more_patients: int = 0) -> list[Line]:
        """Shifts that overlap share a need. The shortest are given theirs first."""
        if (count := self._with_more(more_patients)) is None:
            return []
        totals = {shift: self._now(shift, None) for shift in self.shifts}
        registered = {shift: self._now(shift, self.grade) for shift in self.shifts}
        before = dict(totals)
        for shift in sorted(self.shifts, key=lambda own: own.paid_hours):
            minute = sum(minutes_of(shift.start, shift.end)) // 2 % DAY_MINUTES
            is_night = self.standard.is_night_at(dt.time(*divmod(minute, 60)))
            if (need := standards.people_needed(self.standard, count, is_night=is_night)) is None:
                return []
            beside = [own for own in self.shifts if own != shift and _covers(own, minute)]
            assistants = totals[shift] - registered[shift] if registered[shift] else 0
            nurses = standards.whole(
                standards.registered_of(self.standard, need, is_night=is_night)
            )
            registered[shift] = max(nurses - sum(registered[own] for own in beside), 0)
            anyone = standards.whole(need) - sum(totals[own] for own in beside)
            # Assistants who do not count for the standard have work all the same.
            kept = assistants * (not self.standard.assistants(is_night=is_night))
            totals[shift] = max(anyone, registered[shift] + kept)
        return [Line(s, before[s], totals[s], registered[s]) for s in self.shifts]

    def _with_more(self, more: int) -> PatientCount | None:
        """Further patients are spread over the levels as the usual ones are."""
        if not (count := copy.copy(self.usual)):
            return None
        factor = 1 + more / (count.patients or 1)
        count.levels = {key: math.floor(n * factor) for key, n in count.levels.items()}
        count.patients += more
        if count.levels:
            count.levels[max(count.levels)] += count.patients - sum(count.levels.values())
        return count

    def _now(self, shift: ShiftType, grade: Grade | None) -> int:
        return max((row.minimum or 0 for row in self._rows_of(shift, grade)), default=0)

    def _rows_of(self, shift: ShiftType, grade: Grade | None) -> list[Demand]:
        key = shift.pk, None, grade and grade.pk
        return [r for r in self.rows if r.weekday and (r.shift_id, r.skill_id, r.grade_id) == key]

    @property
    def is_in_use(self) -> bool:
        return all(
            sum(row.minimum == least for row in self._rows_of(shift, grade)) == len(WEEKDAYS)
            or not (least or self._now(shift, grade))
            for shift, grade, least in self._minimums()
        )

    def _minimums(self) -> list[tuple[ShiftType, Grade | None, int]]:
        lines = self.lines()
        graded = [(line.shift, self.grade, line.registered) for line in lines if self.grade]
        return [*((line.shift, None, line.total) for line in lines), *graded]

    def adopt(self, user: User) -> None:
        """Make it the demand of every weekday. Skills, roles and holidays stay as they are."""
        changes = []
        for shift, grade, least in self._minimums():
            rows, before = (
                {row.weekday: row for row in self._rows_of(shift, grade)},
                self._now(shift, grade),
            )
            for weekday in WEEKDAYS if rows or least else ():
                if not (row := rows.get(weekday)):
                    row = Demand(ward=self.ward, shift=shift, grade=grade, weekday=weekday)
                    self.rows.append(row)
                set_minimum(row, least)
            label = Demand(shift=shift, grade=grade).label
            changes += [DemandChange(label, before, least)] if before != least else []
        replace_weekly_demand(self.ward, self.rows, changes, user, start_roster=False)


def set_minimum(row: Demand, least: int) -> None:
    """Set a row's minimum, and raise its other figures as far as they must follow."""
    row.minimum = least
    row.preferred = row.preferred if (row.preferred or 0) > least else None
    row.maximum = row.maximum and max(row.maximum, least)


def _covers(shift: ShiftType, minute: int) -> bool:
    opens, closes = minutes_of(shift.start, shift.end)
    return any(opens <= own < closes for own in (minute, minute + DAY_MINUTES))
