"""Limits on how much a nurse works, in shifts and in hours."""

import datetime as dt
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from statistics import fmean
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from solver.i18n import N_, _, format_time, ngettext
from solver.primitives import Count, Finding, Limits, Term
from solver.rules import clock_windows, wording
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.rules.stretches import most_working_days
from solver.rules.timeline import EachDay
from solver.rules.windows import WINDOW_FIELDS, Windowed
from solver.ward.duties import OFF, Duties
from solver.ward.spec import (
    HOUR,
    MAX_DAYS,
    OFF_WORD,
    WORK_WORD,
    DayKind,
    Hours,
    Number,
    ShiftName,
    check_order,
    refuse,
    seconds,
)


class Workload(Rule):
    """Figures that are stated for full time, and scaled to the nurse and the period."""

    for_days: Annotated[int, Field(ge=1, le=MAX_DAYS)] | None = None
    """The figures are for this many days, and are scaled to the length of the period."""
    pro_rata: bool = True
    """Scale the figures by the share of full time, and for the days away."""

    @property
    def is_per_period(self) -> bool:
        return True

    def stated_days(self, context: Context, days: range) -> int:
        """The number of days that the figures are stated for."""
        return self.for_days or context.period.length

    def scaled(
        self,
        context: Context,
        days: range,
        figure: int,
        unit_seconds: int,
        *,
        by_part: bool,
        refused: Collection[int] = (),
    ) -> Fraction:
        """A figure for these days, where the requests for paid leave on `refused` are not granted.

        Leave that has a worth in hours takes a unit off for each `unit_seconds`, unless that is 0.
        """
        stated = self.stated_days(context, days)
        if not self.pro_rata:
            return figure * context.weigh(days, by_share=False, by_part=by_part) / stated
        worth = {
            day: context.leave_worth[day]
            for day in context.leave_worth
            if unit_seconds and day in days and day not in refused
        }
        excused = context.paid_leave.difference(worth, refused) | context.not_due
        there = [day for day in days if day not in excused] if excused else days
        present = context.weigh(there, by_share=True, by_part=by_part)
        credit = sum(
            context.weigh([day], by_share=False, by_part=by_part) * Fraction(amount, unit_seconds)
            for day, amount in worth.items()
            if day not in excused
        )
        return max(Fraction(), figure * present / stated - credit)

    def for_its_days(self, figures: str) -> str:
        """The figures, followed by the days that they are for."""
        if self.for_days is None:
            return _("%(limits)s in a roster", limits=figures)
        if self.for_days == 7:
            return _("%(limits)s a week on average", limits=figures)
        return ngettext(
            "%(limits)s in %(count)s day",
            "%(limits)s in %(count)s days",
            self.for_days,
            limits=figures,
        )


class WindowedWorkload(Windowed, Workload):
    week: Annotated[int, Field(ge=1, le=53)] | None = None
    """The only week that is counted, where week 1 is the first seven days of the period."""
    leave_is_neutral: bool = False
    """Days of paid leave are left out, even with `pro_rata` off, so they dilute no average."""

    @model_validator(mode="after")
    def _has_one_window(self) -> Self:
        if self.per != "period" and self.for_days:
            refuse("for_days", _("a number of days goes only with a limit on the whole roster"))
        if self.per != "week" and self.week:
            refuse("week", _("a single week goes only with a weekly limit"))
        return self

    def windows(self, context: Context) -> list[range]:
        return [range(7 * self.week - 7, 7 * self.week)] if self.week else super().windows(context)

    def stated_days(self, context: Context, days: range) -> int:
        if self.per == "period":
            return super().stated_days(context, days)
        return 7 if self.per == "average" else len(days)

    def limits(
        self,
        context: Context,
        days: range,
        figures: Limits,
        unit_seconds: int,
        refused: Collection[int] = (),
    ) -> Limits:
        """The figures as limits for these days, scaled and rounded outwards."""
        if self._is_unscaled(context):
            return (
                figures
                if figures.least is None or self.is_in_sight(context, days)
                else replace(figures, least=None)
            )
        kept = Fraction(1)
        if not self.pro_rata and (self.leave_is_neutral or self.per == "average"):
            # A day that is only asked for must not tighten a legal limit.
            neutral = (context.paid_leave - context.paid_requests) | context.not_due
            kept = Fraction(sum(day not in neutral for day in days), len(days))

        def scaled(figure: int, by_part: bool) -> Fraction:
            return kept * self.scaled(
                context, days, figure, unit_seconds, by_part=by_part, refused=refused
            )

        least, most = figures.least if self.is_in_sight(context, days) else None, figures.most
        return replace(
            figures,
            least=None if least is None else math.floor(scaled(least, by_part=True)),
            most=None if most is None else math.ceil(scaled(most, by_part=False)),
        )

    def in_window(self, limits: str) -> str:
        if self.week:
            return _("%(limits)s in week %(week)s", limits=limits, week=self.week)
        text = self.for_its_days(limits) if self.per == "period" else super().in_window(limits)
        return _("%(limits)s, leave apart", limits=text) if self.leave_is_neutral else text

    def _is_unscaled(self, context: Context) -> bool:
        is_scaled = self.pro_rata or self.leave_is_neutral or self.per in ("period", "average")
        return not is_scaled and not context.is_shared

    def is_implied(self, context: Context, figures: Limits, values: Sequence[int]) -> bool:
        """Whether a soft rolling limit holds in every row that keeps the limit on stretches."""
        if self.hard or not self.window_days or self.pro_rata or self.leave_is_neutral:
            return False
        highest = most_working_days(context, self.window_days) * max(values)
        return figures.least is None and not figures.units(highest)


