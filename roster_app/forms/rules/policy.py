"""A contract as a policy: each rule is its sentence, with fields in the places of its numbers."""

import re
from dataclasses import dataclass
from typing import Any

import pydantic
from django import forms
from django.utils.text import capfirst

from roster_app.forms.base import (
    FigureField,
    GuardedForm,
    PriorityField,
    firmness,
    points_field,
    priority_of,
)
from roster_app.forms.people import first_day_of_change
from roster_app.forms.rules.headings import Heading, under_headings
from roster_app.forms.rules.labels import label_of
from roster_app.i18n import _
from roster_app.models import Contract, Rule
from roster_app.models.people import ALWAYS
from roster_app.services.staff import terms
from roster_app.services.wards.rules import duties_of, night_names
from solver.formats import describe_cause, plain, to_rule
from solver.i18n import format_number, join_parts
from solver.problem import Rule as Definition

_NUMBERS = (
    "least",
    "most",
    "hours",
    "shifts",
    "days",
    "tolerance",
    "most_overtime",
    "window_days",
    "window_weeks",
    "in_weeks",
    "within_days",
    "exceptions",
    "exception_weeks",
)
_FIRST_MARK = 901
"""The first of the stand-in numbers that show where a sentence has its own, in any language."""


@dataclass(frozen=True)
class Clause:
    rule: Rule
    sentence: str
    parts: list[str | forms.BoundField]
    priority: forms.BoundField
    points: forms.BoundField

    @property
    def errors(self) -> list[str]:
        fields = (p for p in (*self.parts, self.priority, self.points) if not isinstance(p, str))
        return [str(error) for field in fields for error in field.errors]


class PolicyForm(GuardedForm):
    since = first_day_of_change()

    def __init__(self, *args: Any, contract: Contract) -> None:
        super().__init__(*args)
        self.ward, self.duties = contract.ward, duties_of(contract.ward)
        stored = {rule: to_rule(rule.definition) for rule in contract.rules.all()}
        today = self.ward.today
        self.rules = {
            row: rule for row, rule in stored.items() if (rule.last_day or today) >= today
        }
        self.ended = [row for row in stored if row not in self.rules]
        self.usual_since = self.initial["since"] = terms.usual_first_day(self.ward)
        if self.usual_since == ALWAYS or all(r.rule != "target_hours" for r in self.rules.values()):
            del self.fields["since"]
        self.definitions: dict[Rule, dict[str, Any]] = {}
        """The new definitions of the rules that were changed, once the form is clean."""
        self._parts = {row: self._add_fields(row, rule) for row, rule in self.rules.items()}
        self.guard([(row.pk, row.definition) for row in self.rules])

    def _add_fields(self, row: Rule, rule: Definition) -> list[str]:
        """Add a rule's fields. Returns its sentence in pieces; every second names a number."""
        sentence, parts = rule.describe(self.duties), self._split(rule)
        for name in parts[1::2]:
            value = getattr(rule, name)
            is_whole = isinstance(value, int) and name not in ("hours", "tolerance")
            label = join_parts([label_of(type(rule), name), sentence], ": ")
            self.fields[f"{row.pk}-{name}"] = (forms.IntegerField if is_whole else FigureField)(
                label=label,
                initial=value,
                min_value=0,
                widget=forms.NumberInput({"aria-label": label}),
            )
        label = _("Importance: %(rule)s", rule=sentence)
        self.fields[f"{row.pk}-priority"] = PriorityField(
            label=label,
            initial=priority_of(hard=rule.hard, weight=rule.weight),
            widget=forms.Select({"aria-label": label}),
        )
        label = _("Points: %(rule)s", rule=sentence)
        self.fields[f"{row.pk}-points"] = points_field(
            label=label,
            initial=None if rule.hard else rule.weight,
            widget=forms.NumberInput({"aria-label": label}),
        )
        return parts

    def _split(self, rule: Definition) -> list[str]:
        numbers = {
            name: value
            for name in _NUMBERS
            if isinstance(value := getattr(rule, name, None), int | float)
        }
        marks = {name: _FIRST_MARK + place for place, name in enumerate(numbers)}
        # A 1 is left as it is where that is unambiguous, so that its sentence stays singular.
        ones = dict.fromkeys([name for name, value in numbers.items() if value == 1][:1], 1)
        for trial in (marks | ones, marks) if numbers else ():
            names = {str(format_number(mark)): name for name, mark in trial.items()}
            marked = rule.model_copy(update=trial).describe(self.duties)
            parts = re.split(rf"(?<!\d)({'|'.join(names)})(?!\d)", marked)
            if sorted(parts[1::2]) == sorted(names):
                parts[1::2] = (names[mark] for mark in parts[1::2])
                return parts
        return [rule.describe(self.duties)]

    def headings(self) -> list[Heading]:
        clauses = (
            Clause(
                row,
                self.rules[row].describe(self.duties),
                [self[f"{row.pk}-{p}"] if n % 2 else p for n, p in enumerate(parts)],
                self[f"{row.pk}-priority"],
                self[f"{row.pk}-points"],
            )
            for row, parts in self._parts.items()
        )
        return under_headings(((c.rule.definition, c) for c in clauses), night_names(self.duties))

    def clean(self) -> None:
        super().clean()
        for row, rule in self.rules.items():
            names = [*self._parts[row][1::2], "priority", "points"]
            keys = {name: f"{row.pk}-{name}" for name in names}
            if not set(keys.values()) & set(self.changed_data) or set(keys.values()) & set(
                self.errors
            ):
                continue
            given = {name: self.cleaned_data[key] for name, key in keys.items()}
            word, points = given.pop("priority"), given.pop("points")
            points = points if keys["points"] in self.changed_data else None
            kept = rule.model_dump(exclude={"hard", "weight"})
            try:
                changed = rule.model_validate(
                    kept | given | firmness(word, points, hard=rule.hard, weight=rule.weight)
                )
            except pydantic.ValidationError as error:
                cause = capfirst(describe_cause(error.errors()[0]))
                self.add_error(keys[names[0]], _("%(cause)s.", cause=cause))
            else:
                self.definitions[row] = plain(changed)
