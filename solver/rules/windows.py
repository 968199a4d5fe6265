"""The days over which a counting rule counts. Every such rule takes the same choices."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.i18n import _, format_date, ngettext
from solver.primitives import Count, Finding, Limits, Term
from solver.rules import wording
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.rules.timeline import EachDay
from solver.ward.period import common
from solver.ward.spec import MAX_DAYS, MAX_WINDOW_WEEKS, refuse

WINDOW_FIELDS = ("per", "window_days", "window_weeks")

_LONG_DAYS = 56
"""Longer rolling windows are judged only as far as days are known: the later ones say no more."""


class Windowed(Rule):
    per: Literal["period", "week", "month", "any_days", "block", "average"] = "period"
    """What is counted over: the roster; each week; each calendar month; any `window_days` in a row;
    each block of `window_weeks` from `counted_from`; or a week on average over `window_weeks`,
    leave apart."""
    window_days: Annotated[int, Field(ge=2, le=MAX_DAYS)] | None = None
    window_weeks: Annotated[int, Field(ge=1, le=MAX_WINDOW_WEEKS)] | None = None
    counted_from: dt.date | None = None
    """A day on which a block begins."""

    @model_validator(mode="after")
    def _has_what_its_window_needs(self) -> Self:
        needs = {
            "window_days": self.per == "any_days",
            "window_weeks": self.per in ("block", "average"),
            "counted_from": self.per == "block",
        }
        for name, is_needed in needs.items():
            if is_needed and getattr(self, name) is None:
                refuse(name, _("this is needed for the chosen way of counting"))
            if not is_needed and getattr(self, name) is not None:
                refuse(name, _("this does not go with the chosen way of counting"))
        return self

    @property
    def is_per_period(self) -> bool:
        return self.per == "period"

    @property
    def reach(self) -> int:
        return self.window_days or 7 * (self.window_weeks or 0)

    def windows(self, context: Context) -> list[range]:
        period, weeks = context.period, self.window_weeks or 0
        if self.window_days:
            firsts = range(1 - self.window_days, period.length)
            if self.window_days > _LONG_DAYS:
                firsts = firsts[: context.known.stop]
            return [range(first, first + self.window_days) for first in firsts]
        if self.counted_from:
            return period.blocks(period.day(self.counted_from), 7 * weeks)
        if self.per == "average":
            return _averaged(context, 7 * weeks)
        if self.per == "period":
            return [context.days]
        return period.weeks() if self.per == "week" else period.months()

    def is_in_sight(self, context: Context, days: range) -> bool:
        """Whether the whole window is known and under this rule. Otherwise none is too light."""
        is_known = not any(day in days for day in context.period.unknown)
        return is_known and common(days, common(context.known, context.in_force)) == days

    def in_window(self, limits: str) -> str:
        """The limits, followed by the days that they are for."""
        weeks = self.window_weeks or 0
        if self.window_days:
            return ngettext(
                "%(limits)s in any %(count)s day",
                "%(limits)s in any %(count)s days",
                self.window_days,
                limits=limits,
            )
        if self.counted_from:
            return ngettext(
                "%(limits)s in each block of %(count)s week from %(date)s",
                "%(limits)s in each block of %(count)s weeks from %(date)s",
                weeks,
                limits=limits,
                date=format_date(self.counted_from, "yMMMd"),
            )
        if self.per == "average":
            return ngettext(
                "%(limits)s a week on average over %(count)s week",
                "%(limits)s a week on average over %(count)s weeks",
                weeks,
                limits=limits,
            )
        if self.per == "week":
            return _("%(limits)s a week", limits=limits)
        if self.per == "month":
            return _("%(limits)s a month", limits=limits)
        return _("%(limits)s in a roster", limits=limits)

    def fact(self, context: Context, amount: int) -> str:
        """A sentence saying that the nurse works so much."""
        raise NotImplementedError

    def sentence(self, context: Context, days: range, amount: int, limits: Limits) -> str:
        fact = self.during(context, days, self.fact(context, amount))
        least, most = (None if n is None else n / limits.unit for n in (limits.least, limits.most))
        return wording.beyond_limit(fact, amount / limits.unit, least, most)

    def during(self, context: Context, days: range, fact: str) -> str:
        if self.per == "week":
            return _(
                "%(fact)s in the week of %(dates)s", fact=fact, dates=context.period.describe(days)
            )
        if self.per == "period" and not self.is_dated:
            return fact
        return _("%(fact)s during %(dates)s", fact=fact, dates=context.period.describe(days))

    def count(
        self,
        context: Context,
        days: range,
        terms: Iterable[Term],
        limits: Limits,
        carried: int = 0,
        *,
        charge_history: bool = False,
    ) -> Iterator[Count]:
        """Count one window. A lower limit is about this ward's part of a shared nurse's work."""

        def sentence(found: Finding) -> str:
            return self.sentence(context, days, found.amount, limits)

        sides = [(limits, False)]
        if context.is_shared and limits.least is not None:
            sides = [(replace(limits, least=None), False), (replace(limits, most=None), True)]
        terms = terms if isinstance(terms, EachDay) else list(terms)
        for side, here_only in sides:
            if side.most is not None or (side.least is not None and not context.is_visitor):
                yield from context.count(
                    self.weighting,
                    sentence,
                    terms,
                    side,
                    carried,
                    charge_history=charge_history,
                    here_only=here_only,
                    prefers_automaton=bool(self.window_days),
                )


def _averaged(context: Context, size: int) -> list[range]:
    """The known windows that end with a week, and the latest ones however little is known."""
    known, length = common(context.known, context.in_force), context.period.length
    stops = {
        week.stop
        for week in context.period.weeks()
        if known.start + size <= week.stop <= known.stop
    }
    stops |= {min(stop, known.stop) for stop in (length, length + size - 1)}
    return [common(range(stop - size, stop), known) for stop in sorted(stops)]
