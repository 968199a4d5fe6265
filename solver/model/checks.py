"""Checks that the parts of a problem refer to one another correctly."""

import datetime as dt
from collections.abc import Sequence

from solver.errors import InputError, at
from solver.i18n import unknown
from solver.problem.problem import Problem
from solver.ward.duties import Duties
from solver.ward.period import Period


def check_ids(problem: Problem) -> None:
    for key in ("shifts", "contracts", "nurses"):
        _check_unique(key, [entry.id for entry in getattr(problem, key)])
    shifts = [shift.id for shift in problem.shifts]
    for index, shift in enumerate(problem.shifts):
        if shift.group in shifts:
            raise InputError(f"shifts[{index}].group: {shift.group!r} is already a shift's id")
        if shift.continues_as and shift.continues_as not in set(shifts) - {shift.id}:
            cause = unknown("shift", shift.continues_as, sorted(set(shifts) - {shift.id}))
            raise InputError(f"shifts[{index}].continues_as: {cause}")
    contracts = [contract.id for contract in problem.contracts]
    for index, nurse in enumerate(problem.nurses):
        if nurse.contract and nurse.contract not in contracts:
            cause = unknown("contract", nurse.contract, contracts)
            raise InputError(f"nurses[{index}].contract: {cause}")


def check_references(problem: Problem, period: Period, duties: Duties) -> None:
    nurses = dict.fromkeys(nurse.id for nurse in problem.nurses)
    for key in ("leave", "requests", "locks", "pairs"):
        for index, entry in enumerate(getattr(problem, key)):
            if entry.nurse not in nurses:
                raise InputError(f"{key}[{index}].nurse: {unknown('nurse', entry.nurse, nurses)}")
    for index, pairing in enumerate(problem.pairs):
        if pairing.other not in nurses:
            raise InputError(f"pairs[{index}].other: {unknown('nurse', pairing.other, nurses)}")
        if pairing.other == pairing.nurse:
            raise InputError(f"pairs[{index}]: {pairing.nurse!r} is paired with herself")
    for index, demand in enumerate(problem.demand):
        with at(f"demand[{index}].shift"):
            if not any(shift.counts_as_cover for shift in duties.shifts_in(demand.shift)):
                raise InputError(f"{demand.shift!r} does not count as cover")
    for index, request in enumerate(problem.requests):
        if request.date:
            _check_in_period(f"requests[{index}].date", request.date, period)
        if request.shift:
            with at(f"requests[{index}].shift"):
                duties.shifts_in(request.shift)
    _check_locks(problem, period, duties)


def _check_locks(problem: Problem, period: Period, duties: Duties) -> None:
    seen: dict[tuple[str, dt.date], int] = {}
    for index, lock in enumerate(problem.locks):
        _check_in_period(f"locks[{index}].date", lock.date, period)
        with at(f"locks[{index}].shift"):
            duties.matching(lock.shift)
        earlier = seen.setdefault((lock.nurse, lock.date), index)
        if problem.locks[earlier].shift != lock.shift:
            raise InputError(
                f"locks[{index}]: {lock.nurse} is already locked to something else "
                f"on {lock.date}, by locks[{earlier}]"
            )


def _check_unique(key: str, ids: Sequence[str]) -> None:
    seen: dict[str, int] = {}
    for index, name in enumerate(ids):
        if seen.setdefault(name, index) != index:
            raise InputError(f"{key}[{index}].id: duplicate id {name!r}, as in {key}[{seen[name]}]")


def _check_in_period(place: str, date: dt.date, period: Period) -> None:
    if period.day(date) not in period.days:
        last = period.date(period.length - 1)
        raise InputError(f"{place}: {date} is outside the period, {period.start} to {last}")
