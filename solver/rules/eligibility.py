"""Which shifts a nurse can be given at all.

The rules in `STANDING_RULES` hold for everyone. A contract lists one only to make it soft.
"""

from collections.abc import Iterator
from typing import ClassVar, Literal

from solver.i18n import N_, _, format_list
from solver.primitives import Cell, Finding, Pattern
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.ward.duties import Duties, Part


def _skills_for(part: Part) -> tuple[str, ...]:
    return (*part.shift.skills, part.role) if part.role else part.shift.skills


def _skill_cells(rule: Rule, context: Context, skills: set[str], key: str) -> Iterator[Cell]:
    """One unit for each shift that needs one of these skills. `key` is the sentence."""
    duties = context.duties

    def sentence(found: Finding) -> str:
        parts = duties.items[found.row[found.days[0]]]
        needed = sorted({skill for part in parts for skill in _skills_for(part)} & skills)
        return _(
            key,
            nurse=context.name,
            shift=context.shifts(found),
            date=context.dates(found),
            skills=format_list(needed),
        )

    codes = {code for code, part in duties.parts.items() if skills.intersection(_skills_for(part))}
    if codes:
        units = tuple(sum(part.code in codes for part in duty) for duty in duties.items)
        yield Cell(rule.weighting, sentence, tuple(context.period.days), units)


class RequiredSkills(Rule):
    """A nurse holds the skills that the shift and role need. A unit is a shift."""

    heading: ClassVar = N_("Missing skill")

    rule: Literal["required_skills"] = "required_skills"

    def describe(self, duties: Duties) -> str:
        return _("Only shifts and roles for which the nurse has the skills")

    def expand(self, context: Context) -> Iterator[Cell]:
        needed = {skill for part in context.duties.parts.values() for skill in _skills_for(part)}
        lacking = {skill for skill in needed if not context.nurse.holds(skill)}
        return _skill_cells(
            self,
            context,
            lacking,
            N_("%(nurse)s works %(shift)s on %(date)s without the skill %(skills)s"),
        )


class SecondarySkills(Rule):
    """A nurse works in their main skills. A unit is a shift that needs a secondary one."""

    heading: ClassVar = N_("Secondary skill used")

    rule: Literal["secondary_skills"] = "secondary_skills"

    def describe(self, duties: Duties) -> str:
        return _("No shifts that need one of the nurse's secondary skills")

    def expand(self, context: Context) -> Iterator[Cell]:
        secondary = set(context.nurse.secondary_skills) - set(context.nurse.skills)
        return _skill_cells(
            self,
            context,
            secondary,
            N_("%(nurse)s works %(shift)s on %(date)s in the secondary skill %(skills)s"),
        )


class Employment(Rule):
    """No work before a nurse's first day or after the last. A unit is a day."""

    heading: ClassVar = N_("Outside employment")

    rule: Literal["employment"] = "employment"

    def describe(self, duties: Duties) -> str:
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
    """A shift is worked only on the days in its `only_on`. A unit is a shift."""

    heading: ClassVar = N_("Shift on the wrong day")

    rule: Literal["shift_days"] = "shift_days"

    def describe(self, duties: Duties) -> str:
        return _("Each shift only on the days when it runs")

    def expand(self, context: Context) -> Iterator[Cell]:
        for shift in context.duties.shifts.values():

            def sentence(found: Finding, label: str = shift.label) -> str:
                return _(
                    "%(nurse)s works %(shift)s on %(date)s, when it does not run",
                    nurse=context.name,
                    shift=label,
                    date=context.dates(found),
                )

            if shift.only_on:
                closed = sorted(set(context.period.days) - set(context.period.on(shift.only_on)))
                yield from context.avoid(
                    self.weighting, sentence, closed, context.duties.named(shift.id)
                )


class BothHalves(Rule):
    """The two halves of a shift across midnight go to one nurse. A unit is a lone half."""

    heading: ClassVar = N_("Half a shift")

    rule: Literal["both_halves"] = "both_halves"

    def describe(self, duties: Duties) -> str:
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
