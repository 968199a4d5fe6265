"""A person's hours by wage code in one pay period, each with the shifts that made it."""

import datetime as dt
from collections import defaultdict
from typing import NamedTuple

from roster_app.models import PayCalendar
from roster_app.models.pay import pay_period_name
from roster_app.services.facts.employment import ONE_DAY, Employment
from roster_app.services.hours.pay_terms import PayTerms
from roster_app.services.pay.wages import Wages, name_of, quantity_of, source_of
from solver.pay import Line, Part, code_names


class Day(NamedTuple):
    date: dt.date
    shifts: list[str]
    """The shifts' names. Hours that are paid out of the balance have none."""
    quantity: float


class Figure(NamedTuple):
    name: str
    unit: str
    days: list[Day]

    @property
    def quantity(self) -> float:
        return round(sum(day.quantity for day in self.days), 2)


class PayStatement(NamedTuple):
    name: str
    figures: list[Figure]
    earlier: dt.date
    later: dt.date
    """`earlier` and `later` are days of the periods before and after."""


def pay_statement(person: Employment, date: dt.date, until: dt.date) -> PayStatement | None:
    """The period that holds a date, as far as `until`, or None if no scheme holds then."""
    if not (terms := PayTerms([person])):
        return None
    first, last = PayCalendar.current().period_holding(date)
    if not any(terms.of_ward(post.ward_id, max(last, date)) for post in person.posts):
        return None
    by_code: dict[str, dict[tuple[dt.date, int], list[Line]]] = defaultdict(
        lambda: defaultdict(list)
    )
    order: dict[str, str] = {}
    for line in Wages({person.person_id: person}, first, last).of(person.person_id).lines():
        if line.part != Part.ABSENCE and line.work.date <= until:
            by_code[line.code][line.work.date, source_of(line).post.pk].append(line)
            order |= {} if line.code in order else code_names(line.work.rules.scheme)
    figures = [_figure(by_code[code]) for code in order if code in by_code]
    return PayStatement(pay_period_name(first, last), figures, first - ONE_DAY, last + ONE_DAY)


def _figure(by_day: dict[tuple[dt.date, int], list[Line]]) -> Figure:
    days = []
    for (date, _post), lines in sorted(by_day.items()):
        names = dict.fromkeys(shift.name for line in lines if (shift := source_of(line).shift))
        days.append(Day(date, list(names), float(quantity_of(lines))))
    return Figure(name_of(lines[0]), lines[0].unit, days)
