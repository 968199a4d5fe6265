"""What a roster in a file costs, for each person and wage code."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from solver.errors import InputError
from solver.i18n import _
from solver.model.model import Model
from solver.pay.wages import Line, code_names, in_cents, wages
from solver.pay.work import Calendar, PayRules, Rate, Work, shift_kinds
from solver.problem.pay import GradePay
from solver.problem.problem import Problem, Roster
from solver.ward.spec import DAY_MINUTES, HOUR, WEEKDAYS, minutes_of


class CodeTotal(NamedTuple):
    code: str
    name: str
    quantity: float
    unit: str
    amount: Decimal | None


class PersonCost(NamedTuple):
    id: str
    name: str
    lines: list[CodeTotal]

    @property
    def total(self) -> Decimal | None:
        return _sum([line.amount for line in self.lines])


class RosterCost(NamedTuple):
    people: list[PersonCost]
    currency: str | None

    @property
    def total(self) -> Decimal | None:
        """The sum of all lines, each of which is rounded, or None if anyone lacks a rate."""
        return _sum([person.total for person in self.people])

    def as_json(self) -> dict[str, Any]:
        def number(amount: Decimal | None) -> float | None:
            return None if amount is None else float(amount)

        people = [
            {
                "id": person.id,
                "name": person.name,
                "total": number(person.total),
                "lines": [
                    line._asdict() | {"amount": number(line.amount)} for line in person.lines
                ],
            }
            for person in self.people
        ]
        return {"total": number(self.total), "currency": self.currency, "people": people}


def cost_of(model: Model, roster: Roster) -> RosterCost:
    """Cost the hours worked. Earlier days and shifts elsewhere count only towards overtime."""
    problem = model.problem
    if problem.pay is None:
        raise InputError(_('the file has no "pay", so there is no scheme to go by'))
    weeks, scheme = problem.pay.reference_weeks, problem.pay.rules
    into_week = (problem.start.weekday() - WEEKDAYS.index(problem.week_starts)) % 7
    week_start = problem.start - dt.timedelta(into_week)
    days = 7 * weeks if weeks else problem.days
    rules = PayRules(scheme, week_start, problem.start, days, problem.pay.time_owed)
    people, names = [], code_names(scheme)
    for index, row in enumerate(model.to_grid(roster)):
        nurse = problem.nurses[index]
        lines: dict[str, list[Line]] = defaultdict(list)
        for line in wages(_work(model, index, row, rules), _paid_leave(problem, nurse.id, rules)):
            lines[line.code] += [line] * bool(line.work.source)
        totals = [_total(lines[code], name) for code, name in names.items() if lines[code]]
        people.append(PersonCost(nurse.id, nurse.label, totals))
    return RosterCost(people, scheme.currency)


def _work(model: Model, index: int, row: Sequence[int], rules: PayRules) -> Iterator[Work]:
    """A nurse's work, whose `source` is whether it is in this roster."""
    problem, nurse, context = model.problem, model.problem.nurses[index], model.contexts[index]
    assert problem.pay
    grades = problem.pay.grades
    calendar = Calendar(frozenset(problem.holidays), problem.time_zone or "UTC")

    def work(date: dt.date, minutes: tuple[int, int], hours: float, **more: Any) -> Work:
        terms = nurse.terms_on(date)
        rate = Rate(grades.get(terms.grade or "", GradePay()))
        return Work(date, minutes, hours, rules, calendar, rate, share=terms.share, **more)

    for day, duty in enumerate([*context.history, *row], -len(context.history)):
        duties = model.duties if day >= 0 else context.duties
        for shift in (part.shift for part in duties.items[duty] if not part.is_elsewhere):
            times, hours = (shift.opens, shift.closes), shift.paid_seconds / HOUR
            gaps = tuple(filter(None, [shift.break_times]))
            kinds = shift_kinds(is_night=shift.is_night, is_on_call=shift.on_call)
            yield work(
                model.period.date(day), times, hours, gaps=gaps, kinds=kinds, source=day >= 0
            )
    for other in nurse.elsewhere:
        opens, closes = minutes_of(other.start, other.end)
        hours = (closes - opens) / 60 if other.hours is None else other.hours
        yield work(other.date, (opens, closes), hours)


def _paid_leave(problem: Problem, nurse: str, rules: PayRules) -> dict[dt.date, float]:
    """The hours of leave on each of the roster's days. Unless stated, a week is the threshold's."""
    rule, hours = rules.scheme.overtime, dict[dt.date, float]()
    week = (rule.hours or 0) / (1 + (rule.per == "fortnight")) if rule else 0
    entry = next(own for own in problem.nurses if own.id == nurse)
    for leave in (own for own in problem.leave if own.nurse == nurse and own.paid):
        opens, closes = leave.minutes or (0, DAY_MINUTES)
        for date in (problem.start + dt.timedelta(day) for day in range(problem.days)):
            if leave.first <= date <= leave.last:
                usual = week / 5 * entry.terms_on(date).share * (date.weekday() < 5)
                hours[date] = (
                    min(usual, (closes - opens) / 60) if leave.hours is None else leave.hours
                )
    return hours


def _total(lines: list[Line], name: str) -> CodeTotal:
    amount, quantity = _sum([line.amount for line in lines]), sum(line.quantity for line in lines)
    rounded = None if amount is None else in_cents(amount)
    return CodeTotal(lines[0].code, name, round(quantity, 4), lines[0].unit, rounded)


def _sum(amounts: list[Decimal | None]) -> Decimal | None:
    return None if None in amounts else sum(filter(None, amounts), Decimal())
