"""What may follow what: rest between shifts, successions and other unwanted patterns."""

import functools
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from solver.i18n import N_, _, format_list, join_parts, ngettext, weekday_name
from solver.primitives import Cell, Finding, Pattern
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.rules.preset_texts import translate_if_preset
from solver.ward.duties import Duties, DutySet
from solver.ward.shift import DAY_MINUTES, Shift
from solver.ward.spec import DayKind, Name, ShiftName, Weekday


class RestBetweenShifts(Rule):
    """The hours from the end of a day's work to the start of the next. A unit is a short rest."""

    heading: ClassVar = N_("Too little rest")
    subject_fields: ClassVar = ("after", "only_with_day_off")

    rule: Literal["rest_hours"] = "rest_hours"
    hours: Annotated[float, Field(ge=0, le=120)]
    after: tuple[ShiftName, ...] = ()
    """Only after these shifts or groups, and then within a split duty too."""
    only_with_day_off: bool = False
    """Only for breaks that hold a day off, as for weekly rest."""

    def describe(self, duties: Duties) -> str:
        after = duties.describe_names(self.after)
        if self.only_with_day_off and after:
            return ngettext(
                "At least %(count)s hour of rest over a day off after %(shifts)s",
                "At least %(count)s hours of rest over a day off after %(shifts)s",
                self.hours,
                shifts=after,
            )
        if self.only_with_day_off:
            return ngettext(
                "At least %(count)s hour of rest over a day off",
                "At least %(count)s hours of rest over a day off",
                self.hours,
            )
        if after:
            return ngettext(
                "At least %(count)s hour of rest after %(shifts)s",
                "At least %(count)s hours of rest after %(shifts)s",
                self.hours,
                shifts=after,
            )
        return ngettext(
            "At least %(count)s hour of rest between shifts",
            "At least %(count)s hours of rest between shifts",
            self.hours,
        )

    def expand(self, context: Context) -> Iterator[Cell | Pattern]:
        def sentence(found: Finding) -> str:
            return ngettext(
                "%(nurse)s has %(shifts)s, %(dates)s, with less than %(count)s hour of rest",
                "%(nurse)s has %(shifts)s, %(dates)s, with less than %(count)s hours of rest",
                self.hours,
                nurse=context.name,
                shifts=context.shifts(found),
                dates=context.dates(found),
            )

        within_day, patterns = _short_rests(context.duties, self)
        yield from context.avoid(self.weighting, sentence, context.period.days, within_day)
        for steps in patterns:
            yield from context.pattern(self.weighting, sentence, steps)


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

    heading: ClassVar = N_("Unwanted succession")
    subject_fields: ClassVar = ("first", "then")

    rule: Literal["succession"] = "succession"
    first: Annotated[tuple[DayKind, ...], Field(min_length=1)]
    """Shifts, groups, "off" or "work"."""
    then: Annotated[tuple[DayKind, ...], Field(min_length=1)]

    def describe(self, duties: Duties) -> str:
        first, then = map(duties.describe_names, (self.first, self.then))
        return _("No %(then)s on the day after %(first)s", first=first, then=then)

    def expand(self, context: Context) -> Iterator[Pattern]:
        def sentence(found: Finding) -> str:
            first, then = map(context.duties.describe, context.duties_in(found))
            return _(
                "%(nurse)s goes from %(first)s to %(then)s, %(dates)s",
                nurse=context.name,
                first=first,
                then=then,
                dates=context.dates(found),
            )

        steps = [context.duties.named(*self.first), context.duties.named(*self.then)]
        return context.pattern(self.weighting, sentence, steps)


class DaysOffAfterNights(Rule):
    """The days off that follow the last night of a block. A unit is a missing day."""

    heading: ClassVar = N_("Rest after nights")

    rule: Literal["days_off_after_nights"] = "days_off_after_nights"
    days: Annotated[int, Field(ge=1, le=7)] = 2

    def describe(self, duties: Duties) -> str:
        return ngettext(
            "%(count)s day off after nights", "%(count)s days off after nights", self.days
        )

    def expand(self, context: Context) -> Iterator[Pattern]:
        def sentence(found: Finding) -> str:
            return ngettext(
                "%(nurse)s has %(count)s day off after nights, %(dates)s; the least is %(limit)s",
                "%(nurse)s has %(count)s days off after nights, %(dates)s; the least is %(limit)s",
                len(found.days) - 2,
                nurse=context.name,
                dates=context.dates(found),
                limit=self.days,
            )

        duties = context.duties
        for days_off in range(self.days):
            then = duties.working if days_off else duties.working - duties.nights
            steps = [duties.nights, *[duties.off] * days_off, then]
            yield from context.pattern(self.weighting, sentence, steps, units=self.days - days_off)


class UnwantedPattern(Rule):
    """Any sequence of days to avoid. A unit is one occurrence."""

    heading: ClassVar = N_("Unwanted pattern")
    subject_fields: ClassVar = ("pattern", "starting")

    rule: Literal["pattern"] = "pattern"
    pattern: Annotated[tuple[DayKind, ...], Field(min_length=1, max_length=14)]
    """For each day a shift, a group, "off" or "work", or several of these joined by |."""
    starting: tuple[Weekday, ...] = ()
    """The weekdays on which it may begin; any when omitted."""
    reason: Name | None = None
    """Added to the sentence about each occurrence."""

    def describe(self, duties: Duties) -> str:
        days = join_parts(duties.describe_names(step.split("|")) for step in self.pattern)
        if not self.starting:
            return self._with_reason(_("No run of days “%(days)s”", days=days), ": ")
        start = format_list(map(weekday_name, self.starting), "or")
        rule = _("No run of days “%(days)s” from a %(weekday)s", days=days, weekday=start)
        return self._with_reason(rule, ": ")

    def _with_reason(self, text: str, separator: str) -> str:
        if not self.reason:
            return text
        reason = translate_if_preset(self.reason) if self.name else self.reason
        return join_parts([text, reason], separator)

    def expand(self, context: Context) -> Iterator[Pattern]:
        def sentence(found: Finding) -> str:
            fact = _(
                "%(nurse)s has %(shifts)s, %(dates)s",
                nurse=context.name,
                shifts=context.shifts(found),
                dates=context.dates(found),
            )
            return self._with_reason(fact, "; ")

        period = context.period
        steps = [context.duties.named(*step.split("|")) for step in self.pattern]
        days = range(-len(steps), period.length)
        starts = [day for day in days if not self.starting or period.weekday(day) in self.starting]
        return context.pattern(self.weighting, sentence, steps, starts)


class SplitDutyGaps(Rule):
    """Waiting between the shifts of one day. A unit is a started hour."""

    heading: ClassVar = N_("Gap in a split duty")

    rule: Literal["split_duty_gaps"] = "split_duty_gaps"

    def describe(self, duties: Duties) -> str:
        return _("No gap between the shifts of one day")

    def expand(self, context: Context) -> Iterator[Cell]:
        waits = [
            sum(then.shift.opens - first.shift.closes for first, then in pairwise(duty))
            for duty in context.duties.items
        ]

        def sentence(found: Finding) -> str:
            return ngettext(
                "%(nurse)s waits %(count)s hour between shifts on %(date)s",
                "%(nurse)s waits %(count)s hours between shifts on %(date)s",
                waits[found.row[found.days[0]]] / 60,
                nurse=context.name,
                date=context.dates(found),
            )

        yield Cell(
            self.weighting, sentence, tuple(context.period.days), tuple(-(-w // 60) for w in waits)
        )
