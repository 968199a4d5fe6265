"""How much a nurse works: shifts and hours, for the period and by the week."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from solver.i18n import counted, listed, weekday_name
from solver.i18n.wording import between
from solver.primitives import Count, Finding, Limits, Term
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.ward.duties import OFF, Duties
from solver.ward.spec import MAX_DAYS, Hours, Number, ShiftName, Weekday, check_order

HOUR = 3600


class Workload(Rule):
    """Limits that are stated for full time and scaled to the nurse and the period."""

    for_days: Annotated[int, Field(ge=1, le=MAX_DAYS)] | None = None
    """The figures are for this many days, and are scaled to the length of the period."""
    pro_rata: bool = True
    """Scale the figures by her share of full time, and for the days that she is away."""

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

    def say_span(self) -> str:
        return {None: "in a roster", 7: "a week on average"}.get(
            self.for_days, f"in {self.for_days} days"
        )


class WindowedWorkload(Workload):
    per: Literal["period", "week"] = "period"
    """A week runs from Monday to Sunday."""
    week: Annotated[int, Field(ge=1, le=53)] | None = None
    """Only this week, where week 1 is the first seven days of the period."""

    @model_validator(mode="after")
    def _has_one_window(self) -> Self:
        if self.per == "week" and self.for_days:
            raise ValueError('for_days goes with "per": "period"')
        if self.per == "period" and self.week:
            raise ValueError('week goes with "per": "week"')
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

    def say_span(self) -> str:
        if self.per == "week":
            return f"in week {self.week}" if self.week else "a week"
        return super().say_span()

    def say_window(self, context: Context, days: range) -> str:
        return f" in the week of {context.period.describe(days)}" if self.per == "week" else ""


class ShiftCount(WindowedWorkload):
    """The least and most shifts, of any type or of some. A unit is a shift."""

    heading: ClassVar = "Number of shifts"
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
        return f"{between(self.least, self.most, self._noun(duties))} {self.say_span()}"

    def expand(self, context: Context) -> Iterator[Count]:
        values = shifts_in_duties(context.duties, self.shifts)
        for days in self.windows(context):
            limits = Limits(*self.limits(context, days, self.least, self.most))

            def say(found: Finding, days: range = days, limits: Limits = limits) -> str:
                worked = counted(found.amount, self._noun(context.duties))
                window = self.say_window(context, days)
                return f"{context.who} works {worked}{window}; {say_limit(limits, found.amount)}"

            terms = (Term((day,), values) for day in days)
            yield from context.count(self.weighting, say, terms, limits, self.carried)

    def _noun(self, duties: Duties) -> str:
        return f"{duties.describe_names(self.shifts)} shift".strip()


class TargetShifts(Workload):
    """The number of shifts to aim for. Any other number is one unit."""

    heading: ClassVar = "Shifts differ from target"

    rule: Literal["target_shifts"] = "target_shifts"
    shifts: Number

    def describe(self, duties: Duties) -> str:
        return f"Exactly {counted(self.shifts, 'shift')} {self.say_span()}"

    def target(self, context: Context) -> int:
        return math.floor(self.shifts * self.scale(context, context.period.days) + Fraction(1, 2))

    def expand(self, context: Context) -> Iterator[Count]:
        target = self.target(context)

        def say(found: Finding) -> str:
            return f"{context.who} works {counted(found.amount, 'shift')}; the target is {target}"

        values = shifts_in_duties(context.duties, ())
        terms = (Term((day,), values) for day in context.period.days)
        yield from context.count(self.weighting, say, terms, Limits(target, target, once=True))


class HourCount(WindowedWorkload):
    """The least and most hours. A unit is a started hour."""

    heading: ClassVar = "Hours"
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
            raise ValueError("leave_hours needs pro_rata off, or leave would count twice")
        return self

    def describe(self, duties: Duties) -> str:
        return f"{between(self.least, self.most, 'hour')} {self.say_span()}"

    def expand(self, context: Context) -> Iterator[Count]:
        worked = context.duties.seconds
        on_leave = (seconds(self.leave_hours), *worked[OFF + 1 :])
        least, most = (None if h is None else seconds(h) for h in (self.least, self.most))
        for days in self.windows(context):
            low, high = self.limits(context, days, least, most)
            limits = Limits(low, high, HOUR, self.round_down, seconds(self.grace))

            def say(found: Finding, days: range = days, limits: Limits = limits) -> str:
                hours = counted(found.amount / HOUR, "hour") + self.say_window(context, days)
                return f"{context.who} works {hours}; {say_limit(limits, found.amount)}"

            terms = (Term((d,), on_leave if d in context.paid_leave else worked) for d in days)
            yield from context.count(self.weighting, say, terms, limits, seconds(self.carried))


class TargetHours(Workload):
    """The contract's hours, less the balance carried in. A unit is a started hour off target."""

    heading: ClassVar = "Hours differ from contract"

    rule: Literal["target_hours"] = "target_hours"
    hours: Hours
    tolerance: Hours = 0
    """Hours either side of the target that are free."""

    def describe(self, duties: Duties) -> str:
        within = f", give or take {self.tolerance:g}" if self.tolerance else ""
        return f"{counted(self.hours, 'hour')} {self.say_span()}{within}"

    def target(self, context: Context) -> int:
        """In seconds."""
        due = round(seconds(self.hours) * self.scale(context, context.period.days))
        return max(0, due - seconds(context.nurse.balance.hours))

    def expand(self, context: Context) -> Iterator[Count]:
        target, slack = self.target(context), seconds(self.tolerance)

        def say(found: Finding) -> str:
            worked = counted(found.amount / HOUR, "hour")
            return f"{context.who} works {worked}; the target is {round(target / HOUR, 2):g}"

        terms = (Term((day,), context.duties.seconds) for day in context.period.days)
        limits = Limits(target - slack, target + slack, HOUR)
        yield from context.count(self.weighting, say, terms, limits)


