"""Sharing out the shifts that few want."""

import math
from collections.abc import Iterator
from typing import ClassVar, Literal

from solver.i18n import N_, _, ngettext
from solver.primitives import Count, Finding, Limits, Term
from solver.rules.base import Rule
from solver.rules.context import Context, FairShares
from solver.ward.duties import Duties

Burden = Literal["nights", "weekends", "holidays"]


class FairShare(Rule):
    """Nights, weekend days or public holidays in proportion to contract, counting earlier rosters.

    A unit is a day above or below the share, rounded outwards.
    """

    heading: ClassVar = N_("Unfair share")
    subject_fields: ClassVar = ("of",)

    rule: Literal["fair_share"] = "fair_share"
    of: Burden

    @property
    def is_per_period(self) -> bool:
        return True

    def describe(self, duties: Duties) -> str:
        return {
            "nights": _("A fair share of nights, counting earlier rosters"),
            "weekends": _("A fair share of weekend days, counting earlier rosters"),
            "holidays": _("A fair share of public holidays, counting earlier rosters"),
        }[self.of]

    def cells(self, context: Context) -> tuple[tuple[int, ...], frozenset[int]]:
        """The days and the duties that make up the burden."""
        period, duties = context.period, context.duties
        if self.of == "nights":
            halves = duties.named(*duties.second_halves)
            return tuple(period.days), duties.nights - halves
        days = period.on(context.weekend if self.of == "weekends" else ["holiday"])
        return days, duties.working

    def expand(self, context: Context) -> Iterator[Count]:
        days, duties = self.cells(context)
        possible = sum(day not in context.away for day in days)
        share = round(min(max(context.fair_shares[self.of, context.nurse.id], 0), possible), 6)

        def sentence(found: Finding) -> str:
            worked = self._worked(context.name, found.amount)
            return _("%(fact)s; a fair share is %(share)s", fact=worked, share=round(share, 1))

        terms = (Term((day,), context.duties.flags(duties)) for day in days)
        return context.count(
            self.weighting, sentence, terms, Limits(math.floor(share), math.ceil(share))
        )

    def _worked(self, nurse: str, count: int) -> str:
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
        return ngettext(
            "%(nurse)s works %(count)s public holiday",
            "%(nurse)s works %(count)s public holidays",
            count,
            nurse=nurse,
        )


def share_out(rule: FairShare, sharers: list[Context], needed: int) -> FairShares:
    """Divide the `needed` days so that totals, with earlier ones, follow the contracts."""
    days, _ = rule.cells(sharers[0])
    shares = [context.nurse.share for context in sharers]
    earlier = [getattr(context.nurse.balance, rule.of) for context in sharers]
    present = [c.nurse.share * sum(day not in c.away for day in days) for c in sharers]
    earlier_per_share, needed_per_day = sum(earlier) / sum(shares), needed / (sum(present) or 1)
    return {
        (rule.of, context.nurse.id): here * needed_per_day + share * earlier_per_share - done
        for context, share, done, here in zip(sharers, shares, earlier, present, strict=True)
    }
