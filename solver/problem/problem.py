"""What is asked. A `Problem` is exactly the content of a ward file."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

from pydantic import Field

from solver.rules.catalogue import AnyRule
from solver.ward.demand import Demand
from solver.ward.people import Employee, Leave, Lock, Pairing, Request
from solver.ward.shift import Shift
from solver.ward.spec import (
    MAX_DAYS,
    MAX_NURSES,
    MAX_SHIFTS,
    Name,
    Spec,
    Weekend,
)

Roster = Mapping[str, Sequence[str]]
"""Each nurse's id and a cell for each day: "", "M", "Early/Nurse" or "R2+D1"."""


class Contract(Spec):
    """The rules that a group of nurses work under."""

    id: Name
    rules: tuple[AnyRule, ...] = ()


class Nurse(Employee):
    rules: tuple[AnyRule, ...] = ()
    """The nurse's own rules. Each replaces the contract's rules of the same name and subject."""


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
