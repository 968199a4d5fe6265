"""What a rule may know about one nurse."""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from solver.i18n import _
from solver.primitives import Finding
from solver.rules.timeline import Timeline
from solver.ward.duties import OFF, DutySet
from solver.ward.people import Employee, Request, Terms
from solver.ward.period import ALWAYS
from solver.ward.spec import LEAVE_WORD, Weekday

if TYPE_CHECKING:
    from solver.rules.base import Rule


class Share(NamedTuple):
    """How much of a burden falls to a nurse in this period."""

    amount: float
    ceiling: int | None = None
    """The most for one roster, whatever is owed."""


FairShares = Mapping[tuple[str, str], Share]
"""Shares by a burden's key and a nurse's id."""


@functools.lru_cache(maxsize=1024)
def _exactly(share: float, part: float) -> Fraction:
    """The exact product of the decimals as written, so that 0.6 of 5 is not just under 3."""
    return Fraction(str(share)) * Fraction(str(part))


@dataclass(frozen=True)
class Context(Timeline):
    weekend: tuple[Weekday, ...]
    nurse: Employee
    rules: tuple[Rule, ...]
    requests: tuple[Request, ...]
    locked: frozenset[int]
    kept: Mapping[int, int]
    """The duty on each day that is locked, or that stays as it is for another reason."""
    on_leave: frozenset[int]
    """The whole days of leave, paid or not."""
    on_holiday: frozenset[int]
    """The whole days of paid leave that was planned, unlike sickness."""
    paid_leave: frozenset[int]
    """The whole days that are paid leave if not worked."""
    paid_requests: frozenset[int]
    """The days of `paid_leave` that are only asked for."""
    leave_worth: Mapping[int, int]
    """The seconds that a day's leave counts for, where the leave or the contract says."""
    unemployed: frozenset[int]
    away: frozenset[int]
    """The days on which being off is no free day: leave, outside employment, and unknown ones."""
    elsewhere: frozenset[int]
    """The days of the period that another ward has."""
    not_running: Sequence[DutySet]
    """The duties that hold a shift which does not run, for each day of the period."""
    demanded: Sequence[DutySet]
    """The duties for all of whose shifts somebody is wanted, for each day of the period."""
    fair_shares: FairShares

    @property
    def name(self) -> str:
        return self.nurse.label

    @functools.cached_property
    def not_due(self) -> frozenset[int]:
        """The days on which no work falls due: those outside employment, and unknown ones."""
        return self.unemployed | self.period.unknown

    def dates(self, finding: Finding) -> str:
        """The days of a finding in words: "6–10 Jan"."""
        return self.period.describe(finding.days)

    def shifts(self, finding: Finding) -> str:
        """The duties on the days of a finding in words: "Night, then off, then Morning"."""
        return functools.reduce(
            lambda first, then: _("%(first)s, then %(then)s", first=first, then=then),
            map(self.duties.describe, self.duties_in(finding)),
        )

    def cell(self, finding: Finding) -> str:
        """What this ward's cell holds on the first day of a finding, in words."""
        return self.duties.describe(finding.row[finding.days[0]])

    def duties_in(self, finding: Finding) -> list[int]:
        return [self.duty_on(day, finding.row) for day in finding.days]

    def terms_on(self, day: int) -> Terms:
        return self.nurse.terms_on(self.period.date(day)) if self.nurse.changes else self._terms

    @functools.cached_property
    def _terms(self) -> Terms:
        return self.nurse.terms_on(self.period.start)

    def days_by_terms(self) -> list[tuple[Terms, tuple[int, ...]]]:
        """The days on which the rule holds, in stretches that have the same terms."""
        if not self.nurse.changes:
            return [(self._terms, tuple(self.days))]
        return [(terms, tuple(days)) for terms, days in groupby(self.days, self.terms_on)]

    def weigh(self, days: Collection[int], *, by_share: bool, by_part: bool) -> Fraction:
        """The number of these days, each scaled by its share of full time and its part here."""

        def scale(terms: Terms) -> Fraction:
            return _exactly(terms.share if by_share else 1, terms.part if by_part else 1)

        if not self.nurse.changes:
            return scale(self._terms) * len(days)
        counts = Counter(map(self.terms_on, days))
        return sum((scale(terms) * count for terms, count in counts.items()), Fraction())

    @functools.cached_property
    def is_shared(self) -> bool:
        """Whether some of the nurse's work falls on other wards."""
        return any(terms.part < 1 for terms, _days in self.for_whole_period().days_by_terms())

    @functools.cached_property
    def is_visitor(self) -> bool:
        """Whether none of the nurse's work falls here, as on a loan or a bank shift."""
        return not any(terms.part for terms, _days in self.for_whole_period().days_by_terms())

    @functools.cached_property
    def is_supernumerary(self) -> bool:
        """Whether the nurse counts towards cover on none of the period's days."""
        return all(terms.supernumerary for terms, _days in self.for_whole_period().days_by_terms())

    def for_rule(self, rule: Rule) -> Context:
        """The same nurse as this rule sees things: within its dates, and with its own history."""
        context = self if rule.history is None else self._with_history(rule.history)
        if not rule.is_dated:
            return context.for_whole_period()
        return replace(context, in_force=self.period.between(rule.first_day, rule.last_day))

    def for_whole_period(self) -> Context:
        return self if self.in_force == ALWAYS else replace(self, in_force=ALWAYS)

    def _with_history(self, cells: Sequence[str]) -> Context:
        days = range(-len(cells), 0)
        leave = {day for day in days if cells[day] == LEAVE_WORD}
        history = tuple(
            OFF if day in leave else min(self.ward_duties.matching(cells[day])) for day in days
        )
        later = {day: duty for day, duty in self.fixed.items() if day >= 0}
        return replace(
            self,
            history=history,
            fixed=dict(zip(days, history, strict=True)) | later,
            paid_leave=self.paid_leave.difference(days) | leave,
            away=self.away.difference(days) | leave,
        )
