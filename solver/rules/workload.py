"""How much a nurse works: shifts and hours, for the period and by the week."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from solver.i18n import N_, _, format_list, ngettext, weekday_name
from solver.primitives import Count, Finding, Limits, Term
from solver.rules import wording
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.ward.duties import OFF, Duties
from solver.ward.spec import MAX_DAYS, Hours, Number, ShiftName, Weekday, check_order, refuse

HOUR = 3600


class Workload(Rule):
    """Limits that are stated for full time and scaled to the nurse and the period."""

    for_days: Annotated[int, Field(ge=1, le=MAX_DAYS)] | None = None
    """The figures are for this many days, and are scaled to the length of the period."""
    pro_rata: bool = True
    """Scale the figures by the share of full time, and for the days away."""

    @property
    def is_per_period(self) -> bool:
        return True

    def scale(self, context: Context, days: range) -> Fraction:
        stated_for = self.for_days or len(days)
        if not self.pro_rata:
            return Fraction(len(days), stated_for)
        excused = context.paid_leave | context.unemployed
        present = sum(day not in excused for day in days)
        return Fraction(present, stated_for) * Fraction(str(context.nurse.share))

    def in_window(self, limits: str) -> str:
        """The limits, followed by the days that they are for."""
        if self.for_days is None:
            return _("%(limits)s in a roster", limits=limits)
        if self.for_days == 7:
            return _("%(limits)s a week on average", limits=limits)
        return ngettext(
            "%(limits)s in %(count)s day",
            "%(limits)s in %(count)s days",
            self.for_days,
            limits=limits,
        )


class WindowedWorkload(Workload):
    per: Literal["period", "week"] = "period"
    """A week runs from Monday to Sunday."""
    week: Annotated[int, Field(ge=1, le=53)] | None = None
    """Only this week, where week 1 is the first seven days of the period."""

    @model_validator(mode="after")
    def _has_one_window(self) -> Self:
        if self.per == "week" and self.for_days:
            refuse("for_days", _("a number of days goes only with a limit on the whole roster"))
        if self.per == "period" and self.week:
            refuse("week", _("a single week goes only with a weekly limit"))
        return self

    @property
    def is_per_period(self) -> bool:
        return self.per == "period"

    def windows(self, context: Context) -> list[range]:
        if self.week:
            return [range(7 * self.week - 7, 7 * self.week)]
        return context.period.weeks() if self.per == "week" else [context.period.days]

    def limits(
        self, context: Context, days: range, least: int | None, most: int | None
    ) -> tuple[int | None, int | None]:
        """Scaled outwards. A week that is partly out of sight cannot be too light."""
        scale = self.scale(context, days)
        whole = context.knows(days[0]) and context.knows(days[-1])
        return (
            math.floor(least * scale) if least is not None and whole else None,
            math.ceil(most * scale) if most is not None else None,
        )

    def in_window(self, limits: str) -> str:
        if self.week:
            return _("%(limits)s in week %(week)s", limits=limits, week=self.week)
        if self.per == "week":
            return _("%(limits)s a week", limits=limits)
        return super().in_window(limits)

    def beyond_limit(
        self, context: Context, fact: str, days: range, amount: int, limits: Limits
    ) -> str:
        if self.per == "week":
            fact = _(
                "%(fact)s in the week of %(dates)s", fact=fact, dates=context.period.describe(days)
            )
        least, most = (None if n is None else n / limits.unit for n in (limits.least, limits.most))
        return wording.beyond_limit(fact, amount / limits.unit, least, most)


class ShiftCount(WindowedWorkload):
    """The least and most shifts, of any type or of some. A unit is a shift."""

    heading: ClassVar = N_("Number of shifts")
    subject_fields: ClassVar = ("shifts", "per", "week")

    rule: Literal["shift_count"] = "shift_count"
    least: Number | None = None
    most: Number | None = None
    shifts: tuple[ShiftName, ...] = ()
    """Shifts or groups; all when omitted."""
    carried: Number = 0
    """Shifts already worked that count against the same limits."""

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        check_order(least=self.least, most=self.most)
        return self

    def describe(self, duties: Duties) -> str:
        if names := duties.describe_names(self.shifts):
            return self.in_window(wording.named_shift_limits(self.least, self.most, names))
        return self.in_window(wording.shift_limits(self.least, self.most))

    def expand(self, context: Context) -> Iterator[Count]:
        values = shifts_in_duties(context.duties, self.shifts)
        for days in self.windows(context):
            limits = Limits(*self.limits(context, days, self.least, self.most))

            def sentence(found: Finding, days: range = days, limits: Limits = limits) -> str:
                fact = works_shifts(context, found.amount, self.shifts)
                return self.beyond_limit(context, fact, days, found.amount, limits)

            terms = (Term((day,), values) for day in days)
            yield from context.count(self.weighting, sentence, terms, limits, self.carried)


class TargetShifts(Workload):
    """The number of shifts to aim for. Any other number is one unit."""

    heading: ClassVar = N_("Shifts differ from target")

    rule: Literal["target_shifts"] = "target_shifts"
    shifts: Number

    def describe(self, duties: Duties) -> str:
        return self.in_window(wording.shift_limits(self.shifts, self.shifts))

    def target(self, context: Context) -> int:
        return math.floor(self.shifts * self.scale(context, context.period.days) + Fraction(1, 2))

    def expand(self, context: Context) -> Iterator[Count]:
        target = self.target(context)

        def sentence(found: Finding) -> str:
            return _(
                "%(fact)s; the target is %(target)s",
                fact=works_shifts(context, found.amount),
                target=target,
            )

        values = shifts_in_duties(context.duties, ())
        terms = (Term((day,), values) for day in context.period.days)
        yield from context.count(self.weighting, sentence, terms, Limits(target, target, once=True))


class HourCount(WindowedWorkload):
    """The least and most hours. A unit is a started hour."""

    heading: ClassVar = N_("Hours")
    subject_fields: ClassVar = ("per", "week")

    rule: Literal["hours"] = "hours"
    least: Hours | None = None
    most: Hours | None = None
    leave_hours: Annotated[float, Field(ge=0, le=24)] = 0
    """The hours that a day of paid leave counts for, where `pro_rata` is off."""
    carried: Annotated[float, Field(ge=-10_000, le=10_000)] = 0
    """Hours already worked that count against the same limits."""
    grace: Hours = 0
    """A miss of up to this many hours is free; a larger one is charged whole."""
    round_down: bool = False
    """Charge only full hours."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        check_order(least=self.least, most=self.most)
        if self.leave_hours and self.pro_rata:
            refuse("pro_rata", _("must be off where a day of leave counts for hours"))
        return self

    def describe(self, duties: Duties) -> str:
        return self.in_window(wording.hour_limits(self.least, self.most))

    def expand(self, context: Context) -> Iterator[Count]:
        worked = context.duties.seconds
        on_leave = (seconds(self.leave_hours), *worked[OFF + 1 :])
        least, most = (None if h is None else seconds(h) for h in (self.least, self.most))
        for days in self.windows(context):
            low, high = self.limits(context, days, least, most)
            limits = Limits(low, high, HOUR, self.round_down, seconds(self.grace))

            def sentence(found: Finding, days: range = days, limits: Limits = limits) -> str:
                fact = works_hours(context, found.amount)
                return self.beyond_limit(context, fact, days, found.amount, limits)

            terms = (Term((d,), on_leave if d in context.paid_leave else worked) for d in days)
            yield from context.count(self.weighting, sentence, terms, limits, seconds(self.carried))


