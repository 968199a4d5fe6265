"""Who fills the places of each grade. `solver.model.skill_mix` states it for the whole ward."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from solver.i18n import N_, _
from solver.primitives import Cell
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.ward.duties import Duties


class OwnGrade(Rule):
    """A place is filled by its own grade, and a higher one only stands in. A unit is a place."""

    heading: ClassVar = N_("Places not filled by their own grade")

    rule: Literal["own_grade"] = "own_grade"

    @property
    def is_per_period(self) -> bool:
        return True

    def statement(self, duties: Duties) -> str:
        return _("A place is filled by its own grade, and a higher grade only stands in")

    def expand(self, context: Context) -> Iterator[Cell]:
        return iter(())
