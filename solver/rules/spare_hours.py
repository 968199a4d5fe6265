"""Where hours go that the demand does not need.

These rules are about the whole ward, so `solver.model.staffing` states most of them.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import ClassVar, Literal

from solver.i18n import N_, _
from solver.primitives import Cell, Finding
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.rules.requests import request_days
from solver.rules.rotation import Rotation
from solver.rules.workload import ShiftCount
from solver.ward.duties import Duties, DutySet
from solver.ward.spec import OFF_WORD, WORK_WORD


class EvenCover(Rule):
    """Spare shifts go evenly to the day shifts that have demand.

    A unit is a nurse above or below the even level, and each further one counts more.
    """

    heading: ClassVar = N_("Spare shifts spread unevenly")

    rule: Literal["even_cover"] = "even_cover"
    weekdays_first: bool = False
    """Whether weekends and public holidays get only what ordinary weekdays cannot take."""

    @property
    def is_per_period(self) -> bool:
        return True

    def statement(self, duties: Duties) -> str:
        if self.weekdays_first:
            return _("Spare hours go evenly to the day shifts of ordinary weekdays first")
        return _("Spare hours go evenly to the day shifts that have demand")

    def expand(self, context: Context) -> Iterator[Cell]:
        return iter(())


class NoFiller(Rule):
    """Nobody works a night beyond its demand, or a shift without any. A unit is a shift.

    A lock, a request, a rotation or a lower limit on that shift counts as asking for it.
    """

    heading: ClassVar = N_("Shift that nobody asked for")

    rule: Literal["no_filler"] = "no_filler"

    @property
    def is_per_period(self) -> bool:
        return True

    def statement(self, duties: Duties) -> str:
        return _("No extra nights, and no shifts without demand, to fill up hours")

    def expand(self, context: Context) -> Iterator[Cell]:
        def sentence(found: Finding) -> str:
            return _(
                "%(nurse)s works %(shift)s on %(date)s, for which nobody is needed",
                nurse=context.name,
                shift=context.cell(found),
                date=context.dates(found),
            )

        if not any(context.demanded):
            return
        asked = _asked_for(context)
        days_by_filler = defaultdict(list)
        for day in context.days:
            if day not in context.locked:
                filler = context.ward_duties.working - context.demanded[day] - asked[day]
                days_by_filler[filler - context.not_running[day]].append(day)
        for filler, days in days_by_filler.items():
            yield from context.avoid(self.weighting, sentence, days, filler)


def _asked_for(context: Context) -> dict[int, DutySet]:
    """The duties that the nurse's own requests and rules call for on each day."""
    duties = context.ward_duties
    asked: dict[int, DutySet] = defaultdict(frozenset)
    for request in context.requests:
        if request.want == "on" and request.shift:
            for day in request_days(request, context.period):
                asked[day] |= duties.named(request.shift)
    for rule in context.rules:
        if isinstance(rule, ShiftCount) and rule.least and rule.shifts:
            for day in context.days:
                asked[day] |= duties.named(*rule.shifts)
        elif isinstance(rule, Rotation):
            for step, days in rule.days_by_step(context.for_rule(rule)).items():
                named = duties.named(
                    *(name for name in step.split("|") if name != WORK_WORD), OFF_WORD
                )
                for day in days:
                    asked[day] |= named
    return asked
