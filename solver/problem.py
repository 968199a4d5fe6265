"""What is asked. A `Problem` is exactly the content of a ward file."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.rules.catalogue import AnyRule
from solver.shift import Shift
from solver.spec import (
    MAX_DAYS,
    MAX_NURSES,
    MAX_SHIFTS,
    Code,
    Name,
    Number,
    Spec,
    Weekday,
    Weekend,
    Weight,
    Weighted,
    check_order,
)

Roster = Mapping[str, Sequence[str]]
"""Each nurse's id and her cell for each day: "", "M", "Early/Nurse" or "R2+D1"."""

Carried = Annotated[float, Field(ge=-10_000, le=10_000)]


class Contract(Spec):
    """The rules that a group of nurses work under."""

    id: Name
    rules: tuple[AnyRule, ...] = ()


class Balance(Spec):
    """What a nurse brings from earlier rosters."""

    hours: Carried = 0
    """Hours worked above her target; negative when she owes some."""
    nights: Carried = 0
    weekends: Carried = 0
    """Weekend days worked."""
    holidays: Carried = 0


class Nurse(Spec):
    id: Name
    name: Name | None = None
    contract: Name | None = None
    """The first contract when omitted."""
    rules: tuple[AnyRule, ...] = ()
    """Her own rules. Each replaces the contract's rules of the same name and subject."""
    skills: tuple[Code, ...] = ()
    secondary_skills: tuple[Code, ...] = ()
    share: Annotated[float, Field(gt=0, le=2)] = 1
    """Her share of full time."""
    supernumerary: bool = False
    """She works, but does not count towards cover."""
    first_day: dt.date | None = None
    last_day: dt.date | None = None
    history: Annotated[tuple[str, ...], Field(max_length=MAX_DAYS)] = ()
    """Her cells on the days before the period, oldest first."""
    balance: Balance = Balance()

    @model_validator(mode="after")
    def _starts_before_leaving(self) -> Self:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise ValueError(f"last_day ({self.last_day}) is before first_day ({self.first_day})")
        return self

    @property
    def label(self) -> str:
        return self.name or self.id

    def holds(self, skill: str) -> bool:
        return skill in self.skills or skill in self.secondary_skills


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
            raise ValueError("give a skill or a role, not both")
        if self.shortfall_once and not self.hard:
            raise ValueError("shortfall_once is only for a hard minimum")
        if bool(self.weekdays) + bool(self.dates) + self.holidays > 1:
            raise ValueError("give only one of weekdays, dates and holidays")
        return self


class Leave(Spec):
    """Days on which a nurse cannot work. They may lie outside the period."""

    nurse: Name
    first: dt.date = Field(alias="from")
    last: dt.date = Field(alias="to")
    paid: bool = True
    """Paid leave counts towards her workload; plain unavailability does not."""

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.last < self.first:
            raise ValueError(f"ends ({self.last}) before it starts ({self.first})")
        return self


class Request(Weighted):
    """A wish to work, or not to, on a date or on every given weekday."""

    nurse: Name
    want: Literal["on", "off"]
    date: dt.date | None = None
    weekdays: tuple[Weekday, ...] = ()
    shift: Code | None = None
    """A shift or a group of shifts; the whole day when omitted."""
    paid_leave: bool = False
    """The day counts as paid leave if she gets it off."""

    @model_validator(mode="after")
    def _names_its_days(self) -> Self:
        if (self.date is None) != bool(self.weekdays):
            raise ValueError("needs either a date or weekdays")
        if self.paid_leave and (self.want == "on" or self.shift):
            raise ValueError("only a whole day off can be paid leave")
        return self


class Lock(Spec):
    """A cell that the optimiser may not change."""

    nurse: Name
    date: dt.date
    shift: str
    """The cell; "" for off."""


class Pairing(Weighted):
    """Two nurses who belong together or apart."""

    kind: Literal["tutor", "apart"]
    """With `tutor`, `nurse` works only while `other` is there; with `apart`, never."""
    nurse: Name
    other: Name


class Problem(Spec):
    """One ward over one period."""

    format: Literal[1] = 1
    name: Name
    start: Annotated[dt.date, Field(ge=dt.date(1900, 1, 1), le=dt.date(9000, 1, 1))]
    days: Annotated[int, Field(ge=1, le=MAX_DAYS)]
    weekend: Weekend = ("sat", "sun")
    holidays: tuple[dt.date, ...] = ()
    shifts: Annotated[tuple[Shift, ...], Field(min_length=1, max_length=MAX_SHIFTS)]
    shifts_per_day: Annotated[int, Field(ge=1, le=4)] = 1
    """Above 1, a nurse may work split duties: several shifts that do not overlap."""
    contracts: tuple[Contract, ...] = ()
    nurses: Annotated[tuple[Nurse, ...], Field(min_length=1, max_length=MAX_NURSES)]
    demand: tuple[Demand, ...] = ()
    leave: tuple[Leave, ...] = ()
    requests: tuple[Request, ...] = ()
    locks: tuple[Lock, ...] = ()
    pairs: tuple[Pairing, ...] = ()
