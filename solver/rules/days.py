"""Counts of days: certain weekdays, public holidays, and days off."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from solver.i18n import N_, _, format_list, ngettext, weekday_name
from solver.primitives import Count, Limits, Term
from solver.rules import wording
from solver.rules.context import Context
from solver.rules.windows import WINDOW_FIELDS, Windowed
from solver.ward.duties import Duties
from solver.ward.spec import Number, Weekday, check_order


class CountOfDays(Windowed):
    """A count of days, with limits that are the same for part time."""

    least: Number | None = None
    most: Number | None = None

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        check_order(least=self.least, most=self.most)
        return self

    def limits(self, context: Context, days: range, terms: list[Term]) -> Limits:
        """A window's limits. The lower shrinks with the part here, and terms that leave takes."""
        weeks = Fraction(1)
        if self.per == "average":
            weeks = Fraction(sum(day not in context.away for day in days), 7)
        most = None if self.most is None else math.ceil(self.most * weeks)
        if self.least is None or not self.is_in_sight(context, days):
            return Limits(most=most)
        free = [term.days[-1] for term in terms if term.days[-1] not in context.away]
        scale = context.weigh(free, by_share=False, by_part=True) / max(
            1, len(free if self.per == "average" else terms)
        )
        if self.is_per_period:
            scale *= Fraction(len(days), context.period.length)
        return Limits(math.floor(self.least * weeks * scale), most)


class WeekdayCount(CountOfDays):
    """The least and most days worked on some weekdays. A unit is a day."""

    heading: ClassVar = N_("Days on one weekday")
    subject_fields: ClassVar = ("weekdays", *WINDOW_FIELDS)

    rule: Literal["weekday_count"] = "weekday_count"
    weekdays: Annotated[tuple[Weekday, ...], Field(min_length=1)]

    def statement(self, duties: Duties) -> str:
        limits = wording.working_day_limits(self.least, self.most)
        return self.in_window(
            _("%(limits)s on a %(weekday)s", limits=limits, weekday=self._names())
        )

    def fact(self, context: Context, amount: int) -> str:
        return ngettext(
            "%(nurse)s works %(count)s day on a %(weekday)s",
            "%(nurse)s works %(count)s days on a %(weekday)s",
            amount,
            nurse=context.name,
            weekday=self._names(),
        )

    def expand(self, context: Context) -> Iterator[Count]:
        worked = context.duties.flags(context.duties.working)
        for days in self.windows(context):
            terms = [Term((d,), worked) for d in days if context.period.weekday(d) in self.weekdays]
            yield from self.count(context, days, terms, self.limits(context, days, terms))

    def _names(self) -> str:
        return format_list(map(weekday_name, self.weekdays), "or")


class HolidayCount(CountOfDays):
    """The least and most public holidays worked. A unit is a day."""

    heading: ClassVar = N_("Public holidays worked")
    subject_fields: ClassVar = WINDOW_FIELDS

    rule: Literal["holiday_count"] = "holiday_count"
    carried: Number = 0
    """Holidays already worked that count against the same limits."""

    def statement(self, duties: Duties) -> str:
        limits = wording.working_day_limits(self.least, self.most)
        return self.in_window(_("%(limits)s on public holidays", limits=limits))

    def fact(self, context: Context, amount: int) -> str:
        return wording.works_holidays(context.name, amount)

    def expand(self, context: Context) -> Iterator[Count]:
        worked = context.duties.flags(context.duties.working)
        for days in self.windows(context):
            terms = [Term((day,), worked) for day in days if context.period.is_holiday(day)]
            limits = self.limits(context, days, terms)
            yield from self.count(
                context, days, terms, limits, self.carried, charge_history=bool(self.carried)
            )


class DaysOff(CountOfDays):
    """The least and most days off. Leave is not one, and shrinks both limits. A unit is a day."""

    heading: ClassVar = N_("Days off")
    subject_fields: ClassVar = WINDOW_FIELDS

    rule: Literal["days_off"] = "days_off"

    def statement(self, duties: Duties) -> str:
        return self.in_window(wording.day_off_limits(self.least, self.most))

    def sentence(self, context: Context, days: range, amount: int, limits: Limits) -> str:
        present = len(self._present(context, days))
        fact = ngettext(
            "%(nurse)s has %(count)s day off",
            "%(nurse)s has %(count)s days off",
            present - amount,
            nurse=context.name,
        )
        least, most = (None if n is None else present - n for n in (limits.most, limits.least))
        return wording.beyond_limit(self.during(context, days, fact), present - amount, least, most)

    def expand(self, context: Context) -> Iterator[Count]:
        """Count days at work instead of days off, so that those out of sight may still be off."""
        worked = context.duties.flags(context.duties.working)
        for days in self.windows(context):
            present = self._present(context, days)
            stated = {"period": context.period.length, "average": 7}.get(self.per, len(days))
            scale = Fraction(len(present), stated)
            least = most = None
            if self.least is not None:
                most = max(0, len(present) - math.floor(self.least * scale))
            if self.most is not None and self.is_in_sight(context, days) and not context.is_shared:
                least = len(present) - math.ceil(self.most * scale)
            terms = (Term((day,), worked) for day in present)
            yield from self.count(context, days, terms, Limits(least, most))

    def _present(self, context: Context, days: range) -> list[int]:
        return [day for day in days if day in context.in_force and day not in context.away]
