"""Sharing out the shifts that few want. `solver.model.shares` works out each nurse's share."""

import functools
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Annotated, ClassVar, Literal, NamedTuple

from pydantic import Field

from solver.errors import InputError
from solver.i18n import N_, _, ngettext, unknown
from solver.primitives import Count, Finding, Limits, Term
from solver.rules import wording
from solver.rules.base import Rule
from solver.rules.choices import OwnChoices, chosen_duties
from solver.rules.context import Context
from solver.rules.stretches import BlockLengths, ConsecutiveShifts
from solver.rules.timeline import EachDay
from solver.rules.weekends import CompleteWeekends
from solver.ward.duties import Duties, DutySet
from solver.ward.spec import Code

BURDENS = ("nights", "weekends", "holidays")
UNPOPULAR = BURDENS[:2]
"""The burdens of which, under `own_choices`, nobody gets more than a share without choosing it."""

_OWED_FREELY = 1
"""The days of a burden that someone who chooses their shifts may owe, before they must catch up."""
_ABOVE_CEILING = 10
"""A day above a share's ceiling costs this many times the weight besides."""


class Burden(NamedTuple):
    """Work to share out: each of `days` on which a nurse has one of `duties`."""

    days: tuple[int, ...]
    duties: DutySet


class FairShare(Rule):
    """Nights, weekend days, public holidays or any shift in proportion to contract.

    Earlier rosters count too. A unit is a day above or below the share, rounded outwards.
    """

    heading: ClassVar = N_("Unfair share")
    subject_fields: ClassVar = ("of",)

    rule: Literal["fair_share"] = "fair_share"
    of: Annotated[Code, Field(json_schema_extra={"format": "burden"})]
    """What is shared: "nights", "weekends", "holidays", or a shift or a group."""
    rising: bool = False
    """Whether each further day costs more. Shares then also follow grades, skills and personal
    limits, and what is owed from earlier rosters is evened out a little at a time."""

    @property
    def is_per_period(self) -> bool:
        return True

    @property
    def key(self) -> str:
        """What its figures are carried forward under."""
        return self.of if self.of in BURDENS else f"shift:{self.of}"

    def statement(self, duties: Duties) -> str:
        return {
            "nights": _("A fair share of nights, counting earlier rosters"),
            "weekends": _("A fair share of weekend days, counting earlier rosters"),
            "holidays": _("A fair share of public holidays, counting earlier rosters"),
        }.get(self.of) or _(
            "A fair share of %(shift)s shifts, counting earlier rosters",
            shift=duties.describe_names([self.of]),
        )

    def check(self, duties: Duties) -> None:
        names = [*BURDENS, *duties.shifts, *(s.group for s in duties.shifts.values() if s.group)]
        if self.of not in names:
            raise InputError(unknown("shift", self.of, dict.fromkeys(names)))

    def burden(self, context: Context) -> Burden:
        period, duties = context.period, context.ward_duties
        if self.of == "nights":
            return Burden(tuple(period.days), duties.nights - duties.named(*duties.second_halves))
        if self.of not in BURDENS:
            return Burden(tuple(period.days), duties.named(self.of))
        return Burden(
            period.on(context.weekend if self.of == "weekends" else ["holiday"]), duties.working
        )

    def expand(self, context: Context) -> Iterator[Count]:
        if (due := context.fair_shares.get((self.key, context.nurse.id))) is None:
            return
        days, duties = self.burden(context)
        present = [day for day in days if day not in context.away]
        share = min(max(due.amount, 0), len(present))
        if self.is_dated and present:
            share *= sum(day in context.in_force for day in present) / len(present)
        share = round(share, 6)

        def sentence(found: Finding) -> str:
            worked = self._fact(context, found.amount)
            return _("%(fact)s; a fair share is %(share)s", fact=worked, share=round(share, 1))

        def far_too_many(found: Finding) -> str:
            return wording.beyond_limit(
                self._fact(context, found.amount), found.amount, None, ceiling
            )

        values = context.ward_duties.flags(duties)
        terms: Iterable[Term] = EachDay(context.period.days, values)
        if len(days) < context.period.length:
            terms = [Term((day,), values) for day in days]
        least, most = self._rounded(context, share, duties)
        limits, ceiling = Limits(least, most, rising=int(self.rising)), due.ceiling
        ceiling = ceiling if ceiling is None or most == math.ceil(share) else max(ceiling, most)
        count = functools.partial(context.count, here_only=True, prefers_automaton=self.rising)
        yield from count(self.weighting, sentence, terms, limits)
        if ceiling is not None and not self.hard:
            dear = replace(self.weighting, weight=_ABOVE_CEILING * self.weighting.weight)
            yield from count(dear, far_too_many, terms, Limits(most=ceiling))
        for rule in (
            r for r in context.rules if isinstance(r, OwnChoices) and self.of in UNPOPULAR
        ):
            chosen = chosen_duties(context)
            own = sum(bool(chosen.get(day, frozenset()) & duties) for day in days)
            yield from count(rule.above_share, sentence, terms, Limits(most=max(most, own)))
            if context.nurse.balance.over_share.get(self.key, 0) < -_OWED_FREELY:
                yield from count(rule.below_share, sentence, terms, Limits(least))

    def _rounded(self, context: Context, share: float, duties: DutySet) -> tuple[int, int]:
        """The share rounded outwards, to whole weekends or blocks where a must asks for those."""
        shortest = step = 1
        for rule in (rule for rule in context.rules if rule.hard):
            if isinstance(rule, CompleteWeekends) and self.of == "weekends":
                step = len(rule.weekend or context.weekend)
            elif isinstance(rule, ConsecutiveShifts | BlockLengths):
                if self.of in ("weekends", "holidays") or duties - context.duties.named(rule.shift):
                    continue
                if isinstance(rule, ConsecutiveShifts):
                    shortest = max(shortest, rule.least or 0)
                elif rule.lengths:
                    shortest, step = max(shortest, min(rule.lengths)), math.gcd(*rule.lengths)
        if 0 < share < shortest:
            return 0, shortest
        return step * math.floor(share / step), step * math.ceil(share / step)

    def _fact(self, context: Context, count: int) -> str:
        nurse = context.name
        if self.of == "nights":
            return ngettext(
                "%(nurse)s works %(count)s night",
                "%(nurse)s works %(count)s nights",
                count,
                nurse=nurse,
            )
        if self.of == "weekends":
            return ngettext(
                "%(nurse)s works %(count)s weekend day",
                "%(nurse)s works %(count)s weekend days",
                count,
                nurse=nurse,
            )
        if self.of == "holidays":
            return wording.works_holidays(nurse, count)
        return wording.works_shifts(nurse, count, context.duties.describe_names([self.of]))
