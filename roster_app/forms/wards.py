"""A ward's settings, skills, kinds of leave, holidays and contracts."""

import functools
import zoneinfo
from typing import Any

from django import forms
from django.utils.dates import MONTHS
from django.utils.translation import gettext_lazy
from holidays.registry import COUNTRIES
from pydantic import TypeAdapter

from roster_app.forms.base import (
    Choices,
    DateField,
    FigureField,
    WardForm,
    WeekdaysField,
    engine_errors,
    yes_or_no,
)
from roster_app.forms.regions import RegionField
from roster_app.i18n import _, ngettext
from roster_app.models import ClosedDay, Contract, ExtraKind, Holiday, LeaveKind, Skill, Ward
from roster_app.models.wards import SENIOR, usual_weekend
from roster_app.name_order import name_key
from solver.i18n import active_language, locale_of
from solver.problem import Code, Name, Weekend

_HOURS_A_YEAR = 366 * 24


@functools.cache
def time_zones() -> Choices:
    names = sorted(
        name
        for name in zoneinfo.available_timezones()
        if "/" in name and not name.startswith("Etc")
    )
    return [(name, name.replace("_", " ")) for name in ("UTC", *names)]


def countries() -> Choices:
    local = locale_of(active_language()).territories
    names = ((code, local.get(code, name)) for name, code, *_rest in COUNTRIES.values())
    return [
        ("", _("None: I will enter them myself")),
        *sorted(names, key=lambda choice: name_key(choice[1])),
    ]


def hospitals_country() -> dict[str, str]:
    """The country and region of the latest ward that has one, for a new ward to start from."""
    latest = Ward.objects.exclude(country="").order_by("pk").last()
    return {"country": latest.country, "region": latest.region} if latest else {}


def roster_lengths() -> list[tuple[int | str, str]]:
    lengths = ((days, ngettext("%(count)s day", "%(count)s days", days)) for days in range(7, 43))
    return [*lengths, ("", _("A calendar month"))]


def shifts_a_day() -> list[tuple[int, str]]:
    several = (
        (n, ngettext("Up to %(count)s shift a day", "Up to %(count)s shifts a day", n))
        for n in (2, 3, 4)
    )
    return [(1, _("No: one shift a day")), *several]


def checked(form: forms.BaseForm, kind: Any, name: str) -> Any:
    """A field's value, held to one of the engine's types."""
    with engine_errors(form, name):
        return TypeAdapter(kind).validate_python(form.cleaned_data[name])
    return None


