"""A line of shifts that repeats after any number of days."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from solver.i18n import N_, _, format_date, join_parts, ngettext
from solver.primitives import Cell, Finding
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.ward.duties import Duties, DutySet
from solver.ward.spec import MAX_DAYS, OFF_WORD, DayKind

_MOST_LISTED = 14
"""The most days of a line that its sentence lists."""


class Rotation(Rule):
    """Each day follows a repeating line, unless leave or the ward rules it out. A unit is a day."""

    heading: ClassVar = N_("Off the rotation")

    rule: Literal["rotation"] = "rotation"
    pattern: Annotated[tuple[DayKind, ...], Field(min_length=2, max_length=MAX_DAYS)]
    """The line of days, each a shift, a group, "off" or "work", or several joined by |."""
    counted_from: dt.date
    """The day on which the line first begins."""
    off_on_holidays: bool = False
    """Whether public holidays are days off, whatever the line has."""

    @property
    def shift_names(self) -> set[str]:
        return {name for step in self.pattern for name in step.split("|")}

    def statement(self, duties: Duties) -> str:
        steps = [duties.describe_names(step.split("|")) for step in self.pattern[:_MOST_LISTED]]
        line = {
            "date": format_date(self.counted_from, "yMMMd"),
            "days": join_parts([*steps, *["…"] * (len(self.pattern) > _MOST_LISTED)]),
        }
        weeks, odd_days = divmod(len(self.pattern), 7)
        rule: str = ngettext(
            "A rotation of %(count)s week from %(date)s: %(days)s",
            "A rotation of %(count)s weeks from %(date)s: %(days)s",
            weeks,
            **line,
        )
        if odd_days:
            rule = ngettext(
                "A rotation of %(count)s day from %(date)s: %(days)s",
                "A rotation of %(count)s days from %(date)s: %(days)s",
                len(self.pattern),
                **line,
            )
        return _("%(rule)s; off on public holidays", rule=rule) if self.off_on_holidays else rule

    def days_by_step(self, context: Context) -> dict[str, list[int]]:
        """The days of the period on which each step of the line is due and can be worked."""
        first, days = context.period.day(self.counted_from), defaultdict(list)
        for day in context.days:
            step = self.pattern[(day - first) % len(self.pattern)]
            step = OFF_WORD if self.off_on_holidays and context.period.is_holiday(day) else step
            if day >= first and _can_be_had(context, day, context.duties.named(*step.split("|"))):
                days[step].append(day)
        return days

    def expand(self, context: Context) -> Iterator[Cell]:
        duties = context.duties
        duties.named(*self.shift_names)  # Refuses an unknown shift, whichever days are in sight.
        for step, days in self.days_by_step(context).items():

            def sentence(found: Finding, step: str = step) -> str:
                return _(
                    "%(nurse)s has %(shift)s on %(date)s; the rotation has %(due)s",
                    nurse=context.name,
                    shift=context.cell(found),
                    date=context.dates(found),
                    due=duties.describe_names(step.split("|")),
                )

            yield from context.avoid(
                self.weighting, sentence, days, duties.all - duties.named(*step.split("|"))
            )


def _can_be_had(context: Context, day: int, duties: DutySet) -> bool:
    if day in context.away or day in context.elsewhere or not context.terms_on(day).part:
        return False
    running = context.cells_for(duties) - context.not_running[day]
    return bool(running - context.duties.overnight if day + 1 in context.on_leave else running)
