"""What may follow what: successions and other unwanted patterns."""

import functools
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from solver.i18n import N_, _, format_list, join_parts, ngettext, weekday_name
from solver.primitives import Cell, Finding, Pattern
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.rules.exceptions import WithExceptions
from solver.rules.preset_texts import translate_if_preset
from solver.ward.duties import Duties
from solver.ward.spec import DayKind, Name, Weekday


def _goes_from_to(context: Context, found: Finding) -> str:
    first, then = map(context.duties.describe, context.duties_in(found))
    return _(
        "%(nurse)s goes from %(first)s to %(then)s, %(dates)s",
        nurse=context.name,
        first=first,
        then=then,
        dates=context.dates(found),
    )


class Succession(WithExceptions):
    """Shifts that may not follow others on the next day. A unit is one such pair of days."""

    heading: ClassVar = N_("Unwanted succession")
    subject_fields: ClassVar = ("first", "then")

    rule: Literal["succession"] = "succession"
    first: Annotated[tuple[DayKind, ...], Field(min_length=1)]
    """What is worked on the first day: shifts, groups, "off" or "work"."""
    then: Annotated[tuple[DayKind, ...], Field(min_length=1)]

    def statement(self, duties: Duties) -> str:
        first, then = map(duties.describe_names, (self.first, self.then))
        return _("No %(then)s on the day after %(first)s", first=first, then=then)

    def expand(self, context: Context) -> Iterator[Pattern]:
        sentence = functools.partial(_goes_from_to, context)
        steps = [context.duties.named(*self.first), context.duties.named(*self.then)]
        return context.pattern(self.weighting, sentence, steps)


class DaysOffAfterNights(WithExceptions):
    """The days off that follow the last night of a block. A unit is a missing day."""

    heading: ClassVar = N_("Rest after nights")

    rule: Literal["days_off_after_nights"] = "days_off_after_nights"
    days: Annotated[int, Field(ge=1, le=7)] = 2

    def statement(self, duties: Duties) -> str:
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


class DayNightChanges(WithExceptions):
    """No change between days and nights without a day off. A unit is a change."""

    heading: ClassVar = N_("Change between days and nights")

    rule: Literal["day_night_changes"] = "day_night_changes"

    def statement(self, duties: Duties) -> str:
        return _("No change between days and nights without a day off")

    def expand(self, context: Context) -> Iterator[Pattern]:
        duties = context.duties
        nights = duties.nights | duties.named(*duties.second_halves)
        days = duties.working - nights - duties.on_call
        sentence = functools.partial(_goes_from_to, context)
        yield from context.pattern(self.weighting, sentence, [days, duties.nights])
        yield from context.pattern(self.weighting, sentence, [nights, days])


class UnwantedPattern(WithExceptions):
    """Any sequence of days to avoid. A unit is one occurrence."""

    heading: ClassVar = N_("Unwanted pattern")
    subject_fields: ClassVar = ("pattern", "starting")

    rule: Literal["pattern"] = "pattern"
    pattern: Annotated[tuple[DayKind, ...], Field(min_length=1, max_length=14)]
    """The days to avoid, each a shift, a group, "off" or "work", or several joined by |."""
    starting: tuple[Weekday, ...] = ()
    """The weekdays on which it may begin; any when omitted."""
    reason: Name | None = None
    """Words to add to the sentence about each occurrence."""

    def statement(self, duties: Duties) -> str:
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

    def statement(self, duties: Duties) -> str:
        return _("No gap between the shifts of one day")

    def expand(self, context: Context) -> Iterator[Cell]:
        waits = [
            sum(then.shift.opens - first.shift.closes for first, then in pairwise(duty))
            for duty in context.ward_duties.items
        ]

        def sentence(found: Finding) -> str:
            return ngettext(
                "%(nurse)s waits %(count)s hour between shifts on %(date)s",
                "%(nurse)s waits %(count)s hours between shifts on %(date)s",
                waits[found.row[found.days[0]]] / 60,
                nurse=context.name,
                date=context.dates(found),
            )

        yield Cell(self.weighting, sentence, tuple(context.days), tuple(-(-w // 60) for w in waits))
