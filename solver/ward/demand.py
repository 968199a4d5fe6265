"""How many nurses each shift needs."""

import datetime as dt
from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.i18n import _
from solver.ward.spec import (
    Code,
    Number,
    Spec,
    Weekday,
    Weight,
    check_order,
)


class Demand(Spec):
    """How many nurses a shift needs. Dates override holidays, which override weekdays."""

    shift: Code
    """A shift, or a group of shifts counted together."""
    skill: Code | None = None
    """Count only nurses who hold this skill; they count for the shift's total as well."""
    role: Code | None = None
    """Count only nurses assigned to work in this skill, which they do one at a time."""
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
        if self.skill and self.role:
            raise ValueError(_("give a skill or a role, not both"))
        if self.shortfall_once and not self.hard:
            raise ValueError(_("shortfall_once is only for a hard minimum"))
        if bool(self.weekdays) + bool(self.dates) + self.holidays > 1:
            raise ValueError(_("give only one of weekdays, dates and holidays"))
        return self
