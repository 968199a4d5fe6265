"""The figures on a line of demand, and the stored rows that they stand for.

A line counts each person once: 4 registered and 3 assistants. Stored demand counts a grade and all
above it: at least 4 registered or above, and at least 7 in all.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from roster_app.forms.demand import LEVELS
from roster_app.i18n import _
from roster_app.models import Demand, Grade, Skill
from roster_app.models.demand import team_label
from roster_app.models.wards import SENIOR
from solver.i18n import N_

Levels = dict[str, int | None]
"""A team's numbers of people, by the names in `LEVELS`."""

_OF_TEAM = {
    "minimum": N_("Of whom %(team)s"),
    "preferred": N_("Of whom %(team)s: preferably"),
    "maximum": N_("Of whom %(team)s: at most"),
}
_OF_ROLE = {
    "minimum": N_("As %(team)s"),
    "preferred": N_("As %(team)s: preferably"),
    "maximum": N_("As %(team)s: at most"),
}


@dataclass(frozen=True)
class Team:
    """Who counts for a row of demand."""

    key: str = "all"
    skill: Skill | None = field(default=None, compare=False)
    as_role: bool = field(default=False, compare=False)
    grade: Grade | None = field(default=None, compare=False)

    @classmethod
    def of(cls, skill: Skill | None, as_role: bool = False, grade: Grade | None = None) -> "Team":
        who = (skill.pk or "new") if skill else "all"
        return cls(f"{who}{'r' * as_role}{f'g{grade.pk}' if grade else ''}", skill, as_role, grade)


EVERYONE = Team()


class Column(NamedTuple):
    team: Team
    level: str

    @property
    def key(self) -> str:
        return f"{self.team.key}-{self.level}"


Figures = dict[Column, int | None]


def levels_by_team(rows: Iterable[Demand]) -> dict[Team, Levels]:
    return {
        Team.of(row.skill, row.as_role, row.grade): {name: getattr(row, name) for name in LEVELS}
        for row in rows
    }


class Columns:
    """The columns of a line. `by_grade` add up to its people; `others` are among or limit them."""

    def __init__(
        self,
        stored: Sequence[Demand],
        grades: Sequence[Grade],
        in_charge: Skill,
        skills: Sequence[Skill],
    ) -> None:
        """Choose the columns. `grades` are those of the ward's people, highest first."""
        self.in_charge = Team.of(in_charge, as_role=True)
        used = {
            Column(team, level)
            for row in stored
            for team, levels in levels_by_team([row]).items()
            for level, number in levels.items()
            if number is not None and not self._is_implied(team, level, levels)
        }
        senior = [Column(Team.of(skill), "minimum") for skill in skills if skill.name == SENIOR]
        self._senior = senior
        asked = {row.grade for row in stored if row.grade and not row.skill}
        # Where demand asks for seniors by their skill, a column for their grade would say the same.
        offered = {g for g in grades[:-1] if not (g.is_senior and used & set(senior))}
        self._is_by_skill = all(row.skill for row in stored) and any(
            column.team != self.in_charge for column in used
        )
        upper = sorted(() if self._is_by_skill else asked | offered, key=lambda grade: -grade.rank)
        self.by_grade = [Column(Team.of(None, grade=grade), "minimum") for grade in upper]
        self.by_grade.append(Column(EVERYONE, "minimum"))
        self._lowest = grades[-1] if grades and upper and grades[-1].rank < upper[-1].rank else None
        rare = [*senior, Column(EVERYONE, "preferred"), Column(EVERYONE, "maximum")]
        in_order = sorted(used, key=lambda c: (c.team.key, list(LEVELS).index(c.level)))
        self.leaders = Column(self.in_charge, "minimum")
        further = [c for c in in_order if c not in (*self.by_grade, self.leaders, *rare)]
        self.others = [*further, self.leaders, *rare]
        self.rare = set(rare) - used
        """The columns that are shown only on request."""
        self.all = self.by_grade + self.others

    def _is_implied(self, team: Team, level: str, levels: Levels) -> bool:
        """Whether this is the maximum in charge, which equals the minimum without being asked."""
        return team == self.in_charge and level == "maximum" and levels[level] == levels["minimum"]

    def label(self, column: Column) -> str:
        team = column.team
        if column in self.by_grade:
            if grade := team.grade or self._lowest:
                return grade.name
            if self._is_by_skill:
                return _("In all")
            return _("Any grade") if self.by_grade[1:] else _("Nurses")
        if team == EVERYONE:
            return _(LEVELS[column.level])
        if column == self.leaders:
            return _("Of whom in charge")
        if column in self._senior:
            return _("Of whom senior")
        if self._is_by_skill and column.level == "minimum" and not team.as_role:
            return team_label(team.skill, team.grade)
        keys = _OF_ROLE if team.as_role else _OF_TEAM
        return _(keys[column.level], team=team_label(team.skill, team.grade))

    def figures(self, teams: Mapping[Team, Levels]) -> Figures:
        """What a day's stored rows look like on its line."""
        found: Figures = {c: teams.get(c.team, {}).get(c.level) for c in self.all}
        above = 0
        for column in self.by_grade:
            if (least := found[column]) is not None:
                is_nobody = column.team == EVERYONE and not (least or above)
                found[column] = 0 if is_nobody else max(least - above, 0) or None
                above = max(above, least)
        found[self.leaders] = found[self.leaders] or None
        return found

    def teams(self, figures: Figures, also: Iterable[Team] = ()) -> dict[Team, Levels]:
        """The rows for a day's line. Teams in `also` get one even if nobody of them is needed."""
        found: dict[Team, Levels] = defaultdict(dict)
        also, total = set(also), 0
        for column in self.by_grade:
            total += figures[column] or 0
            is_total = column.team == EVERYONE and (total or figures[column] == 0)
            if figures[column] or is_total or column.team in also:
                found[column.team]["minimum"] = total
        for column in self.others:
            if figures[column] is not None or (column.level == "minimum" and column.team in also):
                found[column.team][column.level] = figures[column] or 0
        if self.in_charge in found:
            leaders = found[self.in_charge].get("minimum") or 0
            if Column(self.in_charge, "maximum") not in self.others:
                found[self.in_charge]["maximum"] = leaders
            # A shift whose demand is all by role could be worked in no other way.
            if leaders and len(found) == 1:
                found[EVERYONE]["minimum"] = leaders
        return dict(found)
