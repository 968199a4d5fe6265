"""The form for any rule, derived from the rule's own class."""

from collections.abc import Mapping
from typing import Any

from django import forms

from roster_app.forms.base import (
    WeekdaysField,
    add_strictness,
    engine_errors,
    shift_choices,
    strictness,
)
from roster_app.models import Ward
from solver.formats import plain
from solver.problem import OFF_WORD, WEEKDAYS, WORK_WORD, Rule

_KEPT_AS_THEY_ARE = ("rule", "name", "history")
_RARE = {"title", "carried", "week", "weekend", "grace", "leave_hours", "reason"}
_LABELS = {
    "title": "Listed as",
    "least": "At least",
    "most": "At most",
    "for_days": "For this many days",
    "in_weeks": "In any so many weeks",
    "of": "Share of",
    "first": "After",
    "then": "The next day may not be",
}


class RuleForm(forms.Form):
    def __init__(self, *args: Any, ward: Ward, kind: type[Rule], rule: Rule | None = None) -> None:
        super().__init__(*args)
        self.kind, self.rule = kind, rule
        self.shifts = shift_choices(ward)
        self.day_kinds = [*self.shifts, (OFF_WORD, "Off"), (WORK_WORD, "Any shift")]
        schema = kind.model_json_schema()
        rare: dict[str, forms.Field] = {}
        for name, shape in schema["properties"].items():
            if name not in (*_KEPT_AS_THEY_ARE, "hard", "weight"):
                value = getattr(rule, name) if rule else shape.get("default")
                field = self._field(name, shape, value, required=name in schema.get("required", ()))
                is_rare = name in _RARE or shape.get("type") == "boolean"
                (rare if is_rare else self.fields)[name] = field
        add_strictness(self, hard=rule.hard if rule else False, weight=rule.weight if rule else 20)
        self.fields |= rare
        self.advanced = set(rare)
        self.order_fields(["shift", "shifts", "least", "most", "hours"])

    def _field(
        self, name: str, shape: Mapping[str, Any], value: Any, *, required: bool
    ) -> forms.Field:
        described = (
            shape.get("description", "").partition("\n\n")[0].replace("`", "").replace("_", " ")
        )
        label = _LABELS.get(name, name.replace("_", " ").capitalize())
        common = {"label": label, "help_text": described, "initial": value, "required": required}
        shape = next(option for option in shape.get("anyOf", [shape]) if option["type"] != "null")
        item = shape.get("items", {})
        if name == "pattern":
            return PatternField(self.day_kinds, **common | {"help_text": PatternField.HELP})
        if item.get("type") == "integer":
            return NumbersField(
                **common | {"help_text": "Numbers with commas between, such as 2, 4."}
            )
        if tuple(item.get("enum", ())) == WEEKDAYS:
            return WeekdaysField(**common)
        if item:
            choices = self.shifts if item["format"] == "shift" else self.day_kinds
            return forms.MultipleChoiceField(
                choices=choices, widget=forms.CheckboxSelectMultiple, **common
            )
        if "enum" in shape or shape.get("format") == "shift":
            choices = (
                [(word, word.capitalize()) for word in shape["enum"]]
                if "enum" in shape
                else self.shifts
            )
            return forms.ChoiceField(choices=choices, **common)
        if shape["type"] in ("integer", "number"):
            number = forms.IntegerField if shape["type"] == "integer" else forms.FloatField
            return number(min_value=shape.get("minimum"), max_value=shape.get("maximum"), **common)
        return (
            forms.BooleanField(**common)
            if shape["type"] == "boolean"
            else forms.CharField(**common)
        )

    def clean(self) -> None:
        firmness = strictness(self)
        if self.errors:
            return
        given = {
            name: value
            for name, value in self.cleaned_data.items()
            if name in self.kind.model_fields and value not in (None, "", [])
        }
        kept = self.rule.model_dump(include=set(_KEPT_AS_THEY_ARE)) if self.rule else {}
        with engine_errors(self):
            self.cleaned_rule = self.kind(**kept, **given, **firmness)

    @property
    def definition(self) -> dict[str, Any]:
        return plain(self.cleaned_rule)


class NumbersField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, tuple) else value

    def clean(self, value: Any) -> list[int]:
        words = super().clean(value).replace(",", " ").split()
        if not all(word.isascii() and word.isdigit() and len(word) < 4 for word in words):
            raise forms.ValidationError("Enter whole numbers with commas between, such as 2, 4.")
        return list(map(int, words))


class PatternField(forms.CharField):
    HELP = "The days in order, with commas between, such as: Night, Off, Morning or Evening."

    def __init__(self, day_kinds: list[tuple[str, str]], **options: Any) -> None:
        super().__init__(**options)
        self.names = dict(day_kinds)

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, tuple):
            return value
        return ", ".join(
            " or ".join(self.names.get(key, key) for key in step.split("|")) for step in value
        )

    def clean(self, value: Any) -> list[str]:
        keys = {word.casefold(): key for key, name in self.names.items() for word in (key, name)}
        steps = [
            [word.strip() for word in step.split(" or ")]
            for step in super().clean(value).split(",")
        ]
        for word in (word for step in steps for word in step if word.casefold() not in keys):
            raise forms.ValidationError(
                f"“{word}” is not one of: {', '.join(self.names.values())}."
            )
        return ["|".join(keys[word.casefold()] for word in step) for step in steps]
