"""Checks that the parts of a problem refer to one another correctly."""

import datetime as dt
from collections.abc import Sequence

from solver.errors import InputError, at
from solver.i18n import _, unknown
from solver.model.cover import parts_of
from solver.problem.problem import Problem
from solver.ward.duties import Duties
from solver.ward.period import Period


def check_ids(problem: Problem) -> None:
    for key in ("shifts", "contracts", "nurses"):
        _check_unique(key, [entry.id for entry in getattr(problem, key)])
    shifts = [shift.id for shift in problem.shifts]
    for index, shift in enumerate(problem.shifts):
        if shift.group in shifts:
            raise InputError(_("%(name)s is already a shift's id", name=repr(shift.group))).at(
                f"shifts[{index}].group"
            )
        if shift.continues_as and shift.continues_as not in set(shifts) - {shift.id}:
            cause = unknown("shift", shift.continues_as, sorted(set(shifts) - {shift.id}))
            raise InputError(cause).at(f"shifts[{index}].continues_as")
    contracts = [contract.id for contract in problem.contracts]
    for index, nurse in enumerate(problem.nurses):
        if nurse.contract and nurse.contract not in contracts:
            cause = unknown("contract", nurse.contract, contracts)
            raise InputError(cause).at(f"nurses[{index}].contract")
        for grade in (nurse.grade, *(change.grade for change in nurse.changes)):
            _check_grade(f"nurses[{index}].grade", grade, problem)
    for index, demand in enumerate(problem.demand):
        _check_grade(f"demand[{index}].grade", demand.grade, problem)
    for name in problem.pay.grades if problem.pay else ():
        _check_grade("pay.grades", name, problem)
    for index, grade in enumerate(problem.grades):
        if grade in problem.grades[:index]:
            raise InputError(_("%(name)s is given twice", name=repr(grade))).at(f"grades[{index}]")


def _check_grade(place: str, grade: str | None, problem: Problem) -> None:
    if grade and grade not in problem.grades:
        raise InputError(unknown("grade", grade, problem.grades)).at(place)


def check_references(problem: Problem, period: Period, duties: Duties) -> None:
    nurses = dict.fromkeys(nurse.id for nurse in problem.nurses)
    for key in ("leave", "requests", "locks", "pairs"):
        for index, entry in enumerate(getattr(problem, key)):
            if entry.nurse not in nurses:
                raise InputError(unknown("nurse", entry.nurse, nurses)).at(f"{key}[{index}].nurse")
    for index, pairing in enumerate(problem.pairs):
        for key, other in (("other", pairing.other), *(("others", n) for n in pairing.others)):
            if other not in nurses:
                raise InputError(unknown("nurse", other, nurses)).at(f"pairs[{index}].{key}")
            if other == pairing.nurse:
                cause = _("%(nurse)s is on both sides of the pair", nurse=repr(other))
                raise InputError(cause).at(f"pairs[{index}]")
    for index, demand in enumerate(problem.demand):
        with at(f"demand[{index}].shift" if demand.shift else f"demand[{index}]"):
            if not parts_of(demand, duties)[0][1]:
                raise InputError(_("%(shift)s does not count as cover", shift=repr(demand.shift)))
    for index, request in enumerate(problem.requests):
        # The last night of the period runs into the day after it.
        if request.date and not (
            request.is_for_a_day_off and period.day(request.date) == period.length
        ):
            _check_in_period(f"requests[{index}].date", request.date, period)
        if request.shift:
            with at(f"requests[{index}].shift"):
                duties.shifts_in(request.shift)
    _check_choices(problem, period, duties)
    _check_locks(problem, period, duties)


def _check_choices(problem: Problem, period: Period, duties: Duties) -> None:
    for index, nurse in enumerate(problem.nurses):
        if len(nurse.chosen) > period.length:
            raise InputError(_("there are more cells than the roster has days")).at(
                f"nurses[{index}].chosen"
            )
        for day, cell in enumerate(nurse.chosen):
            with at(f"nurses[{index}].chosen[{day}]"):
                duties.matching(cell or "")
        for number, date in enumerate(nurse.firm):
            _check_in_period(f"nurses[{index}].firm[{number}]", date, period)


def _check_locks(problem: Problem, period: Period, duties: Duties) -> None:
    seen: dict[tuple[str, dt.date], int] = {}
    for index, lock in enumerate(problem.locks):
        _check_in_period(f"locks[{index}].date", lock.date, period)
        with at(f"locks[{index}].shift"):
            duties.matching(lock.shift)
        earlier = seen.setdefault((lock.nurse, lock.date), index)
        if problem.locks[earlier].shift != lock.shift:
            cause = _(
                "%(nurse)s is already locked to something else on %(date)s, by %(place)s",
                nurse=lock.nurse,
                date=str(lock.date),
                place=f"locks[{earlier}]",
            )
            raise InputError(cause).at(f"locks[{index}]")


def _check_unique(key: str, ids: Sequence[str]) -> None:
    seen: dict[str, int] = {}
    for index, name in enumerate(ids):
        if seen.setdefault(name, index) != index:
            cause = _(
                "duplicate id %(name)s, as in %(place)s",
                name=repr(name),
                place=f"{key}[{seen[name]}]",
            )
            raise InputError(cause).at(f"{key}[{index}].id")


def _check_in_period(place: str, date: dt.date, period: Period) -> None:
    if period.day(date) not in period.days:
        last = period.date(period.length - 1)
        cause = _(
            "%(date)s is outside the period, %(first)s to %(last)s",
            date=str(date),
            first=str(period.start),
            last=str(last),
        )
        raise InputError(cause).at(place)
