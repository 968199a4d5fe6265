"""Weekends. One counts as worked when any of its days is."""

from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, product
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from solver.i18n import N_, _, ngettext
from solver.primitives import Count, Finding, Limits, Pattern, Run, Term
from solver.rules import wording
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.rules.stretches import LimitedStretch
from solver.ward.duties import Duties, DutySet
from solver.ward.spec import Number, Weekend


class WeekendRule(Rule):
    weekend: Weekend | None = None
    """Its days, where they are not the ward's."""

    def weekends(self, context: Context, since: int = 0) -> list[range]:
        return context.period.weekends(self.weekend or context.weekend, since)


def _unless_away(context: Context, day: int, duties: DutySet) -> DutySet:
    """A day of leave excuses the weekend that it falls in."""
    return duties - context.duties.off if day in context.away else duties


def _partly(weekend: Sequence[int]) -> Iterator[tuple[bool, ...]]:
    """Every way to pick some of a weekend's days, but not all."""
    return (picks for picks in product((True, False), repeat=len(weekend)) if len(set(picks)) == 2)


class CompleteWeekends(WeekendRule):
    """A weekend is worked whole or not at all. A unit is a partly worked weekend."""

    heading: ClassVar = N_("Split weekend")

    rule: Literal["complete_weekends"] = "complete_weekends"
    count_missing_days: bool = False
    """Instead, each stretch of work within a weekend costs the days by which it falls short."""
    with_day_before: bool = False
    """A whole weekend also needs the day before it, even where that is leave."""
    with_day_after: bool = False
    """It also needs the day after it; a day past the period counts as free."""

    def describe(self, duties: Duties) -> str:
        return _("A weekend is worked whole or not at all")

    def expand(self, context: Context) -> Iterator[Pattern]:
        def sentence(found: Finding) -> str:
            return _(
                "%(nurse)s works only part of the weekend of %(dates)s",
                nurse=context.name,
                dates=context.dates(found),
            )

        work, off = context.duties.working, context.duties.off
        for weekend in self.weekends(context):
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
        if self.with_day_before and context.knows(start - 1):
            yield start - 1, [off, *steps]
            start, steps = start - 1, [work, *steps]
        if self.with_day_after:
            if context.knows(weekend.stop):
                steps = [*steps, _unless_away(context, weekend.stop, off)]
            yield start, steps


class IdenticalWeekends(WeekendRule):
    """The same shift throughout a weekend. A unit is a pair of its days on different shifts."""

    heading: ClassVar = N_("Different shifts in a weekend")

    rule: Literal["identical_weekends"] = "identical_weekends"
    count_missing_days: bool = False
    """Instead, each shift worked costs the weekend's days on which it is not, days off included."""

    def describe(self, duties: Duties) -> str:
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


class NoNightBeforeFreeWeekend(WeekendRule):
    """A night does not run into a free weekend. A unit is a weekend."""

    heading: ClassVar = N_("Night before a free weekend")

    rule: Literal["no_night_before_free_weekend"] = "no_night_before_free_weekend"

    def describe(self, duties: Duties) -> str:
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


class ConsecutiveWeekends(WeekendRule, LimitedStretch):
    """The least and most worked weekends in a row. A unit is a weekend."""

    heading: ClassVar = N_("Weekends in a row")

    rule: Literal["consecutive_weekends"] = "consecutive_weekends"

    def describe(self, duties: Duties) -> str:
        return wording.in_a_row(wording.weekend_limits(self.least, self.most))

    def fact(self, context: Context, length: int) -> str:
        return ngettext(
            "%(nurse)s works %(count)s weekend in a row",
            "%(nurse)s works %(count)s weekends in a row",
            length,
            nurse=context.name,
        )

    def expand(self, context: Context) -> Iterator[Run]:
        work = context.duties.working
        earlier, spans = [], []
        for weekend in self.weekends(context, since=-len(context.history)):
            known = tuple(day for day in weekend if day < 0 and context.knows(day))
            # A weekend across the start is history once a day of it is worked.
            if weekend[-1] < 0 or any(context.history[day] in work for day in known):
                earlier.append(known)
            else:
                spans.append(context.inside(weekend))
        opening = context.opening(earlier, work, rests=False)
        sentence = self.sentence_for(context)
        yield self.run(sentence, tuple(spans), work, self.lengths, opening)