class TargetHours(Workload):
    """The contract's hours, less the balance carried in. A unit is a started hour off target."""

    heading: ClassVar = N_("Hours differ from contract")

    rule: Literal["target_hours"] = "target_hours"
    hours: Hours
    tolerance: Hours = 0
    """Hours either side of the target that are free."""

    def describe(self, duties: Duties) -> str:
        hours = self.in_window(ngettext("%(count)s hour", "%(count)s hours", self.hours))
        if not self.tolerance:
            return hours
        return _("%(hours)s, give or take %(tolerance)s", hours=hours, tolerance=self.tolerance)

    def target(self, context: Context) -> int:
        """In seconds."""
        due = round(seconds(self.hours) * self.scale(context, context.period.days))
        return max(0, due - seconds(context.nurse.balance.hours))

    def expand(self, context: Context) -> Iterator[Count]:
        target, slack = self.target(context), seconds(self.tolerance)

        def sentence(found: Finding) -> str:
            fact = works_hours(context, found.amount)
            return _("%(fact)s; the target is %(target)s", fact=fact, target=target / HOUR)

        terms = (Term((day,), context.duties.seconds) for day in context.period.days)
        limits = Limits(target - slack, target + slack, HOUR)
        yield from context.count(self.weighting, sentence, terms, limits)


