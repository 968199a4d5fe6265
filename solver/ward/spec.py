"""The base class, field types and size limits shared by everything in a ward file."""

import datetime as dt
import unicodedata
from itertools import pairwise
from typing import Annotated, Literal, NoReturn, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from solver.i18n import N_, _

MAX_NURSES = 1000
MAX_DAYS = 366
MAX_SHIFTS = 64
MAX_WEIGHT = 1_000_000
MAX_WINDOW_WEEKS = 52

HOUR = 3600
DAY_MINUTES = 24 * 60

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

# Words that stand for a kind of day wherever a shift could be named.
OFF_WORD, WORK_WORD, LEAVE_WORD = "off", "work", "leave"


def is_one_line(text: str) -> bool:
    """Whether a text has no line breaks or control characters.

    Unlike `isprintable`, this allows no-break spaces and the joiners that Persian names need.
    """
    return not any(unicodedata.category(sign) in ("Cc", "Cs", "Zl", "Zp") for sign in text)


def _check_name(text: str) -> str:
    if not text.strip() or not is_one_line(text):
        raise ValueError(
            _("%(text)s must be one line of printable text, not empty", text=repr(text))
        )
    return text.strip()


def _check_code(text: str) -> str:
    if any(sign in text for sign in "+/|"):
        raise ValueError(
            _("%(text)s may not contain +, / or |, which join the parts of a cell", text=repr(text))
        )
    return text


def _check_weekend(days: tuple[Weekday, ...]) -> tuple[Weekday, ...]:
    """Put the days in the order in which they pass: Saturday, Sunday, Monday."""
    firsts = [day for day in days if WEEKDAYS[WEEKDAYS.index(day) - 1] not in days]
    if len(firsts) != 1 or len(set(days)) != len(days):
        raise ValueError(_("the days of a weekend must follow one another"))
    return tuple(WEEKDAYS[(WEEKDAYS.index(firsts[0]) + step) % 7] for step in range(len(days)))


def _read_clock(value: object) -> object:
    if not isinstance(value, str):
        return value
    try:
        return dt.time(0) if value in ("24:00", "24:00:00") else dt.time.fromisoformat(value)
    except ValueError:
        raise ValueError(_("%(text)s is not a time such as 07:30", text=repr(value))) from None


def minutes_of(start: dt.time, end: dt.time) -> tuple[int, int]:
    """Start and end in minutes from midnight. An end that is not later lies on the next day."""
    opens, closes = (60 * time.hour + time.minute for time in (start, end))
    return opens, closes if closes > opens else closes + DAY_MINUTES


def seconds(hours: float) -> int:
    return round(hours * HOUR)


Clock = Annotated[dt.time, BeforeValidator(_read_clock)]
Name = Annotated[str, Field(max_length=100), AfterValidator(_check_name)]
Code = Annotated[Name, AfterValidator(_check_code)]
ShiftName = Annotated[Code, Field(json_schema_extra={"format": "shift"})]
"""A shift or a group of shifts."""
DayKind = Annotated[Name, Field(json_schema_extra={"format": "day-kind"})]
"""A shift, a group, "off" or "work", or several of these joined by |."""
Weight = Annotated[int, Field(ge=0, le=MAX_WEIGHT)]
Number = Annotated[int, Field(ge=0, le=1000)]
Hours = Annotated[float, Field(ge=0, le=24 * MAX_DAYS)]
Weekend = Annotated[
    tuple[Weekday, ...], Field(min_length=1, max_length=4), AfterValidator(_check_weekend)
]


class Spec(BaseModel):
    """An immutable model that refuses unknown keys, so that a misspelt one is never dropped."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
        use_attribute_docstrings=True,
    )


class Weighted(Spec):
    """Something that must hold, or should at a price."""

    hard: bool = False
    """A roster that breaks it is not legal."""
    weight: Weight | None = None
    """The penalty for each unit by which it is broken."""

    @model_validator(mode="after")
    def _is_hard_or_weighted(self) -> Self:
        if not self.hard and self.weight is None:
            raise ValueError(_('needs a "weight", or "hard": true'))
        return self


class Dated(Weighted):
    """Something that may hold only between two dates."""

    first_day: Annotated[dt.date | None, Field(alias="from")] = None
    """The first day on which it holds."""
    last_day: Annotated[dt.date | None, Field(alias="to")] = None
    """The last day on which it holds."""

    @model_validator(mode="after")
    def _dates_are_in_order(self) -> Self:
        check_dates(self.first_day, self.last_day)
        return self

    @property
    def is_dated(self) -> bool:
        return bool(self.first_day or self.last_day)

    def in_force(self, date: dt.date) -> bool:
        return (self.first_day or date) <= date <= (self.last_day or date)


class Timed(Spec):
    """Something that may be about only a part of the day."""

    start: Clock | None = None
    end: Clock | None = None
    """The time at which it ends: on the next day when that is not after `start`."""

    @model_validator(mode="after")
    def _has_both_times_or_none(self) -> Self:
        if (self.start is None) != (self.end is None):
            raise ValueError(_("needs both a start and an end time, or neither"))
        return self

    @property
    def minutes(self) -> tuple[int, int] | None:
        """The start and end in minutes from midnight, if it has times."""
        return None if self.start is None or self.end is None else minutes_of(self.start, self.end)


def check_dates(first: dt.date | None, last: dt.date | None) -> None:
    if first and last and last < first:
        raise ValueError(
            _("ends (%(last)s) before it starts (%(first)s)", last=str(last), first=str(first))
        )


def refuse(field: str, cause: str) -> NoReturn:
    """Raise, from a validator of several fields, an error that is placed at one of them."""
    raise ValidationError.from_exception_data(
        field,
        [
            {
                "type": "value_error",
                "loc": (field,),
                "input": None,
                "ctx": {"error": ValueError(cause)},
            }
        ],
    )


_OUT_OF_ORDER = {
    ("least", "most"): N_("least (%(low)s) is above most (%(high)s)"),
    ("min", "preferred"): N_("min (%(low)s) is above preferred (%(high)s)"),
    ("min", "max"): N_("min (%(low)s) is above max (%(high)s)"),
    ("preferred", "max"): N_("preferred (%(low)s) is above max (%(high)s)"),
}


def check_order(**limits: float | None) -> None:
    """Refuse limits, given from lowest to highest, that contradict each other."""
    given = [(name, limit) for name, limit in limits.items() if limit is not None]
    if not given:
        raise ValueError(_("needs a lower limit, an upper limit or both"))
    for (low_name, low), (high_name, high) in pairwise(given):
        if low > high:
            raise ValueError(_(_OUT_OF_ORDER[low_name, high_name], low=low, high=high))