class WeekendCount(WeekendRule):
    """The most weekends worked, in the period or in any few weeks. A unit is a weekend."""

    heading: ClassVar = N_("Too many weekends")
    subject_fields: ClassVar = ("in_weeks",)

    rule: Literal["weekend_count"] = "weekend_count"
    most: Number
    in_weeks: Annotated[int, Field(ge=2, le=8)] | None = None
    """In every so many successive weekends that end in the period; in the period when omitted."""
    every_window: bool = False
    """Charge every such window that overlaps the period in full, history included."""
    carried: Number = 0
    """Weekends already worked that count against the same limit."""

    @property
    def is_per_period(self) -> bool:
        return self.in_weeks is None

    def describe(self, duties: Duties) -> str:
        limits = wording.weekend_limits(None, self.most)
        if self.in_weeks:
            return ngettext(
                "%(limits)s in any %(count)s week",
                "%(limits)s in any %(count)s weeks",
                self.in_weeks,
                limits=limits,
            )
        return _("%(limits)s in a roster", limits=limits)

    def expand(self, context: Context) -> Iterator[Count]:
        def sentence(found: Finding) -> str:
            fact = ngettext(
                "%(nurse)s works %(count)s weekend",
                "%(nurse)s works %(count)s weekends",
                found.amount,
                nurse=context.name,
            )
            if self.in_weeks:
                fact = ngettext(
                    "%(fact)s in %(count)s week",
                    "%(fact)s in %(count)s weeks",
                    self.in_weeks,
                    fact=fact,
                )
            return wording.beyond_limit(fact, found.amount, None, self.most)

        worked = context.duties.flags(context.duties.working)
        for window in self._windows(context):
            yield from context.count(
                self.weighting,
                sentence,
                [Term(tuple(weekend), worked) for weekend in window],
                Limits(most=self.most),
                self.carried,
                charge_history=self.every_window,
            )

    def _windows(self, context: Context) -> list[list[range]]:
        if not self.in_weeks:
            return [self.weekends(context)]
        weekends = self.weekends(context, since=7 - 7 * self.in_weeks)
        firsts = len(weekends) if self.every_window else len(weekends) - self.in_weeks + 1
        return [weekends[first : first + self.in_weeks] for first in range(firsts)]


class WeekendDayOff(WeekendRule):
    """The least weekend days off in the period. A unit is a day."""

    heading: ClassVar = N_("No weekend day off")

    rule: Literal["weekend_day_off"] = "weekend_day_off"
    least: Annotated[int, Field(ge=1, le=100)] = 1

    @property
    def is_per_period(self) -> bool:
        return True

    def describe(self, duties: Duties) -> str:
        return ngettext(
            "At least %(count)s weekend day off in a roster",
            "At least %(count)s weekend days off in a roster",
            self.least,
        )

    def expand(self, context: Context) -> Iterator[Count]:
        days = context.period.on(self.weekend or context.weekend)

        def sentence(found: Finding) -> str:
            if found.amount == len(days):
                return _("%(nurse)s works every weekend day", nurse=context.name)
            return ngettext(
                "%(nurse)s has only %(count)s weekend day off; the least is %(limit)s",
                "%(nurse)s has only %(count)s weekend days off; the least is %(limit)s",
                len(days) - found.amount,
                nurse=context.name,
                limit=self.least,
            )

        worked = context.duties.flags(context.duties.working)
        limits = Limits(most=max(0, len(days) - self.least))
        return context.count(
            self.weighting, sentence, (Term((day,), worked) for day in days), limits
        )
