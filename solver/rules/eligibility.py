"""Which shifts a nurse can be given at all.

The rules in `STANDING_RULES` hold for everyone. A contract lists one only to make it soft.
"""

from collections.abc import Iterator
from typing import ClassVar, Literal

from solver.i18n import listed
from solver.primitives import Cell, Finding, Pattern
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.ward.duties import Duties, Part


def _skills_for(part: Part) -> tuple[str, ...]:
    return (*part.shift.skills, part.role) if part.role else part.shift.skills


def _skill_cells(rule: Rule, context: Context, skills: set[str], phrase: str) -> Iterator[Cell]:
    """One unit for each shift that needs one of these skills."""
    duties = context.duties

    def say(found: Finding) -> str:
        parts = duties.items[found.row[found.days[0]]]
        needed = listed(sorted({skill for part in parts for skill in _skills_for(part)} & skills))
        return (
            f"{context.who} works {context.what(found)} on {context.when(found)} {phrase} {needed}"
        )

    codes = {code for code, part in duties.parts.items() if skills.intersection(_skills_for(part))}
    if codes:
        units = tuple(sum(part.code in codes for part in duty) for duty in duties.items)
        yield Cell(rule.weighting, say, tuple(context.period.days), units)


class RequiredSkills(Rule):
    """A nurse holds the skills that her shift and role need. A unit is a shift."""

    heading: ClassVar = "Missing skill"

    rule: Literal["required_skills"] = "required_skills"

    def describe(self, duties: Duties) -> str:
        return "Only shifts and roles for which the nurse has the skills"

    def expand(self, context: Context) -> Iterator[Cell]:
        needed = {skill for part in context.duties.parts.values() for skill in _skills_for(part)}
        lacking = {skill for skill in needed if not context.nurse.holds(skill)}
        return _skill_cells(self, context, lacking, "without the skill")


class SecondarySkills(Rule):
    """A nurse works in her main skills. A unit is a shift that needs a secondary one."""

    heading: ClassVar = "Secondary skill used"

    rule: Literal["secondary_skills"] = "secondary_skills"

    def describe(self, duties: Duties) -> str:
        return "No shifts that need one of the nurse's secondary skills"

    def expand(self, context: Context) -> Iterator[Cell]:
        secondary = set(context.nurse.secondary_skills) - set(context.nurse.skills)
        return _skill_cells(self, context, secondary, "in the secondary skill")


class Employment(Rule):
    """No work before a nurse's first day or after her last. A unit is a day."""

    heading: ClassVar = "Outside employment"

    rule: Literal["employment"] = "employment"

    def describe(self, duties: Duties) -> str:
        return "No work before the first or after the last day of employment"

    def expand(self, context: Context) -> Iterator[Cell]:
        def say(found: Finding) -> str:
            return f"{context.who} works on {context.when(found)}, while not employed on the ward"

        days = context.inside(sorted(context.unemployed))
        return context.avoid(self.weighting, say, days, context.duties.working)


class ShiftDays(Rule):
    """A shift is worked only on the days in its `only_on`. A unit is a shift."""

    heading: ClassVar = "Shift on the wrong day"

    rule: Literal["shift_days"] = "shift_days"

    def describe(self, duties: Duties) -> str:
        return "Each shift only on the days when it runs"

    def expand(self, context: Context) -> Iterator[Cell]:
        for shift in context.duties.shifts.values():

            def say(found: Finding, label: str = shift.label) -> str:
                return f"{context.who} works {label} on {context.when(found)}, when it does not run"

            if shift.only_on:
                closed = sorted(set(context.period.days) - set(context.period.on(shift.only_on)))
                yield from context.avoid(
                    self.weighting, say, closed, context.duties.named(shift.id)
                )


class BothHalves(Rule):
    """The two halves of a shift across midnight go to one nurse. A unit is a lone half."""

    heading: ClassVar = "Half a shift"

    rule: Literal["both_halves"] = "both_halves"

    def describe(self, duties: Duties) -> str:
        return "Both halves of a shift across midnight go to one nurse"

    def expand(self, context: Context) -> Iterator[Pattern]:
        duties = context.duties
        for shift in duties.shifts.values():
            if not shift.continues_as:
                continue
            halves = f"{shift.label} and {duties.shifts[shift.continues_as].label}"

            def say(found: Finding, halves: str = halves) -> str:
                return f"{context.who} works only one of {halves}, {context.when(found)}"

            first, second = duties.named(shift.id), duties.named(shift.continues_as)
            yield from context.pattern(self.weighting, say, [first, duties.all - second])
            yield from context.pattern(self.weighting, say, [duties.all - first, second])


STANDING_RULES = (
    RequiredSkills(hard=True),
    Employment(hard=True),
    ShiftDays(hard=True),
    BothHalves(hard=True),
)
