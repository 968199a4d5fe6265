"""A ward's settings, shifts, skills, kinds of leave, holidays and contracts."""

import functools
import re
import zoneinfo
from typing import Any

import holidays
from django import forms
from holidays.registry import COUNTRIES
from pydantic import TypeAdapter

from roster_app.forms.base import (
    Choices,
    DateField,
    TimeField,
    WardForm,
    WeekdaysField,
    engine_errors,
)
from roster_app.models import Contract, Holiday, LeaveKind, ShiftType, Skill, Ward
from roster_app.models.wards import SENIOR, usual_weekend
from roster_app.services.rosters.problems import shift_entry
from solver.problem import Code, Name, Shift, Weekend

MONTH = "month"


@functools.cache
def time_zones() -> Choices:
    names = sorted(
        name
        for name in zoneinfo.available_timezones()
        if "/" in name and not name.startswith("Etc")
    )
    return [(name, name.replace("_", " ")) for name in ("UTC", *names)]


def countries() -> Choices:
    names = (
        (code, re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)) for name, code, *_ in COUNTRIES.values()
    )
    return [("", "None: I will enter them myself"), *sorted(names, key=lambda choice: choice[1])]


def checked(form: forms.BaseForm, kind: Any, name: str) -> Any:
    """A field's value, held to one of the engine's types."""
    with engine_errors(form, name):
        return TypeAdapter(kind).validate_python(form.cleaned_data[name])
    return None


class WardSettingsForm(forms.ModelForm[Ward]):
    time_zone = forms.ChoiceField(choices=time_zones)
    weekend = WeekdaysField(label="Weekend days", initial=usual_weekend)
    roster_days = forms.TypedChoiceField(
        label="Length of a roster",
        initial=14,
        choices=[*((days, f"{days} days") for days in range(7, 43)), ("", "A calendar month")],
        coerce=int,
        empty_value=None,
        required=False,
        help_text="Rosters that exist keep their length.",
    )
    first_start = DateField(label="First day of the first roster")
    shifts_per_day = forms.TypedChoiceField(
        label="Split duties",
        initial=1,
        choices=[(1, "No: one shift a day"), *((n, f"Up to {n} shifts a day") for n in (2, 3, 4))],
        coerce=int,
    )
    country = forms.ChoiceField(label="Public holidays of", choices=countries, required=False)

    class Meta:
        model = Ward
        fields = (
            "name",
            "time_zone",
            "first_start",
            "roster_days",
            "weekend",
            "country",
            "region",
            "shifts_per_day",
            "requests_close",
        )
        labels = {"requests_close": "Nurses may ask until this many days before a roster starts"}
        help_texts = {
            "region": "Optional: the state or region, where holidays differ within the country."
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk and self.instance.rosters.exists():
            del self.fields["first_start"]

    def clean_name(self) -> Any:
        return checked(self, Name, "name")

    def clean_weekend(self) -> list[str]:
        return list(checked(self, Weekend, "weekend") or ())

    def clean_region(self) -> str:
        country, region = self.cleaned_data.get("country"), self.cleaned_data["region"]
        if not (country and region):
            return ""
        calendar = holidays.country_holidays(country)
        known = {code: code for code in calendar.subdivisions} | calendar.subdivisions_aliases
        for name, code in known.items():
            if name.casefold() == region.casefold():
                return str(code)
        names = ", ".join(calendar.subdivisions_aliases or calendar.subdivisions)
        raise forms.ValidationError(
            f"The regions are: {names}." if names else "This country has no regions."
        )


class ShiftForm(WardForm[ShiftType]):
    letter = forms.RegexField(
        r"^[^\W_]+$",
        max_length=12,
        help_text="What the roster shows, and what you type to set it.",
        error_messages={"invalid": "Use letters and digits only."},
    )
    start = TimeField()
    end = TimeField(help_text="An end before the start is on the next day.")
    only_on = WeekdaysField(
        ("holiday", "Public holidays"), required=False, help_text="Leave empty for every day."
    )
    advanced = {"only_on", "skills", "night", "hours", "continues_as", "counts_as_cover"}

    class Meta:
        model = ShiftType
        fields = (
            "name",
            "letter",
            "colour",
            "start",
            "end",
            "break_minutes",
            "group",
            "only_on",
            "skills",
            "night",
            "hours",
            "continues_as",
            "counts_as_cover",
        )
        widgets = {"skills": forms.CheckboxSelectMultiple}
        labels = {
            "break_minutes": "Unpaid break, in minutes",
            "skills": "Skills that it needs",
            "night": "Is it a night?",
            "hours": "Counts as this many hours",
        }
        help_texts = {
            "group": "Optional. Demand and rules can speak of all the shifts of a group at once.",
            "night": "When unknown, a shift that runs past midnight is a night.",
            "hours": "Only where that is not its length less the break.",
            "continues_as": "For a shift kept as two halves: the half after midnight.",
            "counts_as_cover": "Untick for work away from the ward, such as a study day.",
        }

    def clean_letter(self) -> str:
        letter: str = self.cleaned_data["letter"]
        if self.ward.shifts.exclude(pk=self.instance.pk).filter(letter__iexact=letter).exists():
            raise forms.ValidationError("Another shift has this letter.")
        if not self.instance.key:
            taken = set(self.ward.shifts.values_list("key", flat=True))
            self.instance.key = next(
                key for n in range(len(taken) + 1) if (key := letter + "'" * n) not in taken
            )
        return letter

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        if not self.errors:
            with engine_errors(self):
                Shift(**shift_entry(self.instance))


class SkillForm(WardForm[Skill]):
    class Meta:
        model = Skill
        fields = ("name",)

    def clean_name(self) -> Any:
        if self.instance.name == SENIOR:
            raise forms.ValidationError(
                "Senior nurses hold this skill by their seniority. It keeps its name."
            )
        return checked(self, Code, "name")


class LeaveKindForm(WardForm[LeaveKind]):
    class Meta:
        model = LeaveKind
        fields = ("name", "code", "paid")
        help_texts = {
            "code": "Shown on the head nurse's roster.",
            "paid": "Paid leave counts towards a nurse's workload.",
        }


class HolidayForm(WardForm[Holiday]):
    class Meta:
        model = Holiday
        fields = ("date", "name")
        field_classes = {"date": DateField}


class ContractForm(WardForm[Contract]):
    class Meta:
        model = Contract
        fields = ("name",)

    def clean_name(self) -> Any:
        return checked(self, Name, "name")
