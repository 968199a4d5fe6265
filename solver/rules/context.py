"""What a rule may know about one nurse, and builders that fold history into primitives."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from solver.i18n import _
from solver.primitives import (
    Cell,
    Count,
    Finding,
    Limits,
    Opening,
    Pattern,
    Sentence,
    Span,
    Term,
    Weighting,
)
from solver.ward.duties import OFF, Duties, DutySet
from solver.ward.people import Employee
from solver.ward.period import Period
from solver.ward.spec import LEAVE_WORD, Weekday

FairShares = Mapping[tuple[str, str], float]
"""For a burden and a nurse's id, how much of it falls to that nurse in this period."""


@dataclass(frozen=True)
class Context:
    weekend: tuple[Weekday, ...]
    period: Period
    duties: Duties
    nurse: Employee
    history: tuple[int, ...]
    """The duties before the period, oldest first, so that `history[-1]` is day -1."""
    paid_leave: frozenset[int]
    """The days that are paid leave if not worked."""
    away: frozenset[int]
    """The days on which being off is not a free day: all leave, and outside employment."""
    unemployed: frozenset[int]
    fair_shares: FairShares

    @property
    def name(self) -> str:
        return self.nurse.label

    @property
    def who(self) -> str:
        return self.name

    @property
    def past(self) -> tuple[int, ...]:
        return self.history

    def dates(self, finding: Finding) -> str:
        """The days of a finding in words: "6–10 Jan"."""
        return self.period.describe(finding.days)

    def shifts(self, finding: Finding) -> str:
        """The duties on the days of a finding in words: "Night, then off, then Morning"."""
        return functools.reduce(
            lambda first, then: _("%(first)s, then %(then)s", first=first, then=then),
            map(self.duties.describe, self.duties_in(finding)),
        )

    def duties_in(self, finding: Finding) -> list[int]:
        return [self.history[day] if day < 0 else finding.row[day] for day in finding.days]

    def with_history(self, cells: Sequence[str]) -> Context:
        """The same nurse with another history."""
        days = range(-len(cells), 0)
        leave = {day for day in days if cells[day] == LEAVE_WORD}
        return replace(
            self,
            history=tuple(
                OFF if day in leave else min(self.duties.matching(cells[day])) for day in days
            ),
            paid_leave=self.paid_leave.difference(days) | leave,
            away=self.away.difference(days) | leave,
        )

    def knows(self, day: int) -> bool:
        return -len(self.history) <= day < self.period.length

    def avoid(
        self, weighting: Weighting, sentence: Sentence, days: Iterable[int], duties: DutySet
    ) -> Iterator[Cell]:
        """One unit for each of these days on which she has one of these duties."""
        if duties and (span := tuple(days)):
            yield Cell(weighting, sentence, span, self.duties.flags(duties))

    def pattern(
        self,
        weighting: Weighting,
        sentence: Sentence,
        steps: Sequence[DutySet],
        starts: Iterable[int] | None = None,
        units: int = 1,
    ) -> Iterator[Pattern]:
        """Charge each match that ends within the period; it may begin in her history."""
        fitting = range(
            max(-len(self.history), 1 - len(steps)), self.period.length - len(steps) + 1
        )
        chosen = fitting if starts is None else [start for start in starts if start in fitting]
        begun = frozenset(
            -start
            for start in chosen
            if start < 0 and all(self.history[day] in steps[day - start] for day in range(start, 0))
        )
        inside = tuple(start for start in chosen if start >= 0)
        if units and all(steps) and (inside or begun):
            yield Pattern(weighting, sentence, tuple(steps), inside, units, begun)

    def count(
        self,
        weighting: Weighting,
        sentence: Sentence,
        terms: Iterable[Term],
        limits: Limits,
        carried: int = 0,
        *,
        charge_history: bool = False,
    ) -> Iterator[Count]:
        """Sum terms that may reach into her history or past the end, where nothing is counted."""
        inside, earlier = [], 0
        for days, values in terms:
            done = max(
                (values[self.history[d]] for d in days if d < 0 and self.knows(d)), default=0
            )
            earlier += done
            if not done and (span := self.inside(days)):
                inside.append(Term(span, values))
        if limits.most is not None and earlier > limits.most and not charge_history:
            limits = replace(limits, most=earlier)
        if inside or charge_history:
            yield Count(weighting, sentence, tuple(inside), limits, carried + earlier)

    def inside(self, days: Iterable[int]) -> Span:
        return tuple(day for day in days if 0 <= day < self.period.length)

    def opening(self, spans: Sequence[Span], member: DutySet, *, rests: bool) -> Opening:
        """The stretch with which these spans of her history end."""
        length = rested = 0
        for span in reversed(spans):
            if rests and span[0] in self.away and self.history[span[0]] == OFF:
                rested += 1
            elif any(self.history[day] in member for day in span):
                length += 1
            else:
                return Opening(length, rested, cut=False)
        return Opening(length, rested, cut=True)