class ShiftCount(WindowedWorkload):
    """The least and most shifts, of any type or of some. A unit is a shift."""

    heading: ClassVar = N_("Number of shifts")
    subject_fields: ClassVar = ("shifts", "without", "week", *WINDOW_FIELDS)

    rule: Literal["shift_count"] = "shift_count"
    least: Number | None = None
    most: Number | None = None
    shifts: tuple[ShiftName, ...] = ()
    """The shifts or groups to count; all when omitted."""
    without: tuple[DayKind, ...] = ()
    """Count them only on days that hold none of these besides; "work" is any other shift."""
    carried: Number = 0
    """Shifts already worked that count against the same limits."""

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        check_order(least=self.least, most=self.most)
        if self.without and (not self.shifts or OFF_WORD in self.without):
            refuse("without", _("this needs shifts to count, and other shifts to go with them"))
        return self

    def statement(self, duties: Duties) -> str:
        if self.without:
            names, others = duties.describe_names(self.shifts), self._others(duties)
            if self.most == 0:
                return _(
                    "%(shift)s is only worked together with %(other)s", shift=names, other=others
                )
            limits = self.in_window(wording.named_shift_limits(self.least, self.most, names))
            return _("%(fact)s without %(other)s on the same day", fact=limits, other=others)
        if names := duties.describe_names(self.shifts):
            return self.in_window(wording.named_shift_limits(self.least, self.most, names))
        return self.in_window(wording.shift_limits(self.least, self.most))

    def fact(self, context: Context, amount: int) -> str:
        fact = wording.works_shifts(
            context.name, amount, context.duties.describe_names(self.shifts)
        )
        if not self.without:
            return fact
        others = self._others(context.duties)
        return _("%(fact)s without %(other)s on the same day", fact=fact, other=others)

    def _others(self, duties: Duties) -> str:
        return (
            _("another shift") if WORK_WORD in self.without else duties.describe_names(self.without)
        )

    def _values(self, duties: Duties) -> tuple[int, ...]:
        values = shifts_in_duties(duties, self.shifts)
        if not self.without:
            return values
        counted = {shift.id for name in self.shifts for shift in duties.shifts_in(name)}
        others = duties.where(lambda part: part.shift.id not in counted) & duties.named(
            *self.without
        )
        return tuple(0 if duty in others else value for duty, value in enumerate(values))

    def expand(self, context: Context) -> Iterator[Count]:
        values = self._values(context.duties)
        length = 0 if self.shifts else usual_shift_seconds(context.duties)
        figures = Limits(self.least, self.most)
        if not self.carried and self.is_implied(context, figures, values):
            return
        for days in self.windows(context):
            limits = self.limits(context, days, figures, length)
            yield from self.count(context, days, EachDay(days, values), limits, self.carried)


