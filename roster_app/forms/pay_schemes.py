"""The parts of a pay scheme. Each form gives the whole scheme as it would be with its part."""

import copy
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from roster_app.forms.base import (
    FigureField,
    GuardedForm,
    TimeField,
    WeekdaysField,
    check_both_times,
    engine_errors,
)
from roster_app.forms.pay import AmountField
from roster_app.i18n import _
from roster_app.models import PayScheme
from solver.problem import BANDS, HOLIDAY, WEEKDAYS, Scheme, WageCodes

_CODE_HELP = gettext_lazy("What payroll's own system calls these hours.")
_MOST_PERCENT = 1000


def _tick(label: StrOrPromise, help_text: StrOrPromise = "") -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False, help_text=help_text)


def _code(label: StrOrPromise, help_text: StrOrPromise = "") -> forms.CharField:
    return forms.CharField(label=label, max_length=30, help_text=help_text)


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, "", [])}


class SchemePartForm(GuardedForm):
    """Once it is valid, `rules` is the changed scheme."""

    rules: Scheme

    def __init__(self, data: Any, scheme: PayScheme, index: int | None = None) -> None:
        """`index` says which of the scheme's windows or allowances is meant, unless it is new."""
        self.scheme, self.index = scheme, index
        super().__init__(data, initial=self.stored(scheme.rules))
        self.guard(scheme.definition)

    def stored(self, rules: Scheme) -> dict[str, Any]:
        raise NotImplementedError

    def change(self, definition: dict[str, Any], given: dict[str, Any]) -> None:
        raise NotImplementedError

    def clean(self) -> None:
        super().clean()
        if "start" in self.fields:
            check_both_times(self)
        if not self.errors:
            definition = copy.deepcopy(self.scheme.definition)
            self.change(definition, _given(self.cleaned_data | {"seen": None}))
            with engine_errors(self):
                self.rules = Scheme.model_validate(definition)

    @property
    def scheme_name(self) -> str:
        return self.scheme.name


class ListedPartForm(SchemePartForm):
    """A form for one of a scheme's windows or allowances."""

    key: ClassVar[str]
    name = forms.CharField(label=gettext_lazy("Name"), max_length=100)
    code = _code(gettext_lazy("Wage code"), _CODE_HELP)

    def stored(self, rules: Scheme) -> dict[str, Any]:
        if self.index is None:
            return {}
        part = getattr(rules, self.key)[self.index]
        return dict(part) | {"name": part.label}

    def change(self, definition: dict[str, Any], given: dict[str, Any]) -> None:
        parts = definition.setdefault(self.key, [])
        at = len(parts) if self.index is None else self.index
        parts[at : at + 1] = [given]


class WindowForm(ListedPartForm):
    key = "windows"
    days = WeekdaysField(
        (HOLIDAY, gettext_lazy("Public holidays")),
        label=gettext_lazy("Days"),
        required=False,
        help_text=gettext_lazy("Leave empty for every day."),
    )
    start = TimeField(label=gettext_lazy("Start"), required=False)
    end = TimeField(
        label=gettext_lazy("End"),
        required=False,
        help_text=gettext_lazy(
            "Leave both empty for the whole day. Each minute goes by its own date."
        ),
    )
    percent = AmountField(
        label=gettext_lazy("Per cent on top"), max_value=_MOST_PERCENT, min_value=0
    )
    amount = AmountField(label=gettext_lazy("Or an amount on top for each hour"), min_value=0)
    group = forms.CharField(
        label=gettext_lazy("Group"),
        max_length=100,
        required=False,
        help_text=gettext_lazy(
            "Where two of one group overlap, the higher counts. Different groups add up. "
            "Those without a group are one group."
        ),
    )
    dates = forms.CharField(
        label=gettext_lazy("Dates in every year"),
        max_length=200,
        required=False,
        help_text=gettext_lazy("Each as month and day, such as 12-24 12-31."),
    )
    whole_shift = _tick(
        gettext_lazy("A shift with more than half between these times counts whole")
    )
    by_band = forms.CharField(
        label=gettext_lazy("Per cent in the lowest bands"),
        max_length=100,
        required=False,
        help_text=gettext_lazy("From band 1 upwards, with spaces between, such as 47 41 35."),
    )
    advanced = {"dates", "whole_shift", "by_band"}

    def stored(self, rules: Scheme) -> dict[str, Any]:
        stored = super().stored(rules)
        days = stored.get("days", ())
        return stored | {
            "days": [day for day in days if day in (*WEEKDAYS, HOLIDAY)],
            "dates": " ".join(day for day in days if day not in (*WEEKDAYS, HOLIDAY)),
            "by_band": " ".join(f"{own.normalize():f}" for own in stored.get("by_band", ())),
        }

    def clean_by_band(self) -> list[Decimal]:
        field = AmountField(max_value=_MOST_PERCENT, min_value=0)
        words = (
            word.strip(",;%").replace(",", ".") for word in self.cleaned_data["by_band"].split()
        )
        return [field.clean(word) for word in words if word]

    def change(self, definition: dict[str, Any], given: dict[str, Any]) -> None:
        given["days"] = [*given.get("days", ()), *given.pop("dates", "").replace(",", " ").split()]
        super().change(definition, given)