class WardSettingsForm(forms.ModelForm[Ward]):
    time_zone = forms.ChoiceField(label=gettext_lazy("Time zone"), choices=time_zones)
    weekend = WeekdaysField(label=gettext_lazy("Weekend days"), initial=usual_weekend)
    roster_days = forms.TypedChoiceField(
        label=gettext_lazy("Length of a roster"),
        initial=14,
        choices=roster_lengths,
        coerce=int,
        empty_value=None,
        required=False,
        help_text=gettext_lazy("Rosters that exist keep their length."),
    )
    first_start = DateField(label=gettext_lazy("First day of the first roster"))
    shifts_per_day = forms.TypedChoiceField(
        label=gettext_lazy("Split duties"),
        initial=1,
        choices=shifts_a_day,
        coerce=int,
    )
    country = forms.ChoiceField(
        label=gettext_lazy("Public holidays of"), choices=countries, required=False
    )

    class Meta:
        model = Ward
        fields: tuple[str, ...] = (
            "name",
            "time_zone",
            "first_start",
            "roster_days",
            "weekend",
            "week_starts",
            "country",
            "region",
            "shifts_per_day",
            "requests_close",
        )
        error_messages = {"name": {"unique": gettext_lazy("There is a ward of this name already.")}}
        labels = {
            "name": gettext_lazy("Name"),
            "region": gettext_lazy("Region"),
            "week_starts": gettext_lazy("The week starts on"),
            "requests_close": gettext_lazy(
                "Nurses may ask until this many days before a roster starts"
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk and self.instance.rosters.exists():
            del self.fields["first_start"]
        self.fields["region"] = RegionField(self["country"])

    def clean_name(self) -> Any:
        return checked(self, Name, "name")

    def clean_weekend(self) -> list[str]:
        return list(checked(self, Weekend, "weekend") or ())


class AllSettingsForm(WardSettingsForm):
    swaps_need_approval = yes_or_no(
        gettext_lazy("Swaps between nurses"),
        gettext_lazy("A head nurse approves each one"),
        gettext_lazy("They need no approval"),
    )
    extra_shifts = forms.ChoiceField(
        label=gettext_lazy("An extra shift usually counts as"),
        choices=ExtraKind.choices[:3],
        required=False,
    )
    self_rostering = yes_or_no(
        gettext_lazy("Self-rostering"),
        gettext_lazy("Rosters can be opened for the nurses' own choices"),
        gettext_lazy("Not used"),
    )
    firm_days = forms.IntegerField(
        label=gettext_lazy("Firm days for each nurse in a roster"),
        min_value=0,
        max_value=42,
        required=False,
    )
    head_nurses_keep_setup = yes_or_no(
        gettext_lazy("Who keeps the usual demand and the nurses' standing rules?"),
        gettext_lazy("The ward's head nurses, and admins"),
        gettext_lazy("Only admins"),
    )

    class Meta(WardSettingsForm.Meta):
        fields = (
            *WardSettingsForm.Meta.fields,
            "most_requests",
            "swaps_need_approval",
            "extra_shifts",
            "self_rostering",
            "firm_days",
            "head_nurses_keep_setup",
        )
        labels = WardSettingsForm.Meta.labels | {
            "most_requests": gettext_lazy("Most requests by one person for one roster")
        }
        help_texts = {"most_requests": gettext_lazy("Leave it empty for no limit.")}

    def clean_firm_days(self) -> int:
        given = self.cleaned_data["firm_days"]
        return self.instance.firm_days if given is None else int(given)


class SkillForm(WardForm[Skill]):
    class Meta:
        model = Skill
        fields = ("name", "takes_charge")
        labels = {
            "name": gettext_lazy("Name"),
            "takes_charge": gettext_lazy("Whoever works a shift in this role is in charge of it"),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # The only mark stays until another is set, so that a mere renaming cannot remove it.
        if self.instance.takes_charge and self.ward.skills.filter(takes_charge=True).count() == 1:
            self.fields["takes_charge"].disabled = True

    def clean_name(self) -> Any:
        if self.instance.name == SENIOR:
            raise forms.ValidationError(
                _("Senior nurses hold this skill by their seniority. It keeps its name.")
            )
        typed, others = self.cleaned_data["name"], self.ward.skills.exclude(pk=self.instance.pk)
        for other in (skill for skill in others if skill.name.casefold() == typed.casefold()):
            raise forms.ValidationError(
                _("This is the skill “%(skill)s”, which exists.", skill=other)
            )
        if self.instance.pk and typed != self.instance.name:
            self.instance.former_names.append(self.instance.name)
        return checked(self, Code, "name")


class LeaveKindForm(WardForm[LeaveKind]):
    day_hours = FigureField(
        label=gettext_lazy("Hours of one day"),
        required=False,
        min_value=0.25,
        max_value=24,
        help_text=gettext_lazy(
            "Leave it empty to go by the shift that is missed. "
            "A day of study is then a fifth of a week."
        ),
    )
    yearly_hours = FigureField(
        label=gettext_lazy("Hours a year at full time"),
        required=False,
        min_value=0,
        max_value=_HOURS_A_YEAR,
        help_text=gettext_lazy(
            "The entitlement. Part-timers, starters and leavers get their part. "
            "Leave it empty if there is none."
        ),
    )
    year_starts = forms.TypedChoiceField(
        label=gettext_lazy("The leave year starts in"), choices=MONTHS.items(), coerce=int
    )
    carry_over_hours = FigureField(
        label=gettext_lazy("Most hours carried into the next year"),
        required=False,
        min_value=0,
        max_value=_HOURS_A_YEAR,
    )

    class Meta:
        model = LeaveKind
        fields = (
            "name",
            "code",
            "treatment",
            "is_study",
            "day_hours",
            "yearly_hours",
            "year_starts",
            "carry_over_hours",
            "is_shared",
        )
        widgets = {"treatment": forms.RadioSelect}
        labels = {
            "name": gettext_lazy("Name"),
            "code": gettext_lazy("Code"),
            "treatment": gettext_lazy("How it counts"),
            "is_study": gettext_lazy("Reports count it as study"),
            "is_shared": gettext_lazy("It is the hospital's"),
        }
        help_texts = {
            "code": gettext_lazy(
                "Shown on the head nurse's roster. "
                "On every ward, the same code is the same entitlement."
            ),
            "is_shared": gettext_lazy(
                "Every ward gets it, new ones too. It replaces a ward's own kind with this code."
            ),
        }

    advanced_label = gettext_lazy("More hours with years of service")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        stored = self.instance.service_steps
        self._steps = [(f"years_{n}", f"hours_{n}") for n in range(max(len(stored) + 1, 2))]
        for names, step in zip(self._steps, [*stored, *[(None, None)] * 2], strict=False):
            self.fields[names[0]] = forms.IntegerField(
                label=_("After this many years"),
                required=False,
                min_value=1,
                max_value=60,
                initial=step[0],
            )
            self.fields[names[1]] = FigureField(
                label=_("Hours a year at full time"),
                required=False,
                min_value=0,
                max_value=_HOURS_A_YEAR,
                initial=step[1],
            )
        self.advanced = {name for names in self._steps for name in names}

    def clean(self) -> dict[str, Any] | None:
        given, steps = self.cleaned_data, {}
        for years, hours in (names for names in self._steps if given.keys() >= set(names)):
            if (given[years] is None) != (given[hours] is None):
                self.add_error(years, _("Give both the years and the hours, or neither."))
            elif given[years] is not None:
                steps[given[years]] = given[hours]
        if steps and given.get("yearly_hours", 0) is None:
            self.add_error("yearly_hours", _("Give the hours with which a starter begins."))
        if self._steps[0][0] in self.data:
            self.instance.service_steps = sorted(steps.items())
        return super().clean()

    def clean_carry_over_hours(self) -> float:
        return self.cleaned_data["carry_over_hours"] or 0


class HolidayForm(WardForm[Holiday]):
    class Meta:
        model = Holiday
        fields = ("date", "name")
        labels = {
            "date": gettext_lazy("Date"),
            "name": gettext_lazy("Name"),
        }
        field_classes = {"date": DateField}


class ClosedDayForm(WardForm[ClosedDay]):
    class Meta:
        model = ClosedDay
        fields = ("date",)
        labels = {"date": gettext_lazy("Date")}
        help_texts = {"date": gettext_lazy("No shift starts on it, and nobody is needed.")}
        field_classes = {"date": DateField}


class ContractForm(WardForm[Contract]):
    class Meta:
        model = Contract
        fields = ("name",)
        labels = {
            "name": gettext_lazy("Name"),
        }

    def clean_name(self) -> Any:
        return checked(self, Name, "name")
