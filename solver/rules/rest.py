"""Rest in hours: between shifts, and once a week. Being on call does not interrupt it."""

import functools
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, starmap
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from solver.i18n import N_, ngettext
from solver.primitives import AnyOf, Cell, Finding, Option, Pattern
from solver.rules.context import Context
from solver.rules.exceptions import WithExceptions
from solver.ward.duties import OFF, Duties, DutySet, Part
from solver.ward.period import Period
from solver.ward.shift import Shift
from solver.ward.spec import DAY_MINUTES, ShiftName


class RestBetweenShifts(WithExceptions):
    """The hours from the end of a day's work to the start of the next. A unit is a short rest."""

    heading: ClassVar = N_("Too little rest")
    subject_fields: ClassVar = ("after", "only_with_day_off")

    rule: Literal["rest_hours"] = "rest_hours"
    hours: Annotated[float, Field(ge=0, le=120)]
    after: tuple[ShiftName, ...] = ()
    """The shifts or groups after which alone the rule holds, and then within a split duty too."""
    only_with_day_off: bool = False
    """Whether the rule judges only breaks that hold a day off, as for weekly rest."""

    def statement(self, duties: Duties) -> str:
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

        within_day, patterns = _short_rests(context.duties, context.period, self)
        plain = (day for day in context.days if day not in context.joined)
        yield from context.avoid(self.weighting, sentence, plain, within_day)
        for day in context.joined:
            if (
                OFF not in (cells := context.cells_for(within_day, day))
                and day not in context.elsewhere
            ):
                yield from context.avoid(self.weighting, sentence, [day], cells)
        for steps, starts in patterns.items():
            yield from context.pattern(self.weighting, sentence, steps, starts)


Steps = tuple[DutySet, ...]


@functools.lru_cache(maxsize=32)
def _short_rests(
    duties: Duties, period: Period, rule: RestBetweenShifts
) -> tuple[DutySet, dict[Steps, list[int]]]:
    """The duties that leave too little rest, and the sequences that do with their first days."""
    minutes = round(60 * rule.hours)
    within_day, ending_at = _ends_of_work(duties, rule)
    resting = duties.off | duties.on_call

    @functools.cache
    def sequences(closes: int, rested: int) -> list[Steps]:
        return [
            (
                ending_at[closes],
                *[resting] * days_off,
                duties.overlapping(0, rested - DAY_MINUTES * (days_off + 1), on_call=False),
            )
            for days_off in range(int(rule.only_with_day_off), rested // DAY_MINUTES)
        ]

    patterns = defaultdict(list)
    for closes in ending_at:
        for day in range(-2 - minutes // DAY_MINUTES, period.length):
            midnight = day * DAY_MINUTES
            for steps in sequences(closes, period.later(midnight + closes, minutes) - midnight):
                patterns[steps].append(day)
    return within_day, patterns


def _ends_of_work(duties: Duties, rule: RestBetweenShifts) -> tuple[DutySet, dict[int, DutySet]]:
    """The duties with too short a rest within them, and the others by when their rest begins."""
    chosen = {shift.id for name in rule.after for shift in duties.shifts_in(name)}

    def is_followed_by_rest(shift: Shift) -> bool:
        return not shift.continues_as and (not chosen or shift.id in chosen)

    def is_too_close(first: Part, then: Part) -> bool:
        """Whether rest is too short. A split duty needs it only after a shift the rule names."""
        is_judged = bool(chosen) or first.is_elsewhere != then.is_elsewhere
        gap = then.shift.opens - first.shift.closes
        return is_judged and is_followed_by_rest(first.shift) and gap < round(60 * rule.hours)

    within_day = set()
    ending_at: dict[int, set[int]] = defaultdict(set)
    for number, duty in enumerate(duties.items):
        parts = [part for part in duty if not part.shift.on_call]
        if not rule.only_with_day_off and any(starmap(is_too_close, pairwise(parts))):
            within_day.add(number)
        elif (
            parts
            and not parts[-1].shift.continues_as
            and (ends := [p.shift.closes for p in parts if is_followed_by_rest(p.shift)])
        ):
            ending_at[max(ends)].add(number)
    return frozenset(within_day), {end: frozenset(found) for end, found in ending_at.items()}


class WeeklyRest(WithExceptions):
    """One long rest in each of the ward's weeks, where its middle counts. A unit is a week."""

    heading: ClassVar = N_("Weekly rest")

    rule: Literal["weekly_rest"] = "weekly_rest"
    hours: Annotated[float, Field(ge=24, le=72)]

    def statement(self, duties: Duties) -> str:
        return ngettext(
            "One rest of at least %(count)s hour in each week",
            "One rest of at least %(count)s hours in each week",
            self.hours,
        )

    def expand(self, context: Context) -> Iterator[AnyOf]:
        for week, rests in _long_rests(context.duties, context.period, round(60 * self.hours)):

            def sentence(found: Finding, week: range = week) -> str:
                return ngettext(
                    "%(nurse)s has no rest of %(count)s hour in the week of %(dates)s",
                    "%(nurse)s has no rest of %(count)s hours in the week of %(dates)s",
                    self.hours,
                    nurse=context.name,
                    dates=context.period.describe(week),
                )

            if week[-1] in context.in_force:
                yield from context.any_of(self.weighting, sentence, rests, week)


@functools.lru_cache(maxsize=32)
def _long_rests(duties: Duties, period: Period, minutes: int) -> list[tuple[range, list[Option]]]:
    """Every way to keep a rest free in each week: from a shift's end, or as early as may be."""
    ends = {part.shift.closes for duty in duties.items for part in duty if not part.shift.on_call}
    free = functools.cache(
        lambda opens, closes: duties.all - duties.overlapping(opens, closes, on_call=False)
    )

    def keeping_free(opens: int) -> Option:
        closes = period.later(opens, minutes)
        days = range(opens // DAY_MINUTES - 1, closes // DAY_MINUTES + 1)
        steps = ((day, free(opens - day * DAY_MINUTES, closes - day * DAY_MINUTES)) for day in days)
        return tuple(step for step in steps if step[1] != duties.all)

    found = []
    for week in period.weeks():
        earliest, latest = (day * DAY_MINUTES - minutes // 2 for day in (week.start, week.stop))
        times = (
            day * DAY_MINUTES + end for day in range(week.start - 4, week.stop) for end in ends
        )
        starts = sorted({earliest, *(time for time in times if earliest < time < latest)})
        found.append((week, list(map(keeping_free, starts))))
    return found
