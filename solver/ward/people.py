"""Nurses, and their leave, requests, locks and pairs."""

import datetime as dt
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from solver.i18n import _
from solver.ward.spec import (
    MAX_DAYS,
    Clock,
    Code,
    Dated,
    Name,
    Spec,
    Timed,
    Weekday,
    Weighted,
    check_dates,
)

Carried = Annotated[float, Field(ge=-10_000, le=10_000)]
Share = Annotated[float, Field(gt=0, le=2)]
Portion = Annotated[float, Field(ge=0, le=1)]
Cells = Annotated[tuple[str, ...], Field(max_length=2 * MAX_DAYS)]


class Balance(Spec):
    """What a nurse brings from earlier rosters."""

    hours: Carried = 0
    """Hours worked above the target; negative when some are owed."""
    nights: Carried = 0
    weekends: Carried = 0
    """Weekend days worked."""
    holidays: Carried = 0
    over_share: dict[str, Carried] = {}
    """The sum of `carried_forward` over recent rosters. A key here replaces the count above."""
    festivals: Annotated[tuple[dt.date, ...], Field(max_length=MAX_DAYS)] = ()
    """The dates of earlier festivals that one of the nurse's shifts touched."""

    def __hash__(self) -> int:
        return hash((self.hours, self.nights, self.weekends, self.holidays))


class Elsewhere(Spec):
    """A shift on another ward. It counts for rest, stretches and limits, but not as cover."""

    date: dt.date
    start: Clock
    end: Clock
    hours: Annotated[float, Field(ge=0, le=48)] | None = None
    """The hours that it counts for, where these are not its length."""
    night: bool | None = None
    """Whether it is a night. When omitted, a shift that runs past midnight is one."""
    call_out: bool = False
    """Work while on call. It leaves the day open for this ward's shifts."""


class Change(Spec):
    """Terms from a date on. What is omitted stays as it was."""

    first_day: dt.date = Field(alias="from")
    skills: tuple[Code, ...] | None = None
    secondary_skills: tuple[Code, ...] | None = None
    grade: Name | None = None
    share: Share | None = None
    part: Portion | None = None
    supernumerary: bool | None = None


class Terms(NamedTuple):
    """What holds for a nurse on one day."""

    skills: tuple[str, ...]
    secondary_skills: tuple[str, ...]
    grade: str | None
    share: float
    part: float
    supernumerary: bool

    def holds(self, skill: str) -> bool:
        return skill in self.skills or skill in self.secondary_skills


class Employee(Spec):
    """What rules may know about a nurse: everything but the rules themselves."""

    id: Name
    name: Name | None = None
    contract: Name | None = None
    """The id of the nurse's contract; the first contract when omitted."""
    skills: tuple[Code, ...] = ()
    secondary_skills: tuple[Code, ...] = ()
    grade: Name | None = None
    share: Share = 1
    """The share of full time."""
    part: Portion = 1
    """How much of that work falls on this ward. It scales targets, fair shares and lower limits."""
    changes: Annotated[tuple[Change, ...], Field(max_length=MAX_DAYS)] = ()
    supernumerary: bool = False
    """Whether the nurse works without counting towards cover."""
    first_day: dt.date | None = None
    last_day: dt.date | None = None
    history: Cells = ()
    """The cells on the days before the period, oldest first."""
    following: Cells = ()
    """The cells that are already published for the days after the period, first day first."""
    elsewhere: Annotated[tuple[Elsewhere, ...], Field(max_length=6 * MAX_DAYS)] = ()
    due_hours: Annotated[float, Field(ge=-10_000, le=24 * MAX_DAYS)] | None = None
    """The hours to be worked here in this period, instead of those that `target_hours` gives."""
    balance: Balance = Balance()
    chosen: Annotated[tuple[str | None, ...], Field(max_length=MAX_DAYS)] = ()
    """The nurse's own choice for each day: a cell, "" for off, or null for no preference."""
    firm: Annotated[tuple[dt.date, ...], Field(max_length=MAX_DAYS)] = ()
    """The dates whose choice is changed last of all."""
    choice_credit: Annotated[int, Field(ge=0, le=100)] = 0
    """The moves that the nurse has made to help. Each makes a change to their row dearer."""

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

    def terms_on(self, date: dt.date) -> Terms:
        terms = Terms._make(getattr(self, name) for name in Terms._fields)
        for change in sorted(self.changes, key=lambda change: change.first_day):
            if change.first_day <= date:
                changed = (getattr(change, name) for name in Terms._fields)
                terms = Terms._make(
                    old if new is None else new for old, new in zip(terms, changed, strict=True)
                )
        return terms

    def holds(self, skill: str, date: dt.date = dt.date.min) -> bool:
        """Whether the nurse has a skill on a date; without one, before any of the `changes`."""
        return self.terms_on(date).holds(skill)


class Leave(Timed):
    """Days on which a nurse cannot work, or with times a part of each, in the period or not."""

    nurse: Name
    first: dt.date = Field(alias="from")
    last: dt.date = Field(alias="to")
    paid: bool = True
    """Paid leave counts towards the workload; plain unavailability does not."""
    hours: Annotated[float, Field(ge=0, le=48)] | None = None
    """The hours that each of its days is worth, if it is paid."""
    sudden: bool = False
    """Whether it is sickness or another absence at short notice, and so no holiday."""

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        check_dates(self.first, self.last)
        return self


class Request(Dated, Timed):
    """A request to work, or not to, on a date or on every given weekday."""

    nurse: Name
    want: Literal["on", "off"]
    date: dt.date | None = None
    weekdays: tuple[Weekday, ...] = ()
    shift: Code | None = None
    """A shift or a group of shifts; the whole day when omitted."""
    paid_leave: bool = False
    """Whether the day counts as paid leave if it is granted."""

    @model_validator(mode="after")
    def _names_its_days(self) -> Self:
        if (self.date is None) != bool(self.weekdays):
            raise ValueError(_("needs either a date or weekdays"))
        if self.date and self.is_dated:
            raise ValueError(_("only a request for weekdays can have a first or last day"))
        if self.minutes and (self.want == "on" or self.shift):
            raise ValueError(_("times go only with a request to be off, without a shift"))
        if self.paid_leave and not self.is_for_a_day_off:
            raise ValueError(_("only a whole day off can be paid leave"))
        return self

    @property
    def is_for_a_day_off(self) -> bool:
        return self.want == "off" and not self.shift and not self.minutes


class Lock(Spec):
    """A cell that the optimiser may not change."""

    nurse: Name
    date: dt.date
    shift: str
    """The cell's text; "" for off."""


class Pairing(Weighted):
    """Two nurses who belong together or apart."""

    kind: Literal["tutor", "apart"]
    """With `tutor`, `nurse` works only while `other` is there; with `apart`, never."""
    nurse: Name
    other: Name
    others: tuple[Name, ...] = ()
    """Further tutors, of whom any one will do; or further nurses to keep apart from."""
