"""The answer to "how many more people do I need?", as data and in words."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from solver.i18n import _, format_list, join_parts, ngettext
from solver.problem.problem import Problem, Roster
from solver.staffing.recruits import Recruit

ANY_GRADE = "any"
"""The key of `add` for a ward without grades."""


@dataclass(frozen=True)
class PeopleNeeded:
    recruits: tuple[Recruit, ...] | None
    """The fewest with whom a legal roster was found, if one was."""
    at_least: int
    """Fewer than this are proved too few."""
    reason: str
    """Why fewer are too few or, if it `is_hopeless`, what no number of people would mend."""
    is_hopeless: bool
    problem: Problem
    """The ward with the recruits."""
    roster: Roster | None
    seconds: float

    @property
    def is_proved(self) -> bool:
        return self.recruits is not None and len(self.recruits) == self.at_least

    @property
    def headline(self) -> str:
        if self.is_hopeless:
            return _("No number of people would make a legal roster possible.")
        if self.recruits == ():
            return _("The present staff are enough to fill every place without overtime.")
        if self.is_proved:
            return ngettext(
                "No legal roster without overtime exists with fewer than %(count)s more person.",
                "No legal roster without overtime exists with fewer than %(count)s more people.",
                self.at_least,
            )
        if self.recruits is None:
            return ngettext(
                "At least %(count)s more person is needed. No legal roster was found in the time.",
                "At least %(count)s more people are needed. No legal roster was found in the time.",
                self.at_least,
            )
        return _(
            "Between %(least)s and %(most)s more people are needed. The time did not suffice to "
            "prove how many.",
            least=self.at_least,
            most=len(self.recruits),
        )

    @property
    def whom(self) -> list[str]:
        """A sentence for each kind of recruit."""
        return [_whom(recruit, count) for recruit, count in Counter(self.recruits or ()).items()]

    def as_json(self) -> dict[str, Any]:
        by_grade = Counter(recruit.grade or ANY_GRADE for recruit in self.recruits or ())
        return {
            "add": None if self.recruits is None else dict(by_grade),
            "proved": self.is_proved or self.is_hopeless,
            "at_least": None if self.is_hopeless else self.at_least,
            "skills": sorted({skill for own in self.recruits or () for skill in own.skills}),
            "sentence": join_parts(filter(None, (self.headline, self.reason)), " "),
            "roster": self.roster,
            "seconds": round(self.seconds, 3),
        }


def _whom(recruit: Recruit, count: int) -> str:
    if not (needs := [*filter(None, [recruit.grade]), *recruit.skills]):
        return ngettext("Add %(count)s full-time person.", "Add %(count)s full-time people.", count)
    return ngettext(
        "Add %(count)s full-time person: %(needs)s.",
        "Add %(count)s full-time people: %(needs)s.",
        count,
        needs=format_list(needs),
    )