class WeekdayCount(Rule):
    """The most days worked on some weekdays. A unit is a day."""

    heading: ClassVar = N_("Too many of one weekday")
    subject_fields: ClassVar = ("weekdays",)

    rule: Literal["weekday_count"] = "weekday_count"
    weekdays: Annotated[tuple[Weekday, ...], Field(min_length=1)]
    most: Number

    @property
    def is_per_period(self) -> bool:
        return True

    def describe(self, duties: Duties) -> str:
        limits = wording.working_day_limits(None, self.most)
        return _(
            "%(limits)s in a roster",
            limits=_("%(limits)s on a %(weekday)s", limits=limits, weekday=self._names()),
        )

    def expand(self, context: Context) -> Iterator[Count]:
        def fact(count: int) -> str:
            return ngettext(
                "%(nurse)s works %(count)s day on a %(weekday)s",
                "%(nurse)s works %(count)s days on a %(weekday)s",
                count,
                nurse=context.name,
                weekday=self._names(),
            )

        return _most_days(self, context, context.period.on(self.weekdays), fact, self.most)

    def _names(self) -> str:
        return format_list(map(weekday_name, self.weekdays), "or")


class HolidayCount(Rule):
    """The most public holidays worked. A unit is a day."""

    heading: ClassVar = N_("Too many public holidays")

    rule: Literal["holiday_count"] = "holiday_count"
    most: Number
    carried: Number = 0
    """Holidays already worked that count against the same limit."""

    @property
    def is_per_period(self) -> bool:
        return True

    def describe(self, duties: Duties) -> str:
        return ngettext(
            "At most %(count)s public holiday in a roster",
            "At most %(count)s public holidays in a roster",
            self.most,
        )

    def expand(self, context: Context) -> Iterator[Count]:
        def fact(count: int) -> str:
            return ngettext(
                "%(nurse)s works %(count)s public holiday",
                "%(nurse)s works %(count)s public holidays",
                count,
                nurse=context.name,
            )

        days = context.period.on(["holiday"])
        return _most_days(self, context, days, fact, self.most, self.carried)


def _most_days(
    rule: Rule,
    context: Context,
    days: tuple[int, ...],
    fact: Callable[[int], str],
    most: int,
    carried: int = 0,
) -> Iterator[Count]:
    def sentence(found: Finding) -> str:
        return wording.beyond_limit(fact(found.amount), found.amount, None, most)

    worked = context.duties.flags(context.duties.working)
    terms = (Term((day,), worked) for day in days)
    limits = Limits(most=most)
    return context.count(
        rule.weighting, sentence, terms, limits, carried, charge_history=bool(carried)
    )


def shifts_in_duties(duties: Duties, names: tuple[str, ...]) -> tuple[int, ...]:
    """How many of these shifts each duty holds. Two halves are one shift, unless named alone."""
    chosen = {shift.id for name in names for shift in duties.shifts_in(name)} or set(duties.shifts)
    chosen -= {duties.shifts[shift].continues_as for shift in chosen}
    return tuple(sum(part.shift.id in chosen for part in duty) for duty in duties.items)


def works_shifts(context: Context, count: int, names: tuple[str, ...] = ()) -> str:
    if names:
        return ngettext(
            "%(nurse)s works %(count)s %(shift)s shift",
            "%(nurse)s works %(count)s %(shift)s shifts",
            count,
            nurse=context.name,
            shift=context.duties.describe_names(names),
        )
    return ngettext(
        "%(nurse)s works %(count)s shift",
        "%(nurse)s works %(count)s shifts",
        count,
        nurse=context.name,
    )


def works_hours(context: Context, worked_seconds: int) -> str:
    return ngettext(
        "%(nurse)s works %(count)s hour",
        "%(nurse)s works %(count)s hours",
        worked_seconds / HOUR,
        nurse=context.name,
    )


def seconds(hours: float) -> int:
    return round(hours * HOUR)
