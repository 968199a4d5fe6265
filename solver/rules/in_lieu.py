"""Days off that are owed for working Sundays, public holidays or nights."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from solver.i18n import N_, _, ngettext
from solver.primitives import Debt, Finding, Owing
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.ward.duties import OFF, Duties, DutySet
from solver.ward.spec import MAX_DAYS, refuse

_MOST_PENDING = 5
"""The most days off for nights that can be owed at once, which keeps the search's states few."""
_MOST_DAYS_FOR_NIGHTS = 31


class DayOffInLieu(Rule):
    """Work earns a day off within so many days. A unit is a day off that is overdue.

    Leave is no such day, nor is a day that would earn one itself, or one on which a night ends.
    """

    heading: ClassVar = N_("Day off in lieu")
    subject_fields: ClassVar = ("earned_by",)

    rule: Literal["day_off_in_lieu"] = "day_off_in_lieu"
    earned_by: Literal["sundays", "holidays", "nights"]
    every: Annotated[int, Field(ge=1, le=20)] = 1
    """How many of them earn one day off. They are counted from each 1 January."""
    within_days: Annotated[int, Field(ge=2, le=56)]
    besides: Annotated[int, Field(ge=0, le=5)] = 0
    """How many days off in each week are the ordinary ones, and so repay nothing."""

    @model_validator(mode="after")
    def _has_few_pending(self) -> Self:
        most = min(_MOST_PENDING * self.every, _MOST_DAYS_FOR_NIGHTS)
        if self.earned_by == "nights" and self.within_days > most:
            refuse("within_days", _("for so few nights, this can be at most %(most)s", most=most))
        return self

    @property
    def reach(self) -> int:
        return 2 * self.within_days if self.every == 1 else MAX_DAYS + self.within_days

    def statement(self, duties: Duties) -> str:
        rule: str = ngettext(
            "A day off within %(count)s day of %(work)s",
            "A day off within %(count)s days of %(work)s",
            self.within_days,
            work=self._work(),
        )
        if not self.besides:
            return rule
        return ngettext(
            "%(rule)s, besides %(count)s day off a week",
            "%(rule)s, besides %(count)s days off a week",
            self.besides,
            rule=rule,
        )

    def _work(self) -> str:
        if self.earned_by == "sundays":
            return ngettext("working %(count)s Sunday", "working %(count)s Sundays", self.every)
        if self.earned_by == "nights":
            return ngettext("working %(count)s night", "working %(count)s nights", self.every)
        return ngettext(
            "working %(count)s public holiday", "working %(count)s public holidays", self.every
        )

    def expand(self, context: Context) -> Iterator[Debt]:
        def sentence(found: Finding) -> str:
            return _(
                "%(nurse)s earned a day off on %(earned)s, and has not had it by %(due)s",
                nurse=context.name,
                earned=context.period.date(found.days[0]),
                due=context.period.date(found.days[-1]),
            )

        if context.is_visitor:
            return
        period, before = context.period, len(context.history)
        days = range(-before, period.length)
        # History is played through a debt that begins with it, and so numbers its days from 0.
        whole = Debt(
            self.weighting,
            sentence,
            earning=tuple(self._earning(context, day) for day in days),
            every=self.every,
            within=self.within_days,
            repaying=tuple(self._repaying(context, day) for day in days),
            overnight=context.duties.overnight,
            ordinary=self.besides,
            week_starts=frozenset(
                d + before for d in days if period.weekday(d) == period.week_starts
            ),
            restarts=frozenset(d + before for d in days if period.date(d).timetuple().tm_yday == 1),
        )
        owing = Owing()
        for day in range(before):
            owing, _is_overdue = whole.after(owing, day, context.fixed[day - before])
        yield replace(
            whole,
            earning=tuple(context.cells_for(whole.earning[d + before], d) for d in period.days),
            repaying=tuple(context.cells_for(whole.repaying[d + before], d) for d in period.days),
            overnight=context.cells_for(whole.overnight),
            week_starts=frozenset(day - before for day in whole.week_starts if day >= before),
            restarts=frozenset(day - before for day in whole.restarts if day >= before),
            opening=owing._replace(deadlines=tuple(day - before for day in owing.deadlines)),
        )

    def _is_special(self, context: Context, day: int) -> bool:
        if self.earned_by == "sundays":
            return context.period.weekday(day) == "sun"
        return self.earned_by == "holidays" and context.period.is_holiday(day)

    def _earning(self, context: Context, day: int) -> DutySet:
        duties, due = context.duties, range(day + 1, day + 1 + self.within_days)
        # What leave has kept from being given at all is not held against the roster.
        if day not in context.in_force or context.away.issuperset(due):
            return frozenset()
        if self.earned_by == "nights":
            return duties.nights - duties.named(*duties.second_halves)
        return duties.working - duties.on_call if self._is_special(context, day) else frozenset()

    def _repaying(self, context: Context, day: int) -> DutySet:
        is_free_anyway = day in context.away or self._is_special(context, day)
        return frozenset() if is_free_anyway else frozenset({OFF})
