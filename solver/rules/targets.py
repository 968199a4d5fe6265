"""The shifts or hours that a nurse's contract aims for."""

import datetime as dt
import functools
import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from solver.i18n import N_, _, format_list, join_parts, ngettext, weekday_name
from solver.primitives import Count, Finding, Limits, Term, Weighting
from solver.rules import wording
from solver.rules.choices import OwnChoices, chosen_duties
from solver.rules.context import Context
from solver.rules.timeline import EachDay
from solver.rules.workload import (
    Workload,
    leave_credits,
    shifts_in_duties,
    usual_shift_seconds,
    with_credit,
)
from solver.ward.duties import OFF, Duties
from solver.ward.spec import HOUR, WEEKDAYS, Hours, Number, Weekday, seconds

Percent = Annotated[float, Field(ge=0, le=300)]

_BALANCE_STEP_DAYS = 14
_ORDINARY_BREAK = 3
"""So many days off in a row put nobody behind, however many days a week they work."""


class TargetShifts(Workload):
    """The number of shifts to aim for. Any other number is one unit."""

    heading: ClassVar = N_("Shifts differ from target")

    rule: Literal["target_shifts"] = "target_shifts"
    shifts: Number

    def statement(self, duties: Duties) -> str:
        return self.for_its_days(wording.shift_limits(self.shifts, self.shifts))

    def target(self, context: Context) -> int:
        days, length = context.for_rule(self).days, usual_shift_seconds(context.duties)
        return math.floor(
            self.scaled(context, days, self.shifts, length, by_part=True) + Fraction(1, 2)
        )

    def expand(self, context: Context) -> Iterator[Count]:
        if context.is_visitor:
            return
        target = self.target(context)

        def sentence(found: Finding) -> str:
            fact = wording.works_shifts(context.name, found.amount)
            return _("%(fact)s; the target is %(target)s", fact=fact, target=target)

        values = shifts_in_duties(context.duties, ())
        terms = EachDay(context.days, values)
        limits = Limits(target, target, once=True)
        yield from context.count(
            self.weighting, sentence, terms, limits, here_only=context.is_shared
        )


