"""What a worked or a free weekend should look like."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, count, groupby, product
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from solver.i18n import N_, _, ngettext
from solver.primitives import AnyOf, Finding, Pattern
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.rules.exceptions import WithExceptions
from solver.ward.duties import Duties, DutySet
from solver.ward.spec import Weekend

_DAYS_AROUND = 56
"""How far from the period a weekend may lie, and still be the one beside some leave."""


class WeekendRule(Rule):
    weekend: Weekend | None = None
    """The weekend's days, where they are not the ward's."""

    def weekends(self, context: Context, since: int = 0) -> list[range]:
        return context.period.weekends(self.weekend or context.weekend, since)


def _unless_away(context: Context, day: int, duties: DutySet) -> DutySet:
    """The duties, less being off on a day of leave, which excuses the weekend that it falls in."""
    return duties - context.duties.off if day in context.away else duties


def _partly(weekend: Sequence[int]) -> Iterator[tuple[bool, ...]]:
    """Every way to pick some of a weekend's days, but not all."""
    return (picks for picks in product((True, False), repeat=len(weekend)) if len(set(picks)) == 2)


class CompleteWeekends(WeekendRule, WithExceptions):
    """A weekend is worked whole or not at all. A unit is a partly worked weekend."""

    heading: ClassVar = N_("Split weekend")

    rule: Literal["complete_weekends"] = "complete_weekends"
    count_missing_days: bool = False
    """Charge each stretch of work within a weekend the days by which it falls short, instead."""
    with_day_before: bool = False
    """A whole weekend also needs the day before it, even where that is leave."""
    with_day_after: bool = False
    """A whole weekend also needs the day after it; a day past the period counts as free."""

    def statement(self, duties: Duties) -> str:
        return _("A weekend is worked whole or not at all")

    def expand(self, context: Context) -> Iterator[Pattern]:
        def sentence(found: Finding) -> str:
            return _(
                "%(nurse)s works only part of the weekend of %(dates)s",
                nurse=context.name,
                dates=context.dates(found),
            )

        work, off = context.duties.working, context.duties.off
        for weekend in () if context.is_visitor else self.weekends(context):
            for picks in _partly(weekend):
                steps = [
                    work if worked else _unless_away(context, day, off)
                    for day, worked in zip(weekend, picks, strict=True)
                ]
                missing = sum(len(picks) - len(list(run)) for works, run in groupby(picks) if works)
                units = missing if self.count_missing_days else 1
                yield from context.pattern(self.weighting, sentence, steps, [weekend.start], units)
            for start, steps in self._without_neighbours(context, weekend):
                yield from context.pattern(self.weighting, sentence, steps, [start])

    def _without_neighbours(
        self, context: Context, weekend: range
    ) -> Iterator[tuple[int, list[DutySet]]]:
        work, off = context.duties.working, context.duties.off
        start, steps = weekend.start, [work] * len(weekend)
        if self.with_day_before and start - 1 in context.known:
            yield start - 1, [off, *steps]
            start, steps = start - 1, [work, *steps]
        if self.with_day_after:
            if weekend.stop in context.known:
                steps = [*steps, _unless_away(context, weekend.stop, off)]
            yield start, steps


class IdenticalWeekends(WeekendRule, WithExceptions):
    """The same shift throughout a weekend. A unit is a pair of its days on different shifts."""

    heading: ClassVar = N_("Different shifts in a weekend")

    rule: Literal["identical_weekends"] = "identical_weekends"
    count_missing_days: bool = False
    """Charge each shift worked the weekend's days on which it is not, days off too, instead."""

    def statement(self, duties: Duties) -> str:
        return _("The same shift throughout a weekend")

    def expand(self, context: Context) -> Iterator[Pattern]:
        def sentence(found: Finding) -> str:
            return _(
                "%(nurse)s has %(shifts)s in a weekend, %(dates)s",
                nurse=context.name,
                shifts=context.shifts(found),
                dates=context.dates(found),
            )

        duties = context.duties
        for weekend, same in product(self.weekends(context), _by_shifts(duties)):
            if self.count_missing_days:
                for picks in _partly(weekend):
                    steps = [
                        same if picked else _unless_away(context, day, duties.all - same)
                        for day, picked in zip(weekend, picks, strict=True)
                    ]
                    units = picks.count(False)
                    yield from context.pattern(
                        self.weighting, sentence, steps, [weekend.start], units
                    )
            else:
                for first, last in combinations(weekend, 2):
                    steps = [same, *[duties.all] * (last - first - 1), duties.working - same]
                    yield from context.pattern(self.weighting, sentence, steps, [first])


