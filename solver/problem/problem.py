"""What is asked. A `Problem` is exactly the content of a ward file."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field

from solver.i18n import _
from solver.problem.pay import Pay
from solver.rules.catalogue import AnyRule
from solver.ward.demand import Demand
from solver.ward.people import Employee, Leave, Lock, Pairing, Request
from solver.ward.shift import Shift
from solver.ward.spec import (
    MAX_DAYS,
    MAX_NURSES,
    MAX_SHIFTS,
    Code,
    Name,
    Spec,
    Weekday,
    Weekend,
)

Roster = Mapping[str, Sequence[str]]
"""Each nurse's id and a cell for each day: "", "M", "Early/Nurse" or "R2+D1"."""


def _check_time_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(
            _("%(name)s is not a time zone such as Europe/London", name=repr(name))
        ) from None
    return name


class Contract(Spec):
    """The rules that a group of nurses work under."""

    id: Name
    rules: tuple[AnyRule, ...] = ()


class Nurse(Employee):
    rules: tuple[AnyRule, ...] = ()
    """The nurse's own rules. Each replaces the contract's rules of the same name and subject."""


class Problem(Spec):
    """The rostering problem of one ward over one period."""

    format: Literal[1] = 1
    name: Name
    start: Annotated[dt.date, Field(ge=dt.date(1900, 1, 1), le=dt.date(9000, 1, 1))]
    days: Annotated[int, Field(ge=1, le=MAX_DAYS)]
    weekend: Weekend = ("sat", "sun")
    week_starts: Weekday = "mon"
    time_zone: Annotated[Name, AfterValidator(_check_time_zone)] | None = None
    """The ward's time zone. With it, rest is measured in real hours when the clocks change."""
    holidays: tuple[dt.date, ...] = ()
    closed: tuple[dt.date, ...] = ()
    """The dates on which no shift starts, and nobody is needed."""
    unknown_days: tuple[dt.date, ...] = ()
    """Past dates of which nothing is known. Nobody is needed on them, and no work falls due."""
    grades: tuple[Name, ...] = ()
    """The names of the grades, from the lowest to the highest."""
    shifts: Annotated[tuple[Shift, ...], Field(min_length=1, max_length=MAX_SHIFTS)]
    shifts_per_day: Annotated[int, Field(ge=1, le=4)] = 1
    """The most shifts a nurse may work in a day. Above 1 are split duties, which do not overlap."""
    contracts: tuple[Contract, ...] = ()
    nurses: Annotated[tuple[Nurse, ...], Field(min_length=1, max_length=MAX_NURSES)]
    demand: tuple[Demand, ...] = ()
    in_charge: tuple[Code, ...] = ()
    """The roles or skills of whoever is in charge of a shift, which is a task and not a place."""
    leave: tuple[Leave, ...] = ()
    requests: tuple[Request, ...] = ()
    locks: tuple[Lock, ...] = ()
    pairs: tuple[Pairing, ...] = ()
    pay: Pay | None = None

    def is_at_least(self, grade: str | None, lowest: str | None) -> bool:
        """Whether a grade is `lowest` or above. Without a lowest one, any grade or none will do."""
        return lowest is None or grade in self.grades[self.grades.index(lowest) :]
