"""Fields and behaviour that the forms share."""

import copy
import datetime as dt
import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.forms.renderers import TemplatesSetting
from django.utils import translation
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise
from pydantic import ValidationError

from roster_app.i18n import _
from roster_app.models import ShiftType, Ward
from roster_app.models.nurses import WEIGHTS
from roster_app.models.wards import WEEKDAY_CHOICES, ForShift
from solver.formats import describe_cause
from solver.i18n import N_, Message
from solver.problem import MAX_WEIGHT

Row = TypeVar("Row", bound=models.Model)
Choices = list[tuple[str, str]]

PRIORITY_POINTS = {"top": 500, **WEIGHTS}
_LEAST_POINTS = {"top": 200, "high": 35, "medium": 10, "low": 0}
_PRIORITIES = {
    "must": N_("Must"),
    "top": N_("Top priority"),
    "high": N_("High priority"),
    "medium": N_("Medium priority"),
    "low": N_("Low priority"),
}


class Renderer(TemplatesSetting):
    form_template_name = "form_fields.html"


class DateField(forms.DateField):
    default_validators = [
        MinValueValidator(dt.date(2000, 1, 1)),
        MaxValueValidator(dt.date(2199, 12, 31)),
    ]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options | {"widget": forms.DateInput({"type": "date"}, "%Y-%m-%d")})


class TimeField(forms.TimeField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options | {"widget": forms.TimeInput({"type": "time"}, "%H:%M")})


class FigureField(forms.FloatField):
    """A number field that shows 48, and not 48.0."""

    def prepare_value(self, value: Any) -> Any:
        return int(value) if isinstance(value, float) and value.is_integer() else value


