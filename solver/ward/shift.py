"""A type of shift and its clock times."""

import datetime as dt
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from solver.i18n import _
from solver.ward.spec import LEAVE_WORD, OFF_WORD, WORK_WORD, Code, Name, Spec, Weekday

DAY_MINUTES = 24 * 60


def _read_clock(value: object) -> object:
    if not isinstance(value, str):
        return value
    try:
        return dt.time(0) if value in ("24:00", "24:00:00") else dt.time.fromisoformat(value)
    except ValueError:
        raise ValueError(_("%(text)s is not a time such as 07:30", text=repr(value))) from None


Clock = Annotated[dt.time, BeforeValidator(_read_clock)]


class Shift(Spec):
    """A shift belongs to the day on which it starts."""

    id: Code
    name: Name | None = None
    start: Clock
    end: Clock
    """On the next day when it is not after `start`."""
    break_minutes: Annotated[int, Field(ge=0, lt=DAY_MINUTES)] = 0
    """Unpaid."""
    hours: Annotated[float, Field(ge=0, le=48)] | None = None
    """The hours that it counts for, where these are not its length less the break."""
    group: Code | None = None
    night: bool | None = None
    """When omitted, a shift that runs past midnight is a night."""
    skills: tuple[Code, ...] = ()
    """What a nurse must hold to work it."""
    only_on: tuple[Weekday | Literal["holiday"], ...] = ()
    continues_as: Code | None = None
    """Its second half on the next day, which goes to the same nurse."""
    counts_as_cover: bool = True
    """False for work away from the ward, such as a study day."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if reserved := {self.id, self.group} & {OFF_WORD, WORK_WORD, LEAVE_WORD}:
            raise ValueError(
                _("%(word)s is a reserved word, not a shift or a group", word=repr(reserved.pop()))
            )
        if self.break_minutes >= self.closes - self.opens:
            raise ValueError(_("the break is as long as the shift"))
        return self

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def opens(self) -> int:
        """Minutes from the midnight before it starts."""
        return 60 * self.start.hour + self.start.minute

    @property
    def closes(self) -> int:
        """Minutes from the same midnight, so above a day's worth when it ends on the next."""
        closes = 60 * self.end.hour + self.end.minute
        return closes if closes > self.opens else closes + DAY_MINUTES

    @property
    def is_night(self) -> bool:
        return self.closes > DAY_MINUTES if self.night is None else self.night

    @property
    def paid_seconds(self) -> int:
        """In seconds, because hours with two decimals are whole numbers of them."""
        if self.hours is not None:
            return round(3600 * self.hours)
        return 60 * (self.closes - self.opens - self.break_minutes)