class WeekdayCount(Rule):
    """The most days worked on some weekdays. A unit is a day."""

    heading: ClassVar = "Too many of one weekday"
    subject_fields: ClassVar = ("weekdays",)

    rule: Literal["weekday_count"] = "weekday_count"
    weekdays: Annotated[tuple[Weekday, ...], Field(min_length=1)]
    most: Number

    @property
    def is_per_period(self) -> bool:
        return True

    def describe(self, duties: Duties) -> str:
        return f"At most {counted(self.most, self._noun())} in a roster"

    def expand(self, context: Context) -> Iterator[Count]:
        days = context.period.on(self.weekdays)
        return _most_days(self, context, days, self._noun(), self.most)

    def _noun(self) -> str:
        return listed(map(weekday_name, self.weekdays), "or")


class HolidayCount(Rule):
    """The most public holidays worked. A unit is a day."""

    heading: ClassVar = "Too many public holidays"

    rule: Literal["holiday_count"] = "holiday_count"
    most: Number
    carried: Number = 0
    """Holidays already worked that count against the same limit."""

    @property
    def is_per_period(self) -> bool:
        return True

    def describe(self, duties: Duties) -> str:
        return f"At most {counted(self.most, 'public holiday')} in a roster"

    def expand(self, context: Context) -> Iterator[Count]:
        days = context.period.on(["holiday"])
        return _most_days(self, context, days, "public holiday", self.most, self.carried)


def _most_days(
    rule: Rule, context: Context, days: tuple[int, ...], noun: str, most: int, carried: int = 0
) -> Iterator[Count]:
    def say(found: Finding) -> str:
        return f"{context.who} works {counted(found.amount, noun)}; the limit is {most}"

    worked = context.duties.flags(context.duties.working)
    terms = (Term((day,), worked) for day in days)
    limits = Limits(most=most)
    return context.count(rule.weighting, say, terms, limits, carried, charge_history=bool(carried))


def shifts_in_duties(duties: Duties, names: tuple[str, ...]) -> tuple[int, ...]:
    """How many of these shifts each duty holds. Two halves are one shift, unless named alone."""
    chosen = {shift.id for name in names for shift in duties.shifts_in(name)} or set(duties.shifts)
    chosen -= {duties.shifts[shift].continues_as for shift in chosen}
    return tuple(sum(part.shift.id in chosen for part in duty) for duty in duties.items)


def say_limit(limits: Limits, amount: int) -> str:
    if limits.most is not None and amount > limits.most:
        return f"the limit is {round(limits.most / limits.unit, 2):g}"
    return f"the least is {round((limits.least or 0) / limits.unit, 2):g}"


def seconds(hours: float) -> int:
    return round(hours * HOUR)
