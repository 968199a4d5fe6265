"""Keeping the shifts that nurses have chosen for themselves."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, Literal

from solver.i18n import N_, _, ngettext
from solver.primitives import Cell, Count, Finding, Limits, Term, Weighting
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.ward.duties import Duties, DutySet
from solver.ward.spec import MAX_WEIGHT

CHOICES = "choices"
"""The key of changed cells in what is carried forward."""

_RISES_IN_A_WEIGHT = 4
_RISES_FOR_A_CREDIT = 2
_MOST_HEAD_START = 28
_RISES_FOR_A_LOSS = 2
_FIRM, _ABOVE_SHARE, _BELOW_SHARE, _AN_HOUR_OUT = 100, 50, 4, 2
"""These prices are so many times the weight."""


def chosen_duties(context: Context) -> dict[int, DutySet]:
    """The duties that keep each day's choice. A day that is spent away is nobody's to give."""
    return {
        day: context.ward_duties.matching(cell)
        for day, cell in enumerate(context.nurse.chosen)
        if cell is not None and day not in context.away and day not in context.elsewhere
    }


class OwnChoices(Rule):
    """A nurse's `chosen` cells are kept. A unit is a changed cell.

    Each further change to one row costs a quarter of the weight more. Every change costs half the
    weight more for each credit, and for each cell lately lost above the ward's mean. A `firm` day
    costs a hundred times the weight besides.
    """

    heading: ClassVar = N_("Choices changed")

    rule: Literal["own_choices"] = "own_choices"

    @property
    def is_per_period(self) -> bool:
        return True

    @property
    def above_share(self) -> Weighting:
        """The price of each unpopular shift above a fair share that its nurse has not chosen."""
        return self._priced(_ABOVE_SHARE, "unchosen_share", N_("Above a fair share, unchosen"))

    @property
    def below_share(self) -> Weighting:
        """The price of each unpopular shift by which someone who owes some stays below a share."""
        return self._priced(_BELOW_SHARE, "owed_share", N_("Below a fair share again"))

    @property
    def far_from_hours(self) -> Weighting:
        """The price of each hour by which a chosen row leaves its balance more than a shift out."""
        return self._priced(_AN_HOUR_OUT, "chosen_hours", N_("Chosen hours far from contract"))

    def _priced(self, times: int, key: str, heading: str) -> Weighting:
        return Weighting(False, min(times * (self.weight or 0), MAX_WEIGHT), key, heading, self)

    def statement(self, duties: Duties) -> str:
        return _("Nurses keep the shifts that they chose, and any changes are shared evenly")

    def expand(self, context: Context) -> Iterator[Cell | Count]:
        duties, nurse, weight = context.ward_duties, context.nurse, self.weight or 0
        changed = {day: duties.all - kept for day, kept in chosen_duties(context).items()}
        rise = max(weight // _RISES_IN_A_WEIGHT, 1) * bool(weight)
        lost = max(nurse.balance.over_share.get(CHOICES, 0), 0)
        head_start = min(
            _RISES_FOR_A_LOSS * lost + _RISES_FOR_A_CREDIT * nurse.choice_credit, _MOST_HEAD_START
        )

        def sentence(found: Finding) -> str:
            day = found.days[0]
            facts = {"nurse": context.name, "date": context.dates(found)}
            if not nurse.chosen[day]:
                return _("%(nurse)s chose to be off on %(date)s", **facts)
            shift = duties.describe_names(duties.duty(min(duties.all - changed[day])).shifts)
            return _("%(nurse)s chose %(shift)s on %(date)s", shift=shift, **facts)

        def several(found: Finding) -> str:
            return ngettext(
                "%(nurse)s has %(count)s chosen day changed",
                "%(nurse)s has %(count)s chosen days changed",
                found.amount,
                nurse=context.name,
            )

        usual = replace(self.weighting, weight=weight + round(head_start * rise))
        firm = replace(
            usual,
            weight=usual.weight + min(_FIRM * weight, MAX_WEIGHT),
            heading=N_("Firm days changed"),
            is_typed=False,
        )
        for day, others in changed.items():
            is_firm = context.period.date(day) in nurse.firm
            yield from context.avoid(firm if is_firm else usual, sentence, [day], others)
        if len(changed) > 1 and not self.hard:
            terms = [Term((day,), duties.flags(others)) for day, others in changed.items()]
            rising, limits = replace(self.weighting, weight=rise), Limits(most=1, rising=1)
            yield from context.count(rising, several, terms, limits, here_only=True)
