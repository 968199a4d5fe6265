"""What breaks a request, and the rules that protect days off and spread refusals."""

import functools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, Literal

from solver.i18n import N_, _, ngettext
from solver.primitives import Cell, Count, Finding, Limits, Priority, Term
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.ward.duties import Duties, DutySet
from solver.ward.people import Request
from solver.ward.period import Period

REQUESTS = "requests"
"""The key of unmet requests, in a score and in what is carried forward."""

_MOST_HEAD_START = 3


def request_days(request: Request, period: Period) -> tuple[int, ...]:
    """The days of the period that a request is about."""
    if request.date:
        return (period.day(request.date),) if period.day(request.date) in period.days else ()
    return tuple(day for day in period.on(request.weekdays) if request.in_force(period.date(day)))


def unmet_by(request: Request, duties: Duties) -> DutySet:
    """The duties that break a request on its own day."""
    if request.minutes:
        return duties.overlapping(*request.minutes)
    meant = duties.named(request.shift) if request.shift else duties.working
    return meant if request.want == "off" else duties.all - meant


def judged_days(context: Context, request: Request) -> tuple[int, ...]:
    """A request's days, without those on which the work that it asks for cannot be had."""
    days = request_days(request, context.period)
    if request.want == "off":
        return days
    period, duties = context.period, context.ward_duties
    meant = duties.all - unmet_by(request, duties)
    shifts = duties.shifts_in(request.shift) if request.shift else duties.shifts.values()

    def is_possible(day: int) -> bool:
        if day in context.elsewhere or all(period.is_cancelled(shift, day) for shift in shifts):
            return False
        running = meant - context.not_running[day]
        if day + 1 in context.on_leave:
            running -= duties.overnight
        return not _is_protected(context, day) or (bool(running) and day not in context.away)

    return tuple(filter(is_possible, days))


def protected_eves(context: Context, request: Request) -> list[int]:
    """The days on which a night would run into a day off that a request asks for."""
    if not (request.is_for_a_day_off and context.ward_duties.overnight):
        return []
    period = context.period
    days = {*request_days(request, period)}
    after = period.date(period.length)
    if request.date == after or (
        period.weekday(period.length) in request.weekdays and request.in_force(after)
    ):
        days.add(period.length)
    return [
        day - 1
        for day in sorted(days)
        if day and day - 1 not in days and _is_protected(context, day)
    ]


def request_terms(context: Context, request: Request) -> list[Term]:
    """A term for each day of a request, which is 1 when that day is refused."""
    duties = context.ward_duties
    unmet, overnight = duties.flags(unmet_by(request, duties)), duties.flags(duties.overnight)
    terms = {day: Term((day,), unmet) for day in judged_days(context, request)}
    for eve in protected_eves(context, request):
        is_inside = eve + 1 in terms
        terms[eve + 1] = (
            Term((eve, eve + 1), unmet, overnight) if is_inside else Term((eve,), overnight)
        )
    return list(terms.values())


def _is_protected(context: Context, day: int) -> bool:
    date = context.period.date(day)
    return any(isinstance(rule, ProtectedDaysOff) and rule.in_force(date) for rule in context.rules)


class ProtectedDaysOff(Rule):
    """No night runs into leave. A unit is a night.

    With this rule, a night before a requested day off also refuses that request, and a request to
    work is not unmet on leave or where its shift does not run.
    """

    heading: ClassVar = N_("Night before leave")

    rule: Literal["protected_days_off"] = "protected_days_off"

    def statement(self, duties: Duties) -> str:
        return _("No night runs into leave or a requested day off, and leave comes before requests")

    def expand(self, context: Context) -> Iterator[Cell]:
        def sentence(found: Finding) -> str:
            return _(
                "%(nurse)s works %(shift)s on %(date)s, which runs into a day away",
                nurse=context.name,
                shift=context.cell(found),
                date=context.dates(found),
            )

        eves = (day - 1 for day in sorted(context.on_leave) if day - 1 not in context.on_leave)
        return context.avoid(
            self.weighting, sentence, eves, context.duties.overnight, Priority.ABSENCE
        )


class FairRequests(Rule):
    """Each further refusal of one nurse's requests costs more, counting earlier rosters.

    A refusal is one unit for each refusal before it, on top of the request's own weight.
    """

    heading: ClassVar = N_("Requests refused again")

    rule: Literal["fair_requests"] = "fair_requests"

    @property
    def is_per_period(self) -> bool:
        return True

    def statement(self, duties: Duties) -> str:
        return _("Refused requests are spread evenly, counting earlier rosters")

    def expand(self, context: Context) -> Iterator[Count]:
        terms = refusal_terms(context)
        lost = context.nurse.balance.over_share.get(REQUESTS, 0)
        head_start = min(math.ceil(round(lost, 1)), _MOST_HEAD_START)

        def repeated(found: Finding) -> str:
            return ngettext(
                "%(nurse)s has %(count)s requested day refused",
                "%(nurse)s has %(count)s requested days refused",
                found.amount,
                nurse=context.name,
            )

        def again(found: Finding) -> str:
            return _("%(nurse)s has a request refused, as in an earlier roster", nurse=context.name)

        count = functools.partial(context.count, here_only=True, prefers_automaton=True)
        if len(terms) > 1:
            yield from count(self.weighting, repeated, terms, Limits(most=1, rising=1))
        if head_start > 0:
            weighting = replace(self.weighting, weight=head_start * self.weighting.weight)
            yield from count(weighting, again, terms, Limits(most=0))


def refusal_terms(context: Context) -> list[Term]:
    """A term for each day with a request that may be refused. No two share a day."""
    terms = [
        term
        for request in context.requests
        if not request.hard
        for term in request_terms(context, request)
    ]
    by_day = {term.days[-1]: term for term in terms}
    return [
        term if len(term.days) == 1 or term.days[0] not in by_day else Term((day,), term.values)
        for day, term in sorted(by_day.items())
    ]
