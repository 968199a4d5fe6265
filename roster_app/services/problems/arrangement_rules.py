"""The personal rules that an arrangement stands for, as entries of a problem."""

from collections.abc import Iterator, Sequence
from typing import Any

from roster_app.models import Arrangement
from solver.problem import DAY_MINUTES, OFF_WORD, WEEKDAYS, Shift

Entry = dict[str, Any]

_A_MONDAY = "2000-01-03"


def restrictions(arrangement: Arrangement, shifts: Sequence[Shift]) -> Iterator[Entry]:
    """The rules for what the person does not work. They hold on every ward, in its `shifts`."""
    nights = {shift.id for shift in shifts if shift.is_night}
    halves = {shift.continues_as for shift in shifts if shift.is_night}
    barred = []
    match arrangement.kind:
        case Arrangement.Kind.NO_NIGHTS:
            barred = sorted(nights)
        case Arrangement.Kind.NIGHTS_ONLY:
            barred = [s.id for s in shifts if s.counts_as_cover and s.id not in nights | halves]
        case Arrangement.Kind.NEVER_ON:
            yield _must("weekday_count", weekdays=arrangement.weekdays, most=0)
            overnight = "|".join(shift.id for shift in shifts if shift.closes > DAY_MINUTES)
            eves = {WEEKDAYS[WEEKDAYS.index(day) - 1] for day in arrangement.weekdays}
            starting = [day for day in WEEKDAYS if day in eves - set(arrangement.weekdays)]
            if arrangement.night_before and overnight and starting:
                yield _must("pattern", pattern=[overnight], starting=starting)
    if barred:
        yield _must("shift_count", shifts=barred, most=0)


def fixed_work(arrangement: Arrangement, contract: Sequence[Entry]) -> Iterator[Entry]:
    """What the person works on their own ward, and what that replaces of the contract's rules."""
    if arrangement.kind == Arrangement.Kind.ROTATION:
        yield _must("rotation", pattern=arrangement.pattern, counted_from=arrangement.first_day)
    elif arrangement.pattern:
        (duty,) = arrangement.pattern
        week = [duty if day in arrangement.weekdays else OFF_WORD for day in WEEKDAYS]
        is_office = arrangement.kind == Arrangement.Kind.OFFICE_HOURS
        yield _must("rotation", pattern=week, counted_from=_A_MONDAY, off_on_holidays=is_office)
    if arrangement.kind == Arrangement.Kind.OFFICE_HOURS:
        yield from _for_office_days(contract, len(arrangement.weekdays))


def _for_office_days(contract: Sequence[Entry], days_a_week: int) -> Iterator[Entry]:
    """Relax a contract's limits for shift work, which would forbid an ordinary office week."""
    for rule in contract:
        if rule["rule"] == "consecutive_days":
            yield rule | {"least": None, "most": max(days_a_week, rule.get("most") or 0)}
        elif rule["rule"] == "shift_count" and rule.get("least"):
            yield rule | {"least": 0}


def _must(kind: str, **values: object) -> Entry:
    return {"rule": kind, "hard": True, "in_addition": True, **values}