class AllowanceForm(ListedPartForm):
    key = "allowances"
    PER = {
        "on_call": gettext_lazy("Each shift on call"),
        "night": gettext_lazy("Each night"),
        "shift": gettext_lazy("Each shift that is worked"),
    }
    per = forms.ChoiceField(label=gettext_lazy("Paid for"), choices=PER)
    amount = AmountField(label=gettext_lazy("Amount"), min_value=0)


class OvertimeForm(SchemePartForm):
    PER = {
        "week": gettext_lazy("In a week"),
        "fortnight": gettext_lazy("In a fortnight"),
        "average_week": gettext_lazy("A week, on average over the ward's reference period"),
    }
    hours = FigureField(
        label=gettext_lazy("Above this many hours"),
        required=False,
        help_text=gettext_lazy("With neither these nor the hours of a day, there is no overtime."),
    )
    per = forms.ChoiceField(label=gettext_lazy("Counted"), choices=PER)
    day_hours = FigureField(
        label=gettext_lazy("And above this many hours in a day"), required=False
    )
    percent = AmountField(
        label=gettext_lazy("Per cent on top"),
        max_value=_MOST_PERCENT,
        min_value=0,
        required=True,
        initial=50,
    )
    holiday_percent = AmountField(
        label=gettext_lazy("Per cent on top on public holidays, if that differs"),
        max_value=_MOST_PERCENT,
        min_value=0,
    )
    highest_band = forms.IntegerField(
        label=gettext_lazy("Highest band that gets overtime, if there are bands"),
        required=False,
        min_value=BANDS[0],
        max_value=BANDS[-1],
    )
    replaces_windows = _tick(gettext_lazy("Overtime is paid instead of enhancements"))
    counts_leave = _tick(gettext_lazy("Paid absence counts towards these hours"))
    of_regular_rate = _tick(
        gettext_lazy("The percentage is of the average hourly pay, with enhancements")
    )
    is_statutory = _tick(
        gettext_lazy("Time owed cannot replace it, and bank shifts count towards it")
    )

    def stored(self, rules: Scheme) -> dict[str, Any]:
        return dict(rules.overtime or {})

    def change(self, definition: dict[str, Any], given: dict[str, Any]) -> None:
        definition["overtime"] = given if given.keys() & {"hours", "day_hours"} else None


class GeneralForm(SchemePartForm):
    title = forms.CharField(label=gettext_lazy("Name"), max_length=100)
    currency = forms.RegexField(
        r"\A[A-Za-z]{3}\Z",
        label=gettext_lazy("Currency"),
        required=False,
        help_text=gettext_lazy("Its three letters, such as GBP or EUR."),
    )
    as_elapsed = _tick(
        gettext_lazy("A night on which the clocks change is paid as it elapsed"),
        gettext_lazy("Otherwise it is paid like any other night."),
    )
    of_grade_rate = _tick(
        gettext_lazy("Percentages are of the grade's rate, even with a rate of one's own")
    )
    basic = _code(gettext_lazy("Basic hours"))
    extra = _code(gettext_lazy("Extra hours at the plain rate"))
    overtime = _code(gettext_lazy("Overtime"))
    holiday_overtime = _code(gettext_lazy("Overtime on public holidays"))
    bank = _code(gettext_lazy("Bank hours"))
    agency = _code(gettext_lazy("Agency hours"))
    sickness = _code(gettext_lazy("Sickness"))
    advanced = set(WageCodes.model_fields)
    advanced_label = gettext_lazy("Wage codes")

    def stored(self, rules: Scheme) -> dict[str, Any]:
        return dict(rules) | dict(rules.codes) | {"title": self.scheme.name}

    def clean_title(self) -> str:
        title: str = self.cleaned_data["title"]
        if PayScheme.objects.filter(name=title).exclude(pk=self.scheme.pk).exists():
            raise forms.ValidationError(_("There is a scheme of this name already."))
        return title

    def change(self, definition: dict[str, Any], given: dict[str, Any]) -> None:
        definition["codes"] = {name: given[name] for name in WageCodes.model_fields}
        definition["currency"] = given.get("currency", "").upper() or None
        definition |= {name: given[name] for name in ("as_elapsed", "of_grade_rate")}

    @property
    def scheme_name(self) -> str:
        return str(self.cleaned_data["title"])
