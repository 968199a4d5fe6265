"""A nurse's days around and within the period, and builders that fold them into primitives.

Rules are written over all of these days, as if shifts elsewhere were duties like any other. The
builders settle whatever is fixed, and leave primitives that speak only of this roster's cells.
"""

import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from solver.primitives import (
    AnyOf,
    Cell,
    Count,
    Finding,
    Limits,
    Option,
    Pattern,
    Priority,
    Sentence,
    Span,
    Term,
    Weighting,
)
from solver.ward.duties import OFF, Duties, DutySet
from solver.ward.period import Period, common


@dataclass(frozen=True, slots=True)
class EachDay:
    """A term with the same values for each of some days: the usual count, and a quick one."""

    days: range
    values: tuple[int, ...]

    def __iter__(self) -> Iterator[Term]:
        return iter(_terms(self.days, self.values))


@functools.lru_cache(maxsize=1024)
def _terms(days: range, values: tuple[int, ...]) -> tuple[Term, ...]:
    """A term for each day, cached since a large ward would otherwise hold millions."""
    return tuple(Term((day,), values) for day in days)


@dataclass(frozen=True)
class Timeline:
    period: Period
    ward_duties: Duties
    """What a cell can hold."""
    duties: Duties
    """The ward's duties, followed by those that hold this nurse's shifts elsewhere."""
    history: tuple[int, ...]
    """The cells before the period, oldest first, so that `history[-1]` is day -1."""
    following: tuple[int, ...]
    """The published cells after the period."""
    fixed: Mapping[int, int]
    """The whole duty on each known day outside the period."""
    joined: Mapping[int, tuple[int, ...]]
    """The whole duty that each cell makes, for each day of the period with a shift elsewhere."""
    in_force: range
    """The days on which the rule that is being expanded holds."""

    @functools.cached_property
    def days(self) -> range:
        """The days of the period on which the rule holds."""
        return common(self.period.days, self.in_force)

    @functools.cached_property
    def known(self) -> range:
        return range(-len(self.history), self.period.length + len(self.following))

    def inside(self, days: Iterable[int]) -> Span:
        return tuple(day for day in days if 0 <= day < self.period.length)

    def duty_on(self, day: int, row: Sequence[int]) -> int:
        """The whole duty on any day, given the row's cells."""
        if day in self.joined:
            return self.joined[day][row[day]]
        return row[day] if day in self.period.days else self.fixed.get(day, OFF)

    def cells_for(self, duties: DutySet, day: int | None = None) -> DutySet:
        """The cells that make one of these duties: on this day, or on one without other work."""
        if day is not None and day in self.joined:
            return frozenset(cell for cell, duty in enumerate(self.joined[day]) if duty in duties)
        return duties if self.duties is self.ward_duties else duties & self.ward_duties.all

    def avoid(
        self,
        weighting: Weighting,
        sentence: Sentence,
        days: Iterable[int],
        duties: DutySet,
        priority: Priority = Priority.RULE,
    ) -> Iterator[Cell]:
        """Charge a unit for each of these days on which the cell holds one of these duties."""
        holding = self.days
        if self.cells_for(duties) and (span := tuple(day for day in days if day in holding)):
            yield Cell(weighting, sentence, span, self.ward_duties.flags(duties), priority)

    def pattern(
        self,
        weighting: Weighting,
        sentence: Sentence,
        steps: Sequence[DutySet],
        starts: Iterable[int] | None = None,
        units: int = 1,
    ) -> Iterator[Pattern]:
        """Charge each match that touches the period, and ends on a day when the rule holds."""
        if not (units and all(steps)):
            return
        size, length = len(steps), self.period.length
        ends = common(range(max(0, size - 1 - len(self.history)), length + size - 1), self.in_force)
        fitting = range(ends.start - size + 1, ends.stop - size + 1)
        chosen = fitting if starts is None else [start for start in starts if start in fitting]
        irregular = {day - back for day in (*self.joined, length) for back in range(size)}
        for start in sorted(irregular.intersection(chosen)):
            yield from self._occurrence(weighting, sentence, steps, start, units)

        cells = tuple(map(self.cells_for, steps))
        regular = [start for start in chosen if start not in irregular]
        begun = frozenset(
            -start
            for start in regular
            if start < 0
            if all(cells[-start:])
            and all(self.fixed[day] in steps[day - start] for day in range(start, 0))
        )
        inside = tuple(start for start in regular if start >= 0) if all(cells) else ()
        if inside or begun:
            yield Pattern(weighting, sentence, cells, inside, units, begun)

    def _occurrence(
        self,
        weighting: Weighting,
        sentence: Sentence,
        steps: Sequence[DutySet],
        start: int,
        units: int,
    ) -> Iterator[Pattern]:
        """A match that runs past the period, or over a shift elsewhere, as a pattern of its own."""
        days, cells = range(start, start + len(steps)), []
        for day, step in zip(days, steps, strict=True):
            if day in self.period.days:
                cells.append(self.cells_for(step, day))
            elif self.fixed.get(day) not in step:
                return
        inside = self.inside(days)
        # What is broken even by an empty row is for the other ward to mend.
        is_theirs = all(OFF in step for step in cells) and any(map(self._is_elsewhere, days))
        if is_theirs and (weighting.hard or all(day in self.joined for day in inside)):
            return

        def about_all_days(found: Finding) -> str:
            return sentence(found._replace(days=days))

        if all(cells):
            yield Pattern(weighting, about_all_days, tuple(cells), inside[:1], units)

    def _is_elsewhere(self, day: int) -> bool:
        return day in self.joined or self.fixed.get(day, OFF) not in self.ward_duties.all

    def count(
        self,
        weighting: Weighting,
        sentence: Sentence,
        terms: Iterable[Term],
        limits: Limits,
        carried: int = 0,
        *,
        charge_history: bool = False,
        here_only: bool = False,
        prefers_automaton: bool = False,
    ) -> Iterator[Count]:
        """Sum terms over any days. An excess that is settled already is not charged.

        With `here_only`, shifts elsewhere add nothing.
        """
        inside, settled = self._split(terms, here_only)
        if limits.most is not None and settled > limits.most and not charge_history:
            limits = replace(limits, most=settled)
        if inside or charge_history:
            yield Count(weighting, sentence, inside, limits, carried + settled, prefers_automaton)

    def _split(self, terms: Iterable[Term], here_only: bool) -> tuple[tuple[Term, ...], int]:
        """The terms that the cells decide, and what is added whatever the row."""
        days, is_plain = self.days, self.duties is self.ward_duties
        if is_plain and isinstance(terms, EachDay):
            holding, fixed = common(terms.days, self.in_force), self.fixed
            within = common(holding, days)
            outside = () if within == holding else (fixed[day] for day in holding if day in fixed)
            return _terms(within, terms.values), sum(max(0, terms.values[d]) for d in outside)
        inside, settled = [], 0
        for term in terms:
            if is_plain and len(term.days) == 1 and term.days[0] in days:
                inside.append(term)
            elif term.days[-1] in self.in_force:
                done, rest = self._settle(term, here_only)
                settled += done
                inside += [rest] if rest else []
        return tuple(inside), settled

    def _settle(self, term: Term, here_only: bool) -> tuple[int, Term | None]:
        """What a term adds whatever the row, and the term that is left for the cells to add."""
        done, size = 0, len(self.ward_duties)
        for day in term.days:
            if day in self.joined and not here_only:
                done = max(done, term.values_on(day)[self.joined[day][OFF]])
            elif day in self.fixed:
                duty = self.cell_outside(day) if here_only else self.fixed[day]
                done = max(done, term.values_on(day)[duty])
        days = self.inside(term.days)
        if len(term.days) == 1 and days and days[0] in self.joined and not here_only:
            return done, Term(
                days, tuple(max(0, term.values[d] - done) for d in self.joined[days[0]])
            )
        if done or not days:
            return done, None
        first, last = (term.values_on(day)[:size] for day in (days[0], days[-1]))
        return 0, Term(days, last, first if first != last else None)

    def cell_outside(self, day: int) -> int:
        """The ward's own cell on a day before or after the period; off where it is not known."""
        if day not in self.known:
            return OFF
        return self.history[day] if day < 0 else self.following[day - self.period.length]

    def free_days(self, days: range) -> Option:
        """The option of being off on these days, and of having no night that runs into them."""
        duties = self.duties
        return (days.start - 1, duties.all - duties.overnight), *((day, duties.off) for day in days)

    def any_of(
        self,
        weighting: Weighting,
        sentence: Sentence,
        options: Iterable[Option],
        days: Iterable[int],
    ) -> Iterator[AnyOf]:
        """Charge a unit unless an option is met. Unknown days may meet it; so must an empty row."""
        possible: dict[Option, None] = {}
        is_plain, length = self.duties is self.ward_duties, self.period.length
        for option in options:
            if is_plain and option and option[0][0] >= 0 and option[-1][0] < length:
                cells = option
            elif any(day in self.fixed and self.fixed[day] not in duties for day, duties in option):
                continue
            else:
                cells = tuple(
                    (day, self.cells_for(duties, day))
                    for day, duties in option
                    if 0 <= day < length
                )
            if not cells:
                return
            if all(OFF in duties for _day, duties in cells):
                possible[cells] = None
        if possible:
            yield AnyOf(weighting, sentence, tuple(possible), self.inside(days))
