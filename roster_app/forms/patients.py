"""A ward's staffing standard, and a count of its patients."""

import datetime as dt
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy

from roster_app.forms.base import DateField, FigureField, PercentField, TimeField
from roster_app.i18n import _
from roster_app.models import PatientCount, Standard
from roster_app.models.patients import MOST_PATIENTS
from roster_app.services.patients.counts import END_OF_DAY, make_count
from solver.problem import DAY_MINUTES

LEVEL_KEYS = "123456"


def _patients_field(label: str, **options: Any) -> forms.IntegerField:
    widget = forms.NumberInput({"inputmode": "numeric"})
    limits: dict[str, Any] = {"min_value": 0, "max_value": MOST_PATIENTS}
    return forms.IntegerField(label=label, required=False, widget=widget, **limits, **options)


class CountForm(forms.Form):
    """It has a number for each of the standard's levels, or else one for all patients."""

    def __init__(self, data: Any, standard: Standard, **options: Any) -> None:
        super().__init__(data, **options)
        self.standard = standard
        for key, level in standard.levels.items():
            self.fields[f"level_{key}"] = _patients_field(level["name"])
        if not standard.levels:
            self.fields["patients"] = _patients_field(_("Patients"))
        self.fields["one_to_one"] = _patients_field(_("Of these, one to one"))

    def moment(self) -> dt.datetime:
        return timezone.now()

    def count(self) -> PatientCount:
        given = self.cleaned_data
        levels = {
            key: n for key in self.standard.levels if (n := given[f"level_{key}"]) is not None
        }
        numbers = given.get("patients"), levels, given["one_to_one"] or 0
        return make_count(self.standard, self.moment(), *numbers)


class EarlierCountForm(CountForm):
    date = DateField(label=gettext_lazy("Date"))
    time = TimeField(label=gettext_lazy("Time"), initial=END_OF_DAY)

    def moment(self) -> dt.datetime:
        given = self.cleaned_data
        return dt.datetime.combine(given["date"], given["time"], self.standard.ward.zone)


def _ratio_field(label: Any) -> FigureField:
    return FigureField(label=label, required=False, min_value=0.1, max_value=MOST_PATIENTS)


def _minutes_field(label: str) -> FigureField:
    return FigureField(label=label, min_value=0, max_value=5 * DAY_MINUTES)


def _people_field(label: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=0, max_value=99)


class StandardForm(forms.ModelForm[Standard]):
    day_starts = TimeField(label=gettext_lazy("The day starts at"))
    night_starts = TimeField(label=gettext_lazy("The night starts at"))
    day_ratio = _ratio_field(gettext_lazy("Patients for each nurse by day"))
    night_ratio = _ratio_field(gettext_lazy("Patients for each nurse at night"))
    day_posts = _people_field(gettext_lazy("Fixed posts on top by day"))
    night_posts = _people_field(gettext_lazy("Fixed posts on top at night"))
    least = _people_field(gettext_lazy("The fewest registered nurses"))
    day_assistants = PercentField(
        label=gettext_lazy("Per cent that may be unregistered by day"), min_value=0, max_value=100
    )
    night_assistants = PercentField(
        label=gettext_lazy("Per cent that may be unregistered at night"), min_value=0, max_value=100
    )

    class Meta:
        model = Standard
        fields = (
            *("day_starts", "night_starts", "day_ratio", "night_ratio", "day_posts", "night_posts"),
            *("least", "rounding", "day_assistants", "night_assistants"),
            *("has_red_flags", "has_monthly_average"),
        )
        labels = {
            "rounding": gettext_lazy("How the need is rounded"),
            "has_red_flags": gettext_lazy("The return counts NICE's red flags"),
            "has_monthly_average": gettext_lazy("The return gives the PpUGV's monthly averages"),
        }

    def __init__(self, data: Any, standard: Standard, *, has_levels: bool) -> None:
        super().__init__(data, instance=standard)
        self.keys, usual = LEVEL_KEYS * has_levels, standard.usual_patients
        if has_levels:
            del self.fields["day_ratio"], self.fields["night_ratio"]
        else:
            label = _("The usual number of patients")
            self.fields["usual"] = _patients_field(label, initial=usual.get("patients"))
        for key in self.keys:
            level = standard.levels.get(key, {})
            fields = {
                "name": forms.CharField(label=_("Level"), max_length=40),
                "day": _minutes_field(_("Minutes by day")),
                "night": _minutes_field(_("Minutes at night")),
                "usual": _patients_field(_("Usual patients")),
            }
            for name, field in fields.items():
                field.required, field.initial = False, level.get(name)
                self.fields[f"{name}_{key}"] = field
            fields["usual"].initial = usual.get("levels", {}).get(key)

    def level_rows(self) -> list[list[forms.BoundField]]:
        names = "name", "day", "night", "usual"
        return [[self[f"{name}_{key}"] for name in names] for key in self.keys]

    def clean(self) -> None:
        if self.errors:
            return
        given, standard = self.cleaned_data, self.instance
        if given["day_starts"] >= given["night_starts"]:
            self.add_error(
                "night_starts", _("The night must start after the day, and before midnight.")
            )
        standard.levels = self._levels()
        if self.keys:
            standard.day_ratio = standard.night_ratio = None
        levels = {key: n for key in standard.levels if (n := given.get(f"usual_{key}"))}
        patients = sum(levels.values()) or given.get("usual")
        standard.usual_patients = {"patients": patients, "levels": levels} if patients else {}

    def _levels(self) -> dict[str, dict[str, Any]]:
        levels: dict[str, dict[str, Any]] = {}
        for key in self.keys:
            level = {name: self.cleaned_data[f"{name}_{key}"] for name in ("name", "day", "night")}
            if all(value in (None, "") for value in level.values()):
                continue
            if any(value in (None, "") for value in level.values()):
                self.add_error(f"name_{key}", _("Give the level a name, and both its minutes."))
            elif any(own["name"].casefold() == level["name"].casefold() for own in levels.values()):
                self.add_error(f"name_{key}", _("Another level has this name."))
            else:
                levels[key] = level
        if self.keys and not (levels or self.errors):
            self.add_error(None, _("Enter at least one level."))
        return levels
