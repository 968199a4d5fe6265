"""Builds a rule's form from the types of its fields."""

from collections.abc import Mapping
from typing import Any

from django import forms

from roster_app.forms.base import (
    DateField,
    FigureField,
    WeekdaysField,
    add_strictness,
    engine_errors,
    shift_choices,
    strictness,
)
from roster_app.forms.rules.fields import FestivalField, NumbersField, PatternField
from roster_app.forms.rules.introductions import unit_of
from roster_app.forms.rules.labels import choice_label, help_of, label_of
from roster_app.i18n import _
from roster_app.models import Ward
from solver.formats import plain
from solver.i18n import join_parts
from solver.problem import BURDENS, OFF_WORD, WEEKDAYS, WORK_WORD, Rule, TargetHours, TargetShifts

NOT_OFFERED = {
    "rule", "name", "history", "carried", "week", "grace", "round_down", "leave_hours",
    "judge_first", "judge_last", "judge_overlong", "charge_history", "every_window",
    "count_missing_days", "with_day_before", "with_day_after",
}  # fmt: skip
"""Fields left off the form, which an edit keeps: keys, and what only public benchmarks need."""

_ADVANCED = {
    "title",
    "weekend",
    "reason",
    "pro_rata",
    "only_with_day_off",
    "leave_is_neutral",
    "rising",
    "working_days",
    "balance_step",
    "holiday_credit",
    "sunday_credit",
    "night_credit",
    "by_the_clock",
    "without",
    "exceptions",
    "exception_weeks",
    "repeat_weight",
}
_FIRST = ("shift", "shifts", "weekdays", "of", "pattern", "least", "most", "hours", "per")
_LAST = ("first_day", "last_day", "in_addition")
_USUAL_WEIGHT = 20
_RECOMMENDED = {"rising": True, "weekdays_first": True, "repeat_weight": 10}
"""What a new rule starts with, where a ward file that says nothing means otherwise."""
_REPLACING = (TargetHours, TargetShifts)
"""Kinds where a nurse's own rule replaces the contract's, as nobody can aim for two targets."""


class RuleForm(forms.Form):
    def __init__(
        self,
        *args: Any,
        ward: Ward,
        kind: type[Rule],
        rule: Rule | None = None,
        is_personal: bool = False,
    ) -> None:
        """Build the fields. A new rule that `is_personal` stands beside the contract's."""
        super().__init__(*args)
        self.kind, self.rule = kind, rule
        self.shifts = shift_choices(ward)
        self.day_kinds = [*self.shifts, (OFF_WORD, _("Off")), (WORK_WORD, _("Any shift"))]
        schema = kind.model_json_schema(by_alias=False)
        advanced: dict[str, forms.Field] = {}
        for name, shape in schema["properties"].items():
            if name not in (*NOT_OFFERED, "hard", "weight"):
                value = getattr(rule, name) if rule else shape.get("default")
                field = self._field(name, shape, value, required=name in schema.get("required", ()))
                (advanced if name in _ADVANCED else self.fields)[name] = field
        last = {name: self.fields.pop(name) for name in _LAST}
        self.hard, self.weight = (rule.hard, rule.weight) if rule else (False, _USUAL_WEIGHT)
        add_strictness(self, hard=self.hard, weight=self.weight)
        self.fields |= last | advanced
        self.advanced = {"exact_weight", *advanced}
        self.order_fields(_FIRST)
        self.fields["exact_weight"].help_text = join_parts(
            [self.fields["exact_weight"].help_text, unit_of(kind)], " "
        )
        if not is_personal:
            self.fields["in_addition"].widget = forms.HiddenInput()
        if not rule:
            self.initial = {"in_addition": is_personal and kind not in _REPLACING} | _RECOMMENDED

    def _field(
        self, name: str, shape: Mapping[str, Any], value: Any, *, required: bool
    ) -> forms.Field:
        common = {
            "label": label_of(self.kind, name),
            "help_text": help_of(self.kind, name),
            "initial": value,
            "required": required,
        }
        shape = next(option for option in shape.get("anyOf", [shape]) if option["type"] != "null")
        if name == "pattern":
            return PatternField(self.day_kinds, **common)
        if name == "without":
            choices = [*self.shifts, (WORK_WORD, _("Any other shift"))]
            return forms.MultipleChoiceField(
                choices=choices, widget=forms.CheckboxSelectMultiple, **common
            )
        if item := shape.get("items"):
            return self._list_field(item, common)
        if shape.get("format") == "date":
            return DateField(**common)
        if shape.get("format") == "burden":
            words = [(word, choice_label(word)) for word in BURDENS]
            return forms.ChoiceField(choices=[*words, *self.shifts], **common)
        if "enum" in shape or shape.get("format") == "shift":
            words = [(word, choice_label(word)) for word in shape.get("enum", ())]
            return forms.ChoiceField(choices=words or self.shifts, **common)
        if shape["type"] in ("integer", "number"):
            number = forms.IntegerField if shape["type"] == "integer" else FigureField
            return number(min_value=shape.get("minimum"), max_value=shape.get("maximum"), **common)
        if shape["type"] == "boolean":
            return forms.BooleanField(**common)
        return forms.CharField(max_length=shape.get("maxLength"), **common)

    def _list_field(self, item: Mapping[str, Any], common: dict[str, Any]) -> forms.Field:
        if item["type"] == "integer":
            return NumbersField(**common)
        if item.get("format") == "festival":
            return FestivalField(**common)
        if tuple(item.get("enum", ())) == WEEKDAYS:
            return WeekdaysField(**common)
        choices = self.shifts if item["format"] == "shift" else self.day_kinds
        return forms.MultipleChoiceField(
            choices=choices, widget=forms.CheckboxSelectMultiple, **common
        )

    def clean(self) -> None:
        firmness = strictness(self, hard=self.hard, weight=self.weight)
        if self.errors:
            return
        given = {
            name: value
            for name, value in self.cleaned_data.items()
            if name in self.kind.model_fields and value not in (None, "", [])
        }
        kept = self.rule.model_dump(include=NOT_OFFERED) if self.rule else {}
        with engine_errors(self):
            self.cleaned_rule = self.kind(**kept, **given, **firmness)

    @property
    def definition(self) -> dict[str, Any]:
        return plain(self.cleaned_rule)
