"""A type of shift and its clock times."""

import datetime as dt
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.i18n import _
from solver.ward.spec import (
    DAY_MINUTES,
    LEAVE_WORD,
    OFF_WORD,
    WORK_WORD,
    Clock,
    Code,
    Name,
    Spec,
    Weekday,
    minutes_of,
    seconds,
)

_NIGHT_TIME = (23 * 60, 30 * 60)
_LEAST_NIGHT_MINUTES = 3 * 60


def is_night(closes: int, stated: bool | None, *, on_call: bool = False) -> bool:
    """Whether a shift is a night: as `stated`, or else if it runs past midnight and is not on call.

    `closes` is its end, in minutes from the midnight before it starts.
    """
    return closes > DAY_MINUTES and not on_call if stated is None else stated


def is_night_work(start: dt.time, end: dt.time) -> bool:
    """Whether three hours or more lie between 23:00 and 06:00: what to propose for a new shift."""
    opens, closes = minutes_of(start, end)
    overlaps = (
        min(closes, _NIGHT_TIME[1] - earlier) - max(opens, _NIGHT_TIME[0] - earlier)
        for earlier in (0, DAY_MINUTES)
    )
    return max(overlaps) >= _LEAST_NIGHT_MINUTES


class Shift(Spec):
    """A type of shift. A shift belongs to the day on which it starts."""

    id: Code
    name: Name | None = None
    start: Clock
    end: Clock
    """The time at which it ends: on the next day when that is not after `start`."""
    break_minutes: Annotated[int, Field(ge=0, lt=DAY_MINUTES)] = 0
    """The minutes of unpaid break."""
    break_start: Clock | None = None
    """When the break begins, for pay. When omitted, it is spread over the shift."""
    hours: Annotated[float, Field(ge=0, le=48)] | None = None
    """The hours that it counts for, where these are not its length less the break."""
    group: Code | None = None
    night: bool | None = None
    """Whether it is a night. When omitted, it is one if it passes midnight and is not on call."""
    skills: tuple[Code, ...] = ()
    """The skills that a nurse must hold to work it."""
    only_on: tuple[Weekday | Literal["holiday"], ...] = ()
    not_on_holidays: bool = False
    """Whether it does not run on public holidays, so that nobody is needed for it then."""
    continues_as: Code | None = None
    """The shift that is its second half on the next day, which goes to the same nurse."""
    counts_as_cover: bool = True
    """False for work away from the ward, such as a study day."""
    on_call: bool = False
    """Being on call: no day off, but lengthens no stretch, breaks no rest and has only `hours`."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if reserved := {self.id, self.group} & {OFF_WORD, WORK_WORD, LEAVE_WORD}:
            raise ValueError(
                _("%(word)s is a reserved word, not a shift or a group", word=repr(reserved.pop()))
            )
        if self.break_minutes >= self.closes - self.opens:
            raise ValueError(_("the break is as long as the shift"))
        if self.break_times and self.break_times[1] > self.closes:
            raise ValueError(_("the break must lie within the shift"))
        return self

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def opens(self) -> int:
        """The start, in minutes from the midnight before it."""
        return 60 * self.start.hour + self.start.minute

    @property
    def closes(self) -> int:
        """The end, in minutes from the same midnight: above a day's worth if on the next day."""
        return minutes_of(self.start, self.end)[1]

    @property
    def break_times(self) -> tuple[int, int] | None:
        """The break's start and end, counted as `opens` is, if the shift says when it is."""
        if self.break_start is None:
            return None
        minute = 60 * self.break_start.hour + self.break_start.minute
        begins = self.opens + (minute - self.opens) % DAY_MINUTES
        return begins, begins + self.break_minutes

    @property
    def is_night(self) -> bool:
        return is_night(self.closes, self.night, on_call=self.on_call)

    @property
    def paid_seconds(self) -> int:
        """The paid time in seconds, of which hours with two decimals are a whole number."""
        if self.hours is not None or self.on_call:
            return seconds(self.hours or 0)
        return 60 * (self.closes - self.opens - self.break_minutes)


class ShiftElsewhere(Shift):
    """A shift that is not in one of this ward's cells."""

    number: int
    """A number that tells it from a nurse's other such shifts."""
