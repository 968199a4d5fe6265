"""Which shifts a nurse can be given at all.

The rules in `STANDING_RULES` hold for everyone. A contract lists one only to make it soft.
"""

import functools
from collections.abc import Iterator
from typing import ClassVar, Literal

from solver.i18n import N_, _, format_list
from solver.primitives import Cell, Finding, Pattern, Span
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.ward.duties import Duties, Part
from solver.ward.period import Period
from solver.ward.shift import Shift


def _skills_for(part: Part) -> tuple[str, ...]:
    return (*part.shift.skills, part.role) if part.role else part.shift.skills


def _skill_cells(
    rule: Rule, context: Context, days: Span, skills: set[str], key: str
) -> Iterator[Cell]:
    """Charge a unit for each shift that needs one of these skills. `key` is the sentence."""
    duties = context.ward_duties

    def sentence(found: Finding) -> str:
        parts = duties.items[found.row[found.days[0]]]
        needed = sorted({skill for part in parts for skill in _skills_for(part)} & skills)
        return _(
            key,
            nurse=context.name,
            shift=context.cell(found),
            date=context.dates(found),
            skills=format_list(needed),
        )

    codes = {code for code, part in duties.parts.items() if skills.intersection(_skills_for(part))}
    if codes:
        units = tuple(sum(part.code in codes for part in duty) for duty in duties.items)
        yield Cell(rule.weighting, sentence, days, units)


class RequiredSkills(Rule):
    """A nurse holds the skills that the shift and role need. A unit is a shift."""

    heading: ClassVar = N_("Missing skill")

    rule: Literal["required_skills"] = "required_skills"

    def statement(self, duties: Duties) -> str:
        return _("Only shifts and roles for which the nurse has the skills")

    def expand(self, context: Context) -> Iterator[Cell]:
        needed = {skill for part in context.duties.parts.values() for skill in _skills_for(part)}
        key = N_("%(nurse)s works %(shift)s on %(date)s without the skill %(skills)s")
        for terms, days in context.days_by_terms():
            lacking = {skill for skill in needed if not terms.holds(skill)}
            yield from _skill_cells(self, context, days, lacking, key)


class SecondarySkills(Rule):
    """A nurse works in their main skills. A unit is a shift that needs a secondary one."""

    heading: ClassVar = N_("Secondary skill used")

    rule: Literal["secondary_skills"] = "secondary_skills"

    def statement(self, duties: Duties) -> str:
        return _("No shifts that need one of the nurse's secondary skills")

    def expand(self, context: Context) -> Iterator[Cell]:
        key = N_("%(nurse)s works %(shift)s on %(date)s in the secondary skill %(skills)s")
        for terms, days in context.days_by_terms():
            secondary = set(terms.secondary_skills) - set(terms.skills)
            yield from _skill_cells(self, context, days, secondary, key)


class Employment(Rule):
    """No work before a nurse's first day or after the last. A unit is a day."""

    heading: ClassVar = N_("Outside employment")

    rule: Literal["employment"] = "employment"

    def statement(self, duties: Duties) -> str:
        return _("No work before the first or after the last day of employment")

    def expand(self, context: Context) -> Iterator[Cell]:
        def sentence(found: Finding) -> str:
            return _(
                "%(nurse)s works on %(date)s, while not employed on the ward",
                nurse=context.name,
                date=context.dates(found),
            )

        days = context.inside(sorted(context.unemployed))
        return context.avoid(self.weighting, sentence, days, context.duties.working)


class ShiftDays(Rule):
    """A shift is worked only on the days when it runs and the ward is open. A unit is a shift."""

    heading: ClassVar = N_("Shift on the wrong day")

    rule: Literal["shift_days"] = "shift_days"

    def statement(self, duties: Duties) -> str:
        return _("Each shift only on the days when it runs")

    def expand(self, context: Context) -> Iterator[Cell]:
        for shift, days in idle_days(context.period, context.ward_duties).items():

            def sentence(found: Finding, shift: str = shift) -> str:
                return _(
                    "%(nurse)s works %(shift)s on %(date)s, when it does not run",
                    nurse=context.name,
                    shift=context.duties.shifts[shift].label,
                    date=context.dates(found),
                )

            yield from context.avoid(self.weighting, sentence, days, context.duties.named(shift))


@functools.lru_cache(maxsize=8)
def idle_days(period: Period, duties: Duties) -> dict[str, list[int]]:
    """The days of the period on which each shift does not run."""
    idle = {}
    for shift in duties.shifts.values():
        running = set(period.on(shift.only_on) if shift.only_on else period.days)
        idle[shift.id] = [
            day
            for day in period.days
            if day not in running or is_cancelled(period, duties, shift, day)
        ]
    return idle


def is_cancelled(period: Period, duties: Duties, shift: Shift, day: int) -> bool:
    """Whether a closure or a holiday takes a shift out. A second half goes with its first."""
    if shift.id not in duties.second_halves:
        return period.is_cancelled(shift, day)
    firsts = (first for first in duties.shifts.values() if first.continues_as == shift.id)
    return all(period.is_cancelled(first, day - 1) for first in firsts)


class BothHalves(Rule):
    """The two halves of a shift across midnight go to one nurse. A unit is a lone half."""

    heading: ClassVar = N_("Half a shift")

    rule: Literal["both_halves"] = "both_halves"

    def statement(self, duties: Duties) -> str:
        return _("Both halves of a shift across midnight go to one nurse")

    def expand(self, context: Context) -> Iterator[Pattern]:
        duties = context.duties
        for shift in duties.shifts.values():
            if not shift.continues_as:
                continue
            halves = shift.label, duties.shifts[shift.continues_as].label

            def sentence(found: Finding, halves: tuple[str, str] = halves) -> str:
                return _(
                    "%(nurse)s works only one of %(shifts)s, %(dates)s",
                    nurse=context.name,
                    shifts=format_list(halves),
                    dates=context.dates(found),
                )

            first, second = duties.named(shift.id), duties.named(shift.continues_as)
            yield from context.pattern(self.weighting, sentence, [first, duties.all - second])
            yield from context.pattern(self.weighting, sentence, [duties.all - first, second])


STANDING_RULES = (
    RequiredSkills(hard=True),
    Employment(hard=True),
    ShiftDays(hard=True),
    BothHalves(hard=True),
)
