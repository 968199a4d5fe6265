"""How many nurses each shift needs."""

import datetime as dt
from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.i18n import _
from solver.ward.shift import Shift
from solver.ward.spec import (
    DAY_MINUTES,
    Code,
    Name,
    Number,
    Timed,
    Weekday,
    Weight,
    check_order,
)


class Demand(Timed):
    """How many nurses a shift needs. Dates override holidays, which override weekdays."""

    shift: Code | None = None
    """A shift, or a group counted together. Or give `start` and `end`: whoever is on duty then."""
    skill: Code | None = None
    """Count only nurses who hold this skill; they count for the shift's total as well."""
    role: Code | None = None
    """Count only nurses assigned to work in this skill, which they do one at a time."""
    grade: Name | None = None
    """Count only nurses of this grade or above."""
    weekdays: Annotated[tuple[Weekday, ...], Field(min_length=1)] | None = None
    dates: Annotated[tuple[dt.date, ...], Field(min_length=1)] | None = None
    holidays: bool = False
    min: Number | None = None
    preferred: Number | None = None
    max: Number | None = None
    hard: bool = True
    """Whether `min` and `max` must hold."""
    weight: Weight = 0
    """The penalty for each nurse below `min`, and above `max` unless `surplus_weight` is given."""
    surplus_weight: Weight | None = None
    preferred_weight: Weight = 10
    shortfall_once: bool = False
    """A shift below `min` is one breach however short it is, and pays nothing for `preferred`."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        check_order(min=self.min, preferred=self.preferred, max=self.max)
        if (self.shift is None) == (self.minutes is None):
            raise ValueError(_("needs either a shift or a start and an end time"))
        if self.skill and self.role:
            raise ValueError(_("give a skill or a role, not both"))
        if self.shortfall_once and not self.hard:
            raise ValueError(_("shortfall_once is only for a hard minimum"))
        if bool(self.weekdays) + bool(self.dates) + self.holidays > 1:
            raise ValueError(_("give only one of weekdays, dates and holidays"))
        return self

    @property
    def target(self) -> str:
        """A key for what is to be staffed: the shift, the group, or the times as "07:00/15:00"."""
        return self.shift or f"{self.start:%H:%M}/{self.end:%H:%M}"

    def is_about(self, shift: Shift) -> bool:
        """Whether it names this shift or its group, or has times that the shift overlaps."""
        if not self.minutes:
            return self.shift in (shift.id, shift.group)
        opens, closes = self.minutes
        return any(
            shift.opens + day < closes and opens < shift.closes + day
            for day in (-DAY_MINUTES, 0, DAY_MINUTES)
        )

    @property
    def qualifier(self) -> tuple[str | None, str | None, str | None]:
        """Who counts for it: the skill, the role and the grade."""
        return self.skill, self.role, self.grade
