"""Carrying a rule or a request to another ward, whose shifts have keys of their own."""

import datetime as dt
import functools
from typing import Any

from roster_app.models import Request, ShiftType
from solver.formats import to_rule
from solver.problem import OFF_WORD, WORK_WORD

Definition = dict[str, Any]

_NEAR_MINUTES = 150
_NAMING_SHIFTS = ("shift", "shifts", "without", "after", "first", "then", "pattern", "of")


class Counterparts:
    """Which shifts of one ward stand for those of the others."""

    def __init__(self, ward_id: int) -> None:
        self.ward_id = ward_id
        self._shifts = functools.cache(lambda ward: list(ShiftType.objects.filter(ward=ward)))

    def of(self, ward_id: int, name: str) -> list[str]:
        """The keys here for a shift or a group there. Any other word stands for itself."""
        there, here = self._shifts(ward_id), self._shifts(self.ward_id)
        members = [shift for shift in there if name in (shift.key, shift.group)]
        if ward_id == self.ward_id or not members:
            return [name]
        if members[0].group == name and any(shift.group == name for shift in here):
            return [name]
        return list(dict.fromkeys(s.key for member in members for s in _most_alike(member, here)))

    def rules(self, ward_id: int, definition: Definition) -> list[Definition]:
        """The rule in this ward's keys. There is none if it is about shifts that it lacks."""
        if ward_id == self.ward_id:
            return [definition]
        names = to_rule(definition).shift_names - {OFF_WORD, WORK_WORD}
        return renamed(definition, {name: self.of(ward_id, name) for name in names})

    def requests(self, request: Request) -> list[Request]:
        """Unsaved copies of a request for this ward's shifts. A wish for one takes the closest."""
        keys = self.of(request.nurse.ward_id, request.target) if request.target else [""]
        shifts = {shift.key: shift for shift in self._shifts(self.ward_id)}
        kept = {f.attname: getattr(request, f.attname) for f in Request._meta.concrete_fields}
        copies = []
        for key in keys[:1] if request.want == "on" else keys:
            copy = Request(**kept)
            copy.shift, copy.group = shifts.get(key), "" if key in shifts else key
            copies.append(copy)
        return copies


def renamed(definition: Definition, names: dict[str, list[str]]) -> list[Definition]:
    """The rule with each of these names replaced by its list. A rule on one shift may multiply."""
    rule, variants = {k: v for k, v in definition.items() if k != "history"}, {}

    def keys(step: str) -> list[str]:
        return [key for name in step.split("|") for key in names.get(name, [name])]

    for field in (field for field in _NAMING_SHIFTS if rule.get(field)):
        if isinstance(value := rule[field], int | float):
            continue  # The `shifts` of a target are a number.
        if isinstance(value, str):
            variants[field] = keys(value)
        elif field == "pattern":
            rule[field] = ["|".join(keys(step)) for step in value]
            if not all(rule[field]):
                return []
        elif not (found := list(dict.fromkeys(key for step in value for key in keys(step)))):
            return []
        else:
            rule[field] = found
    rules = [rule]
    for field, options in variants.items():
        rules = [each | {field: key} for each in rules for key in options]
    return rules


def _most_alike(shift: ShiftType, others: list[ShiftType]) -> list[ShiftType]:
    """Match a night to every night, and a day shift to one of its name or of about its times."""
    if shift.is_night:
        return [other for other in others if other.is_night]
    by_day = [other for other in others if not other.is_night]
    if named := [other for other in by_day if other.name.casefold() == shift.name.casefold()]:
        return named
    near = [other for other in by_day if _minutes_apart(shift.start, other.start) <= _NEAR_MINUTES]
    return sorted(near, key=lambda other: _minutes_apart(shift.end, other.end))[:1]


def _minutes_apart(one: dt.time, other: dt.time) -> int:
    return abs(60 * (one.hour - other.hour) + one.minute - other.minute)
