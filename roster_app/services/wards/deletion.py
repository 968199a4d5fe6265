"""Deleting a ward's rows, unless something still uses them."""

import re

from django.db import models

from roster_app.models import (
    Cell,
    Nurse,
    Roster,
    ShiftType,
    Skill,
    User,
)
from roster_app.models.wards import SENIOR, OfWard
from roster_app.services.errors import Refused
from roster_app.services.wards.changes import audited_change
from solver.formats import to_rule
from solver.i18n import listed


def delete(thing: OfWard, user: User) -> None:
    name = thing._meta.verbose_name
    if uses := _uses(thing):
        raise Refused(f"“{thing}” cannot be deleted. It is used by {_some(uses)}.")
    with audited_change(thing.owner(), user) as done:
        done.append(f"Deleted the {name} “{thing}”")
        try:
            thing.delete()
        except (models.ProtectedError, models.RestrictedError) as error:
            users = [f"the {row._meta.verbose_name} “{row}”" for row in error.args[1]]
            raise Refused(f"“{thing}” cannot be deleted. It is used by {_some(users)}.") from None


def _some(uses: list[str]) -> str:
    return listed(uses if len(uses) <= 5 else [*uses[:4], f"{len(uses) - 4} more"])


def _uses(thing: OfWard) -> list[str]:
    """Those that no foreign key protects."""
    cells = Cell.objects.filter(roster__ward=thing.owner())
    if isinstance(thing, ShiftType):
        key = re.escape(thing.key)
        rules = [
            str(rule)
            for rule in thing.ward.rules.all()
            if thing.key in to_rule(rule.definition).shift_names
        ]
        holding = cells.filter(duty__regex=rf"(^|\+){key}(/|\+|$)")
        published = [r for r in thing.ward.rosters.live() if _has(r, thing.key)]
        return [
            *dict.fromkeys(
                [*rules, *_rosters(holding), *(f"the roster for {r.period}" for r in published)]
            )
        ]
    if isinstance(thing, Skill):
        if thing.name == SENIOR:
            return ["the nurses' seniority"]
        return [
            str(row)
            for row in (*thing.nurses.all(), *thing.secondary_nurses.all(), *thing.shifts.all())
        ]
    if isinstance(thing, Nurse):
        return [
            f"{use}; give her a last day instead" for use in _rosters(cells.filter(nurse=thing))[:1]
        ]
    return []


def _has(roster: Roster, key: str) -> bool:
    nurses = roster.live_version.snapshot["nurses"]
    cells = {cell for nurse in nurses for cell in nurse["cells"]}
    return any(part.partition("/")[0] == key for cell in cells for part in cell.split("+"))


def _rosters(cells: models.QuerySet[Cell]) -> list[str]:
    return [
        f"the roster for {roster.period}"
        for roster in Roster.objects.filter(pk__in=cells.values("roster"))
    ]