class HourCount(WindowedWorkload):
    """The least and most hours. A unit is a started hour."""

    heading: ClassVar = N_("Limit on hours")
    subject_fields: ClassVar = ("week", *WINDOW_FIELDS)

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
    by_the_clock: bool = False
    """Whether a window of `any_days` begins at any time of day, and so takes in parts of shifts."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        check_order(least=self.least, most=self.most)
        if self.leave_hours and self.pro_rata:
            refuse("pro_rata", _("must be off where a day of leave counts for hours"))
        if self.by_the_clock and (self.per != "any_days" or self.least is not None):
            refuse("by_the_clock", _("this goes only with an upper limit for any days in a row"))
        return self

    def statement(self, duties: Duties) -> str:
        limits = wording.hour_limits(self.least, self.most)
        if not self.by_the_clock:
            return self.in_window(limits)
        return ngettext(
            "%(limits)s in any %(count)s day, from any time of day",
            "%(limits)s in any %(count)s days, from any time of day",
            self.window_days or 0,
            limits=limits,
        )

    def fact(self, context: Context, amount: int) -> str:
        return wording.works_hours(context.name, amount / HOUR)

    def expand(self, context: Context) -> Iterator[Count]:
        least, most = (None if h is None else seconds(h) for h in (self.least, self.most))
        figures = Limits(least, most, HOUR, self.round_down, seconds(self.grace))
        if self.by_the_clock:
            yield from self._by_the_clock(context, figures)
            return
        worked = context.duties.seconds
        on_leave = with_credit(worked, seconds(self.leave_hours))
        if not (self.carried or self.leave_hours) and self.is_implied(context, figures, worked):
            return
        for days in self.windows(context):
            if self.pro_rata and not context.paid_requests.isdisjoint(days):
                yield from self._with_requests(context, days, replace(figures, most=None))
                yield from self._with_requests(context, days, replace(figures, least=None))
                continue
            limits = self.limits(context, days, figures, 1)
            terms: Iterable[Term] = EachDay(days, worked)
            if self.leave_hours:
                terms = (Term((d,), on_leave if d in context.paid_leave else worked) for d in days)
            yield from self.count(context, days, terms, limits, seconds(self.carried))

    def _by_the_clock(self, context: Context, figures: Limits) -> Iterator[Count]:
        # A window that begins late on its first day ends on the day after its last.
        for days in [range(-(self.window_days or 0), 0), *self.windows(context)]:
            limits = self.limits(context, days, figures, 1)
            for minute in clock_windows.openings(context.duties):
                terms = clock_windows.terms(context.duties, days, minute)

                def sentence(
                    found: Finding, days: range = days, minute: int = minute, most: Limits = limits
                ) -> str:
                    fact = ngettext(
                        "%(fact)s in the %(count)s hour from %(time)s on %(date)s",
                        "%(fact)s in the %(count)s hours from %(time)s on %(date)s",
                        24 * len(days),
                        fact=self.fact(context, found.amount),
                        time=format_time(dt.time(*divmod(minute, 60))),
                        date=context.period.date(days.start),
                    )
                    return wording.beyond_limit(
                        fact, found.amount / HOUR, None, (most.most or 0) / HOUR
                    )

                yield from context.count(
                    self.weighting, sentence, terms, limits, seconds(self.carried)
                )

    def _with_requests(self, context: Context, days: range, figure: Limits) -> Iterator[Count]:
        """Count for one limit, towards which a day asked for as paid leave counts if it is off."""

        def limit(refused: Collection[int]) -> int:
            limits = self.limits(context, days, figure, 1, refused)
            return limits.least or limits.most or 0

        credits = leave_credits(context.paid_requests.intersection(days), limit)
        terms = (
            Term((day,), with_credit(context.duties.seconds, credits.get(day, 0))) for day in days
        )
        limits = self.limits(context, days, figure, 1, credits)
        return self.count(context, days, terms, limits, seconds(self.carried))


def leave_credits(
    days: Collection[int], figure: Callable[[Collection[int]], int]
) -> dict[int, int]:
    """What each requested day of paid leave takes off a figure, given the figure for any refusals.

    Taken as steps from none refused to all, so that rounding leaves both of those exact.
    """
    if not days:
        return {}
    ordered = sorted(days)
    figures = [figure(ordered[:refused]) for refused in range(len(ordered) + 1)]
    return {day: figures[index + 1] - figures[index] for index, day in enumerate(ordered)}


def with_credit(values: tuple[int, ...], credit: int) -> tuple[int, ...]:
    """The values of the duties, where a day off is worth `credit`."""
    return (credit, *values[OFF + 1 :]) if credit else values


def shifts_in_duties(duties: Duties, names: tuple[str, ...]) -> tuple[int, ...]:
    """How many of these shifts each duty holds; without names, of any but those on call.

    Two halves are one shift, unless the second is named alone.
    """
    if not names:
        return tuple(
            sum(not (part.shift.on_call or part.shift.id in duties.second_halves) for part in duty)
            for duty in duties.items
        )
    chosen = {shift.id for name in names for shift in duties.shifts_in(name)}
    chosen -= {duties.shifts[shift].continues_as for shift in chosen}
    return tuple(sum(part.shift.id in chosen for part in duty) for duty in duties.items)


def usual_shift_seconds(duties: Duties) -> int:
    """The mean paid length of the shifts on the ward."""
    lengths = [
        s.paid_seconds for s in duties.shifts.values() if s.counts_as_cover and not s.on_call
    ]
    return round(fmean(lengths or [0]))