class WeekdaysField(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def __init__(self, *also: tuple[str, Any], **options: Any) -> None:
        super().__init__(choices=[*WEEKDAY_CHOICES, *also], **options)


@contextmanager
def engine_errors(form: forms.BaseForm, field: str | None = None) -> Iterator[None]:
    """Show what the engine's own checks refuse, at its field where the form has one."""
    try:
        yield
    except ValidationError as error:
        details = error.errors()
        for detail in [d for d in details if d["type"] != "too_short"] or details:
            name = next((str(step) for step in detail["loc"] if step in form.fields), field)
            text = describe_cause(detail)
            form.add_error(name, _("%(cause)s.", cause=capfirst(text)))


def check_both_times(form: forms.BaseForm) -> None:
    start, end = (form.cleaned_data.get(name) for name in ("start", "end"))
    if (start is None) != (end is None):
        form.add_error("start" if start is None else "end", _("Give both times, or neither."))


def label_of(field: forms.BoundField) -> str:
    """The field's label as a message, which the log can store and show in any language."""
    if isinstance(label := str(field.label), Message):
        return label
    with translation.override(None):
        key = str(field.label)
    return label if "%" in key else _(key)


def changed_labels(form: forms.BaseForm, but: str = "") -> list[str]:
    return [label_of(form[name]) for name in form.changed_data if name != but]


def shift_choices(ward: Ward) -> Choices:
    shifts = list(ward.shifts.all())
    groups = sorted({shift.group for shift in shifts} - {""})
    return [(s.key, s.name) for s in shifts] + [
        (g, _("Any %(group)s shift", group=g)) for g in groups
    ]


class WardForm(forms.ModelForm[Row]):
    """A form for one of a ward's rows. It offers only that ward's rows to choose from."""

    def __init__(self, *args: Any, ward: Ward, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.ward = ward
        if any(field.name == "ward" for field in self.instance._meta.fields):
            self.instance.ward = ward  # type: ignore[attr-defined]
        for field in self.fields.values():
            if (
                isinstance(field, forms.ModelChoiceField)
                and field.queryset is not None
                and hasattr(field.queryset.model, "ward")
            ):
                field.queryset = field.queryset.filter(ward=ward)

    def related_rows(self) -> dict[str, Any]:
        """What was chosen for the many-to-many fields, which an unsaved row cannot hold."""
        names = (field.name for field in self.instance._meta.many_to_many)
        return {name: self.cleaned_data[name] for name in names if name in self.cleaned_data}

    def _get_validation_exclusions(self) -> set[str]:
        """Keep checking what is unique within the ward, although the ward is no field."""
        excluded: set[str] = super()._get_validation_exclusions()  # type: ignore[misc]
        return excluded - {"ward"}


class TargetForm(WardForm[Row]):
    """A form for a row that is about a shift or a group. Subclasses declare a `target` field."""

    no_shift_label = gettext_lazy("The whole day")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field, row = self.fields["target"], self.instance
        assert isinstance(field, forms.ChoiceField)
        assert isinstance(row, ForShift)
        whole_day: Choices = [] if field.required else [("", str(self.no_shift_label))]
        field.choices = whole_day + shift_choices(self.ward)
        self.initial.setdefault("target", row.shift.key if row.shift else row.group)

    def clean_target(self) -> str:
        target: str = self.cleaned_data["target"]
        assert isinstance(self.instance, ForShift)
        self.instance.shift = ShiftType.objects.filter(ward=self.ward, key=target).first()
        self.instance.group = "" if self.instance.shift else target
        return target


class PriorityField(forms.ChoiceField):
    """A choice of importance in a word: must, or how much a should matters."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            choices=[(word, _(label)) for word, label in _PRIORITIES.items()], **options
        )

    def valid_value(self, value: str) -> bool:
        return value == "exact" or super().valid_value(value)


def priority_of(*, hard: bool, weight: int | None) -> str:
    """The word that is nearest to a weight."""
    if hard:
        return "must"
    return next(word for word, least in _LEAST_POINTS.items() if (weight or 0) >= least)


def priority_label(*, hard: bool, weight: int | None) -> str:
    return _(_PRIORITIES[priority_of(hard=hard, weight=weight)])


def firmness(word: str, points: int | None, *, hard: bool, weight: int | None) -> dict[str, Any]:
    """`hard` and `weight` after a choice. An unchanged word keeps the weight that was behind it."""
    if word == "must":
        return {"hard": True}
    if points is None:
        is_same = word == priority_of(hard=hard, weight=weight)
        points = weight if is_same else PRIORITY_POINTS.get(word)
    return {"hard": False, "weight": points or 0}


def points_field(**options: Any) -> forms.IntegerField:
    return forms.IntegerField(required=False, min_value=0, max_value=MAX_WEIGHT, **options)


def add_strictness(form: forms.BaseForm, *, hard: bool, weight: int | None) -> None:
    """Add the fields for the importance: a word, and for those who ask, `exact_weight`."""
    form.fields["strictness"] = PriorityField(
        label=_("Importance"), initial=priority_of(hard=hard, weight=weight)
    )
    form.fields["exact_weight"] = points_field(
        label=_("Importance in points"),
        help_text=_(
            "Optional, in place of the priority: the cost of each time that it is not kept. "
            "Low is %(low)s, medium %(medium)s, high %(high)s and top %(top)s.",
            **PRIORITY_POINTS,
        ),
        widget=forms.NumberInput({} if hard else {"placeholder": str(weight)}),
    )


def strictness(form: forms.BaseForm, *, hard: bool, weight: int | None) -> dict[str, Any]:
    """What was chosen in the fields that `add_strictness` added with these values."""
    word, points = form.cleaned_data.get("strictness"), form.cleaned_data.get("exact_weight")
    if word == "exact" and points is None and "exact_weight" not in form.errors:
        form.add_error("exact_weight", _("Enter the weight."))
    return firmness(word or "", points, hard=hard, weight=weight)


class GuardedForm(forms.Form):
    """A form of many values, which is refused once if they changed since the page was opened."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def guard(self, stored: object) -> None:
        """Note whether `stored`, all that the form would overwrite as plain data, has changed."""
        digest = hashlib.sha256(json.dumps(stored, default=str).encode()).hexdigest()[:16]
        self.initial["seen"] = digest
        self._is_outdated = self.data.get("seen") not in (None, "", digest)
        if self._is_outdated:
            self.data = copy.copy(self.data)
            self.data["seen"] = digest  # type: ignore[index]

    def clean(self) -> None:
        if self._is_outdated:
            self.add_error(
                None,
                _(
                    "Someone else has changed this since you opened it. Open the page anew to see "
                    "their changes, or save again to replace them with yours."
                ),
            )


class PercentField(forms.FloatField):
    """Shows and takes 80 for a share of 0.8."""

    def prepare_value(self, value: Any) -> Any:
        return f"{100 * value:g}" if isinstance(value, int | float) else value

    def clean(self, value: Any) -> float | None:
        percent = super().clean(value)
        return None if percent is None else round(percent / 100, 6)

    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool(self.prepare_value(initial) != data)


def yes_or_no(label: StrOrPromise, yes: StrOrPromise, no: StrOrPromise) -> forms.Field:
    """A yes-or-no field. Unlike a tick, a post can leave it out, which then changes nothing."""
    return forms.TypedChoiceField(
        label=label,
        choices=[(True, yes), (False, no)],
        coerce=lambda value: value == "True",
        empty_value=None,
        required=False,
    )
