"""How many weekends are worked. One counts as worked when any of its days is."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from solver.i18n import N_, _, ngettext
from solver.primitives import Count, Finding, Limits, Reading, Run, Span, Term
from solver.rules import wording
from solver.rules.context import Context
from solver.rules.days import CountOfDays
from solver.rules.runs import Line
from solver.rules.stretches import LimitedStretch
from solver.rules.weekends import WeekendRule
from solver.rules.windows import WINDOW_FIELDS
from solver.ward.duties import Duties
from solver.ward.spec import MAX_WINDOW_WEEKS, Number, refuse


class WorkedWeekends(WeekendRule):
    night_before_counts: bool = False
    """A shift that runs into the weekend, such as a Friday night, counts as working it."""

    def term(self, context: Context, days: range) -> Term:
        """A term that is 1 when these days are worked."""
        duties = context.duties
        if not self.night_before_counts:
            return Term(tuple(days), duties.flags(duties.working))
        return Term(
            (days.start - 1, *days), duties.flags(duties.working), duties.flags(duties.overnight)
        )

    def weekends(self, context: Context, since: int = 0) -> list[range]:
        """The weekends to count; with `night_before_counts`, also one just after the period."""
        period = replace(context.period, length=context.period.length + self.night_before_counts)
        return period.weekends(self.weekend or context.weekend, since)

    def with_night_before(self, rule: str) -> str:
        if not self.night_before_counts:
            return rule
        return _("%(rule)s, counting the night before a weekend", rule=rule)


class ConsecutiveWeekends(WorkedWeekends, LimitedStretch):
    """The least and most worked weekends in a row. A unit is a weekend."""

    heading: ClassVar = N_("Weekends in a row")

    rule: Literal["consecutive_weekends"] = "consecutive_weekends"

    def statement(self, duties: Duties) -> str:
        return self.with_night_before(
            wording.in_a_row(wording.weekend_limits(self.least, self.most))
        )

    def fact(self, context: Context, length: int) -> str:
        return ngettext(
            "%(nurse)s works %(count)s weekend in a row",
            "%(nurse)s works %(count)s weekends in a row",
            length,
            nurse=context.name,
        )

    def expand(self, context: Context) -> Iterator[Run]:
        return self.runs(context, self.sentence_for(context), self._line(context), self.lengths)

    def _line(self, context: Context) -> Line:
        known, duties = context.known, context.duties
        period = replace(context.period, length=known.stop + self.night_before_counts)
        weekends = period.weekends(self.weekend or context.weekend, known.start)
        eves = [days.start - 1 for days in weekends if self.night_before_counts]
        before: list[Span] = []
        inside: list[Span] = []
        after: list[Span] = []
        line = Line(
            before,
            inside,
            after,
            Reading(duties.working),
            dict.fromkeys(eves, Reading(duties.overnight)),
        )
        for days in (self.term(context, weekend).days for weekend in weekends):
            fixed = tuple(day for day in days if day in context.fixed)
            # A weekend across either edge is settled once a day of it is worked out there.
            is_worked = any(context.fixed[day] in line.reading(day).member for day in fixed)
            if context.inside(days) and not is_worked:
                inside.append(context.inside(days))
            elif days[0] < 0:
                before.append(fixed)
            elif is_worked or fixed == days:
                after.append(fixed)
        return line


class WeekendCount(WorkedWeekends, CountOfDays):
    """The least and most weekends worked. A unit is a weekend."""

    heading: ClassVar = N_("Number of weekends")
    subject_fields: ClassVar = ("in_weeks", *WINDOW_FIELDS)

    rule: Literal["weekend_count"] = "weekend_count"
    in_weeks: Annotated[int, Field(ge=2, le=MAX_WINDOW_WEEKS)] | None = None
    """Count in every so many successive weekends, instead of a window of days."""
    every_window: bool = False
    """Charge every such window that overlaps the period in full, history included."""
    carried: Number = 0
    """Weekends already worked that count against the same limits."""

    @model_validator(mode="after")
    def _has_one_window(self) -> Self:
        if self.in_weeks and self.per != "period":
            refuse("in_weeks", _("this does not go with the chosen way of counting"))
        return self

    @property
    def reach(self) -> int:
        return 7 * self.in_weeks if self.in_weeks else super().reach

    @property
    def is_per_period(self) -> bool:
        return self.in_weeks is None and self.per == "period"

    def statement(self, duties: Duties) -> str:
        limits = wording.weekend_limits(self.least, self.most)
        if not self.in_weeks:
            return self.with_night_before(self.in_window(limits))
        return self.with_night_before(
            ngettext(
                "%(limits)s in any %(count)s week",
                "%(limits)s in any %(count)s weeks",
                self.in_weeks,
                limits=limits,
            )
        )

    def fact(self, context: Context, amount: int) -> str:
        return ngettext(
            "%(nurse)s works %(count)s weekend",
            "%(nurse)s works %(count)s weekends",
            amount,
            nurse=context.name,
        )

    def during(self, context: Context, days: range, fact: str) -> str:
        if not self.in_weeks:
            return super().during(context, days, fact)
        return ngettext(
            "%(fact)s in %(count)s week", "%(fact)s in %(count)s weeks", self.in_weeks, fact=fact
        )

    def expand(self, context: Context) -> Iterator[Count]:
        for days, weekends in self._weekends_by_window(context):
            terms = [self.term(context, weekend) for weekend in weekends]
            limits = self.limits(context, days, terms)
            yield from self.count(
                context, days, terms, limits, self.carried, charge_history=self.every_window
            )

    def _weekends_by_window(self, context: Context) -> Iterator[tuple[range, list[range]]]:
        """Each window with the weekends that begin in it; the roster with all that it touches."""
        if self.in_weeks:
            reach = 7 * self.in_weeks - 7
            period = replace(
                context.period,
                length=min(context.known.stop, context.period.length + reach)
                + self.night_before_counts,
            )
            weekends = period.weekends(self.weekend or context.weekend, -reach)
            firsts = len(weekends) if self.every_window else len(weekends) - self.in_weeks + 1
            for chosen in (weekends[first : first + self.in_weeks] for first in range(firsts)):
                yield range(chosen[0].start, chosen[-1].stop), chosen
        elif self.per == "period":
            yield context.days, self.weekends(context)
        else:
            seen = []
            for days in self.windows(context):
                every = replace(context.period, length=days.stop).weekends(
                    self.weekend or context.weekend, days.start
                )
                if (chosen := [weekend for weekend in every if weekend.start in days]) not in seen:
                    seen.append(chosen)
                    yield days, chosen


class WeekendDayOff(WorkedWeekends):
    """The least weekend days off in the period. A unit is a day."""

    heading: ClassVar = N_("No weekend day off")

    rule: Literal["weekend_day_off"] = "weekend_day_off"
    least: Annotated[int, Field(ge=1, le=100)] = 1

    @property
    def is_per_period(self) -> bool:
        return True

    def statement(self, duties: Duties) -> str:
        return self.with_night_before(
            ngettext(
                "At least %(count)s weekend day off in a roster",
                "At least %(count)s weekend days off in a roster",
                self.least,
            )
        )

    def expand(self, context: Context) -> Iterator[Count]:
        period, weekend = context.period, self.weekend or context.weekend
        days = [day for day in period.on(weekend) if day in context.days]
        least = self.least * len(context.days) // period.length

        def sentence(found: Finding) -> str:
            if found.amount == len(days):
                return _("%(nurse)s works every weekend day", nurse=context.name)
            return ngettext(
                "%(nurse)s has only %(count)s weekend day off; the least is %(limit)s",
                "%(nurse)s has only %(count)s weekend days off; the least is %(limit)s",
                len(days) - found.amount,
                nurse=context.name,
                limit=least,
            )

        worked = context.duties.flags(context.duties.working)
        terms = (
            self.term(context, range(day, day + 1))
            if period.weekday(day) == weekend[0]
            else Term((day,), worked)
            for day in days
        )
        return context.count(
            self.weighting, sentence, terms, Limits(most=max(0, len(days) - least))
        )
