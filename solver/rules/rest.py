"""What may follow what: rest between shifts, successions and other unwanted patterns."""

import functools
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from solver.i18n import counted, listed, weekday_name
from solver.primitives import Cell, Finding, Pattern
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.ward.duties import Duties, DutySet
from solver.ward.shift import DAY_MINUTES, Shift
from solver.ward.spec import DayKind, Name, ShiftName, Weekday


class RestBetweenShifts(Rule):
    """The hours from the end of a day's work to the start of the next. A unit is a short rest."""

    heading: ClassVar = "Too little rest"
    subject_fields: ClassVar = ("after", "only_with_day_off")

    rule: Literal["rest_hours"] = "rest_hours"
    hours: Annotated[float, Field(ge=0, le=120)]
    after: tuple[ShiftName, ...] = ()
    """Only after these shifts or groups, and then within a split duty too."""
    only_with_day_off: bool = False
    """Only for breaks that hold a day off, as for weekly rest."""

    def describe(self, duties: Duties) -> str:
        rest = f"At least {counted(self.hours, 'hour')} of rest"
        if self.only_with_day_off:
            rest += " over a day off"
        if self.after:
            return f"{rest} after {duties.describe_names(self.after)}"
        return rest if self.only_with_day_off else f"{rest} between shifts"

    def expand(self, context: Context) -> Iterator[Cell | Pattern]:
        def say(found: Finding) -> str:
            rest = f"less than {counted(self.hours, 'hour')} of rest"
            return f"{context.who} has {context.what(found)}, {context.when(found)}, with {rest}"

        within_day, patterns = _short_rests(context.duties, self)
        yield from context.avoid(self.weighting, say, context.period.days, within_day)
        for steps in patterns:
            yield from context.pattern(self.weighting, say, steps)


@functools.lru_cache(maxsize=32)
def _short_rests(
    duties: Duties, rule: RestBetweenShifts
) -> tuple[DutySet, list[tuple[DutySet, ...]]]:
    """The duties, and the sequences of duties, that leave too little rest."""
    minutes = round(60 * rule.hours)
    chosen = {shift.id for name in rule.after for shift in duties.shifts_in(name)}

    def is_followed_by_rest(shift: Shift) -> bool:
        return not shift.continues_as and (not chosen or shift.id in chosen)

    within_day = set()
    rested_at: dict[int, set[int]] = defaultdict(set)
    for number, duty in enumerate(duties.items):
        shifts = [part.shift for part in duty]
        gaps = (b.opens - a.closes for a, b in pairwise(shifts) if is_followed_by_rest(a))
        if chosen and not rule.only_with_day_off and any(gap < minutes for gap in gaps):
            within_day.add(number)
        elif shifts and not shifts[-1].continues_as:
            ends = [shift.closes for shift in shifts if is_followed_by_rest(shift)]
            if ends:
                rested_at[ends[-1] + minutes].add(number)

    patterns = []
    for rested, before in rested_at.items():
        for days_off in range(int(rule.only_with_day_off), rested // DAY_MINUTES):
            earliest = rested - DAY_MINUTES * (days_off + 1)
            early = frozenset(
                n for n in duties.working if duties.items[n][0].shift.opens < earliest
            )
            patterns.append((frozenset(before), *[duties.off] * days_off, early))
    return frozenset(within_day), patterns


class Succession(Rule):
    """Shifts that may not follow others on the next day. A unit is one such pair of days."""

    heading: ClassVar = "Unwanted succession"
    subject_fields: ClassVar = ("first", "then")

    rule: Literal["succession"] = "succession"
    first: Annotated[tuple[DayKind, ...], Field(min_length=1)]
    """Shifts, groups, "off" or "work"."""
    then: Annotated[tuple[DayKind, ...], Field(min_length=1)]

    def describe(self, duties: Duties) -> str:
        first, then = map(duties.describe_names, (self.first, self.then))
        return f"No {then} on the day after {first}"

    def expand(self, context: Context) -> Iterator[Pattern]:
        def say(found: Finding) -> str:
            first, then = map(context.duties.describe, context.duties_in(found))
            return f"{context.who} goes from {first} to {then}, {context.when(found)}"

        steps = [context.duties.named(*self.first), context.duties.named(*self.then)]
        return context.pattern(self.weighting, say, steps)


class DaysOffAfterNights(Rule):
    """The days off that follow the last night of a block. A unit is a missing day."""

    heading: ClassVar = "Rest after nights"

    rule: Literal["days_off_after_nights"] = "days_off_after_nights"
    days: Annotated[int, Field(ge=1, le=7)] = 2

    def describe(self, duties: Duties) -> str:
        return f"{counted(self.days, 'day')} off after nights"

    def expand(self, context: Context) -> Iterator[Pattern]:
        def say(found: Finding) -> str:
            rest = counted(len(found.days) - 2, "day")
            when = context.when(found)
            return f"{context.who} has {rest} off after nights, {when}; the least is {self.days}"

        duties = context.duties
        for days_off in range(self.days):
            then = duties.working if days_off else duties.working - duties.nights
            steps = [duties.nights, *[duties.off] * days_off, then]
            yield from context.pattern(self.weighting, say, steps, units=self.days - days_off)


class UnwantedPattern(Rule):
    """Any sequence of days to avoid. A unit is one occurrence."""

    heading: ClassVar = "Unwanted pattern"
    subject_fields: ClassVar = ("pattern", "starting")

    rule: Literal["pattern"] = "pattern"
    pattern: Annotated[tuple[DayKind, ...], Field(min_length=1, max_length=14)]
    """For each day a shift, a group, "off" or "work", or several of these joined by |."""
    starting: tuple[Weekday, ...] = ()
    """The weekdays on which it may begin; any when omitted."""
    reason: Name | None = None
    """Added to the sentence about each occurrence."""

    def describe(self, duties: Duties) -> str:
        days = ", ".join(duties.describe_names(step.split("|")) for step in self.pattern)
        start = listed(map(weekday_name, self.starting), "or")
        reason = f": {self.reason}" if self.reason else ""
        return f"No run of days “{days}”{f' from a {start}' if start else ''}{reason}"

    def expand(self, context: Context) -> Iterator[Pattern]:
        def say(found: Finding) -> str:
            reason = f"; {self.reason}" if self.reason else ""
            return f"{context.who} has {context.what(found)}, {context.when(found)}{reason}"

        period = context.period
        steps = [context.duties.named(*step.split("|")) for step in self.pattern]
        days = range(-len(steps), period.length)
        starts = [day for day in days if not self.starting or period.weekday(day) in self.starting]
        return context.pattern(self.weighting, say, steps, starts)


class SplitDutyGaps(Rule):
    """Waiting between the shifts of one day. A unit is a started hour."""

    heading: ClassVar = "Gap in a split duty"

    rule: Literal["split_duty_gaps"] = "split_duty_gaps"

    def describe(self, duties: Duties) -> str:
        return "No gap between the shifts of one day"

    def expand(self, context: Context) -> Iterator[Cell]:
        waits = [
            sum(then.shift.opens - first.shift.closes for first, then in pairwise(duty))
            for duty in context.duties.items
        ]

        def say(found: Finding) -> str:
            wait = counted(waits[found.row[found.days[0]]] / 60, "hour")
            return f"{context.who} waits {wait} between shifts on {context.when(found)}"

        yield Cell(
            self.weighting, say, tuple(context.period.days), tuple(-(-w // 60) for w in waits)
        )