class TargetHours(Workload):
    """The contract's hours, less the balance carried in. A unit is a started hour off target.

    Dated rules on one subject make one target, at the price of the last of them.
    """

    heading: ClassVar = N_("Hours differ from contract")

    rule: Literal["target_hours"] = "target_hours"
    hours: Hours
    tolerance: Hours = 0
    """Hours either side of the target that are free."""
    rising: bool = False
    """Whether each further shift's worth of hours off target costs more, to spread them evenly."""
    most_overtime: Hours | None = None
    """The most hours above the target that may be planned in a roster. It is a must."""
    working_days: tuple[Weekday, ...] = ()
    """The weekdays on which hours fall due, less public holidays; evenly when omitted."""
    leave_day_hours: Annotated[float, Field(gt=0, le=24)] | None = None
    """What a day of leave is worth at full time, up to a week's hours in any seven days."""
    balance_step: Hours | None = None
    """The most hours of balance that are worked off in 14 days; all when omitted."""
    holiday_credit: Percent = 0
    """Per cent of its hours that a shift which starts on a public holiday earns on top."""
    sunday_credit: Percent = 0
    night_credit: Percent = 0

    @property
    def has_a_must(self) -> bool:
        return self.hard or self.most_overtime is not None

    @property
    def _earns_extra(self) -> bool:
        return bool(self.holiday_credit or self.sunday_credit or self.night_credit)

    def due_on(self, date: dt.date, is_holiday: bool, roster_days: int | None = None) -> float:
        """The hours that fall due on a day at full time.

        A rule without `for_days` states its hours for a roster, and needs that roster's length.
        """
        stated = self.for_days or roster_days
        if not stated:
            raise ValueError("hours that are stated for a roster need roster_days")
        if not self.working_days:
            return self.hours / stated
        if is_holiday or WEEKDAYS[date.weekday()] not in self.working_days:
            return 0.0
        return 7 * self.hours / stated / len(set(self.working_days))

    def extra_credit(self, hours: float, date: dt.date, is_holiday: bool, is_night: bool) -> float:
        """The hours that a shift which starts on this date earns on top. The credits add up."""
        is_sunday = WEEKDAYS[date.weekday()] == "sun"
        percent = (
            self.holiday_credit * is_holiday
            + self.sunday_credit * is_sunday
            + self.night_credit * is_night
        )
        return hours * percent / 100

    def statement(self, duties: Duties) -> str:
        parts = [self.for_its_days(ngettext("%(count)s hour", "%(count)s hours", self.hours))]
        if self.tolerance:
            parts = [
                _("%(hours)s, give or take %(tolerance)s", hours=parts[0], tolerance=self.tolerance)
            ]
        if self.working_days:
            days = format_list(map(weekday_name, self.working_days))
            parts.append(_("due on %(weekdays)s, less public holidays", weekdays=days))
        if self.most_overtime is not None:
            parts.append(
                ngettext(
                    "at most %(count)s hour of overtime in a roster",
                    "at most %(count)s hours of overtime in a roster",
                    self.most_overtime,
                )
            )
        if self.holiday_credit:
            parts.append(_("public holidays earn %(percent)s%% more", percent=self.holiday_credit))
        if self.sunday_credit:
            parts.append(_("Sundays earn %(percent)s%% more", percent=self.sunday_credit))
        if self.night_credit:
            parts.append(_("nights earn %(percent)s%% more", percent=self.night_credit))
        return join_parts(parts, "; ")

    def target(self, context: Context, row: Sequence[int] | None = None) -> int:
        """The target in seconds, with requests for paid leave granted unless `row` works then."""
        refused = [
            day
            for day in context.paid_requests
            if row and day in context.period.days and row[day] != OFF
        ]
        return self._target(context, refused) - self.deferred(context, context.kept)

    def deferred(self, context: Context, kept: Mapping[int, int]) -> int:
        """The seconds of the target that are left to later rosters, given the duties on some days.

        Whoever is behind after a long stretch of such days catches up only by `balance_step`.
        """
        if self.balance_step is None or not kept:
            return 0
        rules, long = self._rules_by_day(context), self._long_stretches(context, kept)
        if not (rules and long):
            return 0
        free = [day for day in rules if day not in long]
        due = math.fsum(rules[day]._due(context, day, False) for day in free)
        worked = sum(rules[day]._credited(context, day)[kept[day]] for day in long if day in rules)
        days = min(context.period.length, max(len(free), _BALANCE_STEP_DAYS))
        reach = worked + seconds(max(due, 0) + self.balance_step * days / _BALANCE_STEP_DAYS)
        return max(0, self._target(context, ()) - reach) if free else 0

    def _long_stretches(self, context: Context, days: Collection[int]) -> set[int]:
        """Those of the days that lie in a stretch which is longer than a week's days off."""
        weekly = seconds(7 * self.hours / (self.for_days or context.period.length))
        shifts = weekly * context.terms_on(0).share / (usual_shift_seconds(context.duties) or 1)
        ordinary = max(_ORDINARY_BREAK, math.ceil(7 - shifts))
        runs = groupby(context.period.days, days.__contains__)
        stretches = (list(run) for is_kept, run in runs if is_kept)
        return {day for stretch in stretches if len(stretch) > ordinary for day in stretch}

    def expand(self, context: Context) -> Iterator[Count]:
        rules = self._rules_by_day(context)
        if context.is_visitor or not rules or rules[max(rules)] is not self:
            return
        context = context.for_whole_period()
        credits = leave_credits(
            context.paid_requests.intersection(rules), functools.partial(self._target, context)
        )
        target, slack = self._target(context, credits), seconds(self.tolerance)
        later = self.deferred(context, context.kept)
        terms: Iterable[Term] = EachDay(context.period.days, context.duties.seconds)
        if credits or self.is_dated or self._earns_extra:
            terms = [
                Term((day,), with_credit(rule._credited(context, day), credits.get(day, 0)))
                for day, rule in rules.items()
            ]

        def sentence(found: Finding) -> str:
            granted = sum(credit for day, credit in credits.items() if found.row[day] == OFF)
            fact = wording.works_hours(context.name, (found.amount - granted) / HOUR)
            aim = (target - later - granted) / HOUR
            return _("%(fact)s; the target is %(target)s", fact=fact, target=aim)

        def too_much_overtime(found: Finding) -> str:
            fact = ngettext(
                "%(nurse)s works %(count)s hour of overtime",
                "%(nurse)s works %(count)s hours of overtime",
                (found.amount - target) / HOUR,
                nurse=context.name,
            )
            return _("%(fact)s; the limit is %(limit)s", fact=fact, limit=self.most_overtime)

        here_only = context.is_shared or context.nurse.due_hours is not None
        step = max(1, usual_shift_seconds(context.duties) // HOUR) if self.rising else 0
        limits = Limits(target - later - slack, target - later + slack, HOUR, rising=step)
        yield from context.count(self.weighting, sentence, terms, limits, here_only=here_only)
        for choices in (
            r for r in context.rules if isinstance(r, OwnChoices) and chosen_duties(context)
        ):
            under, over = self._leeway(context)
            limits = Limits(target - later - under, target - later + over, HOUR)
            yield from context.count(
                choices.far_from_hours, sentence, terms, limits, here_only=here_only
            )
        if self.most_overtime is not None:
            must = Weighting(True, 0, "overtime", N_("Too much overtime"), self)
            limits = Limits(most=target + seconds(self.most_overtime), unit=HOUR)
            yield from context.count(must, too_much_overtime, terms, limits, here_only=here_only)

    def _leeway(self, context: Context) -> tuple[int, int]:
        """The seconds below and above the target that leave the balance within a shift of even."""
        balance = context.nurse.balance.hours
        left = seconds(balance - self._worked_off(context))
        shift, slack = usual_shift_seconds(context.duties), seconds(self.tolerance)
        return max(shift + min(left, 0), slack), max(shift - max(left, 0), slack)

    def _worked_off(self, context: Context) -> float:
        """The hours of the balance that this roster is to even out."""
        balance = context.nurse.balance.hours
        if self.balance_step is None:
            return balance
        step = self.balance_step * context.period.length / _BALANCE_STEP_DAYS
        return max(-step, min(balance, step))

    def _rules_by_day(self, context: Context) -> dict[int, "TargetHours"]:
        """The rule that holds on each day of the target to which this one belongs."""
        period = context.period
        if not self.is_dated:
            return dict.fromkeys(period.days, self)
        series = [
            rule
            for rule in context.rules
            if isinstance(rule, TargetHours)
            and rule.is_dated
            and (rule.subject, rule.in_addition) == (self.subject, self.in_addition)
        ]
        return {
            day: rule for day in period.days for rule in series if rule.in_force(period.date(day))
        }

    def _target(self, context: Context, refused: Collection[int]) -> int:
        rules, nurse = self._rules_by_day(context), context.nurse
        due = nurse.due_hours
        if due is None:
            due = math.fsum(rule._due(context, day, day in refused) for day, rule in rules.items())
        last = rules[max(rules)] if rules else self
        if last.balance_step is not None and context.away.difference(refused).issuperset(rules):
            return 0
        return max(0, seconds(due) - seconds(last._worked_off(context)))

    def _due(self, context: Context, day: int, is_refused: bool) -> float:
        """The hours that fall due here on a day, less what its leave is worth."""
        period, terms = context.period, context.terms_on(day)
        date = period.date(day)
        hours = self.due_on(date, date in period.holiday_dates, period.length) * terms.part
        if day in period.unknown:
            return 0
        if not self.pro_rata:
            return hours
        if day in context.unemployed:
            return 0
        if day in context.leave_worth and not is_refused:
            return hours * terms.share - context.leave_worth[day] * terms.part / HOUR
        return 0 if day in context.paid_leave and not is_refused else hours * terms.share

    def _credited(self, context: Context, day: int) -> tuple[int, ...]:
        """The seconds that each duty is worth on a day."""
        duties = context.duties
        if not self._earns_extra:
            return duties.seconds
        date, is_holiday = context.period.date(day), context.period.is_holiday(day)
        return tuple(
            paid
            + sum(
                seconds(
                    self.extra_credit(
                        part.shift.paid_seconds / HOUR, date, is_holiday, part.shift.is_night
                    )
                )
                for part in duty
            )
            for paid, duty in zip(duties.seconds, duties.items, strict=True)
        )
