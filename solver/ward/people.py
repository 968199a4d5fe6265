"""Nurses, and their leave, requests, locks and pairs."""

import datetime as dt
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.i18n import _
from solver.ward.spec import (
    MAX_DAYS,
    Code,
    Name,
    Spec,
    Weekday,
    Weighted,
)

Carried = Annotated[float, Field(ge=-10_000, le=10_000)]


class Balance(Spec):
    """What a nurse brings from earlier rosters."""

    hours: Carried = 0
    """Hours worked above the target; negative when some are owed."""
    nights: Carried = 0
    weekends: Carried = 0
    """Weekend days worked."""
    holidays: Carried = 0


class Employee(Spec):
    """What rules may know about a nurse: everything but the rules themselves."""

    id: Name
    name: Name | None = None
    contract: Name | None = None
    """The first contract when omitted."""
    skills: tuple[Code, ...] = ()
    secondary_skills: tuple[Code, ...] = ()
    share: Annotated[float, Field(gt=0, le=2)] = 1
    """The share of full time."""
    supernumerary: bool = False
    """Works, but does not count towards cover."""
    first_day: dt.date | None = None
    last_day: dt.date | None = None
    history: Annotated[tuple[str, ...], Field(max_length=MAX_DAYS)] = ()
    """The cells on the days before the period, oldest first."""
    balance: Balance = Balance()

    @model_validator(mode="after")
    def _starts_before_leaving(self) -> Self:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise ValueError(
                _(
                    "the last day (%(last)s) is before the first day (%(first)s)",
                    last=str(self.last_day),
                    first=str(self.first_day),
                )
            )
        return self

    @property
    def label(self) -> str:
        return self.name or self.id

    def holds(self, skill: str) -> bool:
        return skill in self.skills or skill in self.secondary_skills


class Leave(Spec):
    """Days on which a nurse cannot work. They may lie outside the period."""

    nurse: Name
    first: dt.date = Field(alias="from")
    last: dt.date = Field(alias="to")
    paid: bool = True
    """Paid leave counts towards the workload; plain unavailability does not."""

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.last < self.first:
            raise ValueError(
                _(
                    "ends (%(last)s) before it starts (%(first)s)",
                    last=str(self.last),
                    first=str(self.first),
                )
            )
        return self


class Request(Weighted):
    """A request to work, or not to, on a date or on every given weekday."""

    nurse: Name
    want: Literal["on", "off"]
    date: dt.date | None = None
    weekdays: tuple[Weekday, ...] = ()
    shift: Code | None = None
    """A shift or a group of shifts; the whole day when omitted."""
    paid_leave: bool = False
    """The day counts as paid leave if it is granted."""

    @model_validator(mode="after")
    def _names_its_days(self) -> Self:
        if (self.date is None) != bool(self.weekdays):
            raise ValueError(_("needs either a date or weekdays"))
        if self.paid_leave and (self.want == "on" or self.shift):
            raise ValueError(_("only a whole day off can be paid leave"))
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