def _by_shifts(duties: Duties) -> list[DutySet]:
    """Working duties, grouped by the shift that they begin with."""
    groups: dict[str, set[int]] = {}
    for number in sorted(duties.working):
        groups.setdefault(duties.items[number][0].shift.id, set()).add(number)
    return [frozenset(group) for group in groups.values()]


class NoNightBeforeFreeWeekend(WeekendRule, WithExceptions):
    """A night does not run into a free weekend. A unit is a weekend."""

    heading: ClassVar = N_("Night before a free weekend")

    rule: Literal["no_night_before_free_weekend"] = "no_night_before_free_weekend"

    def statement(self, duties: Duties) -> str:
        return _("No night shift just before a free weekend")

    def expand(self, context: Context) -> Iterator[Pattern]:
        def sentence(found: Finding) -> str:
            weekend = context.period.describe(found.days[1:])
            return _(
                "%(nurse)s works a night just before the free weekend of %(dates)s",
                nurse=context.name,
                dates=weekend,
            )

        if weekends := self.weekends(context):
            steps = [context.duties.nights, *[context.duties.off] * len(weekends[0])]
            yield from context.pattern(
                self.weighting, sentence, steps, [days[0] - 1 for days in weekends]
            )


class WeekendBesideLeave(WeekendRule):
    """A week's leave has a free weekend before or after it, with no night running into that.

    A weekend between two stretches of leave is the one. A unit is a stretch of leave.
    """

    heading: ClassVar = N_("No free weekend beside leave")

    rule: Literal["weekend_beside_leave"] = "weekend_beside_leave"
    days: Annotated[int, Field(ge=1, le=28)] = 5
    """The days of leave in a row that count as a week's."""

    def statement(self, duties: Duties) -> str:
        return ngettext(
            "A free weekend beside leave of %(count)s day or more",
            "A free weekend beside leave of %(count)s days or more",
            self.days,
        )

    def expand(self, context: Context) -> Iterator[AnyOf]:
        if context.is_visitor or not context.on_holiday:
            return
        wider = replace(context.period, length=context.period.length + _DAYS_AROUND)
        weekends = wider.weekends(self.weekend or context.weekend, -_DAYS_AROUND)
        seen = set()
        for leave in _stretches(context.on_holiday):
            beside = [
                days
                for days in weekends
                if days.start <= leave.stop
                and leave.start <= days.stop
                and not (days.start in leave and days[-1] in leave)
            ]
            between = [d for d in beside if {d.start - 1, d.stop} <= context.on_holiday]
            if len(leave) >= self.days and leave.start in context.in_force:
                for choice in [[days] for days in between] or [beside]:
                    if tuple(choice) not in seen:
                        seen.add(tuple(choice))
                        yield from self._one_free(context, leave, choice)

    def _one_free(self, context: Context, leave: range, weekends: list[range]) -> Iterator[AnyOf]:
        def sentence(found: Finding) -> str:
            return _(
                "%(nurse)s works at the weekend beside the leave of %(dates)s",
                nurse=context.name,
                dates=context.period.describe(leave),
            )

        days = (day for weekend in weekends for day in weekend)
        return context.any_of(self.weighting, sentence, map(context.free_days, weekends), days)


def _stretches(days: frozenset[int]) -> Iterator[range]:
    for first in sorted(day for day in days if day - 1 not in days):
        yield range(first, next(day for day in count(first) if day not in days))
