"""Nurses, pairs, leave and requests."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy

from roster_app.forms.base import (
    DateField,
    Row,
    TargetForm,
    WardForm,
    WeekdaysField,
    add_strictness,
    strictness,
)
from roster_app.forms.wards import checked
from roster_app.i18n import _
from roster_app.models import Contract, Leave, Nurse, Pairing, Request, Ward
from roster_app.models.nurses import WEIGHTS
from roster_app.models.wards import SENIOR
from solver.i18n import N_
from solver.problem import Name


class PercentField(forms.FloatField):
    """Shows and takes 80 for a share of 0.8."""

    def prepare_value(self, value: Any) -> Any:
        return f"{100 * value:g}" if isinstance(value, int | float) else value

    def clean(self, value: Any) -> float:
        return round(float(super().clean(value)) / 100, 6)

    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool(self.prepare_value(initial) != data)


class NurseForm(WardForm[Nurse]):
    share = PercentField(
        label=lazy(_, str)(N_("Share of full time, %%")), min_value=5, max_value=200
    )

    class Meta:
        model = Nurse
        fields = (
            "name",
            "staff_number",
            "seniority",
            "contract",
            "share",
            "skills",
            "secondary_skills",
            "supernumerary",
            "first_day",
            "last_day",
        )
        field_classes = {"first_day": DateField, "last_day": DateField}
        labels = {
            "name": gettext_lazy("Name"),
            "staff_number": gettext_lazy("Staff number"),
            "seniority": gettext_lazy("Seniority"),
            "contract": gettext_lazy("Contract"),
            "skills": gettext_lazy("Skills"),
            "secondary_skills": gettext_lazy("Secondary skills"),
            "supernumerary": gettext_lazy("Supernumerary"),
            "first_day": gettext_lazy("First day"),
            "last_day": gettext_lazy("Last day"),
        }
        widgets = dict.fromkeys(("skills", "secondary_skills"), forms.CheckboxSelectMultiple)
        help_texts = {
            "secondary_skills": gettext_lazy(
                "Skills that the nurse can work in when it is needed."
            ),
            "supernumerary": (
                gettext_lazy(
                    "A student or new starter, who works but does not count towards cover."
                )
            ),
            "last_day": gettext_lazy(
                "Set this when the nurse leaves. Past rosters stay as they are."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        skills = self.ward.skills.exclude(name=SENIOR)
        for name in ("skills", "secondary_skills"):
            self.fields[name].queryset = skills  # type: ignore[attr-defined]
            if not skills:
                del self.fields[name]
        self.initial["contract"] = self.initial.get("contract") or self.ward.contracts.first()

    def clean_name(self) -> Any:
        self.cleaned_data["name"] = " ".join(self.cleaned_data["name"].split())
        return checked(self, Name, "name")

    def clean_staff_number(self) -> str:
        number: str = self.cleaned_data["staff_number"]
        colleagues = self.ward.nurses.exclude(pk=self.instance.pk).filter(last_day=None)
        if number and (other := colleagues.filter(staff_number=number).first()):
            raise forms.ValidationError(_("%(nurse)s has this number.", nurse=other))
        return number and checked(self, Name, "staff_number")


class ContractOfWard(forms.ModelChoiceField[Contract]):
    def label_from_instance(self, obj: Contract) -> str:
        return _("%(ward)s: %(contract)s", ward=obj.ward, contract=obj)


class MoveForm(forms.Form):
    first_day = DateField(label=gettext_lazy("First day there"))

    def __init__(self, *args: Any, wards: QuerySet[Ward]) -> None:
        super().__init__(*args)
        contracts = Contract.objects.filter(ward__in=wards).select_related("ward")
        self.fields["contract"] = ContractOfWard(contracts, label=_("New ward and contract"))


class StrictnessForm(WardForm[Row]):
    """For a row with `hard` and `weight`."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        row: Any = self.instance
        add_strictness(self, hard=row.hard, weight=row.weight)

    def clean(self) -> dict[str, Any] | None:
        for name, value in strictness(self).items():
            setattr(self.instance, name, value)
        return super().clean()


class PairingForm(StrictnessForm[Pairing]):
    class Meta:
        model = Pairing
        fields = ("nurse", "kind", "other")
        labels = {
            "nurse": gettext_lazy("Nurse"),
            "kind": gettext_lazy("Rule"),
            "other": gettext_lazy("Other nurse"),
        }


class LeaveForm(WardForm[Leave]):
    class Meta:
        model = Leave
        fields: tuple[str, ...] = ("nurse", "kind", "first", "last", "note")
        field_classes = {"first": DateField, "last": DateField}
        labels = {
            "nurse": gettext_lazy("Nurse"),
            "kind": gettext_lazy("Kind"),
            "first": gettext_lazy("First day"),
            "last": gettext_lazy("Last day"),
            "note": gettext_lazy("Note"),
        }


class RequestForm(TargetForm[Request], StrictnessForm[Request]):
    target = forms.ChoiceField(label=gettext_lazy("Shift"), required=False)
    weekdays = WeekdaysField(label=gettext_lazy("Or every"), required=False)

    class Meta:
        model = Request
        fields = ("nurse", "want", "target", "date", "weekdays", "note")
        field_classes = {"date": DateField}
        labels = {
            "nurse": gettext_lazy("Nurse"),
            "want": gettext_lazy("Asks"),
            "date": gettext_lazy("Date"),
            "note": gettext_lazy("Note"),
        }

    def clean(self) -> dict[str, Any] | None:
        if "date" in self.cleaned_data and bool(self.cleaned_data["date"]) == bool(
            self.cleaned_data.get("weekdays")
        ):
            self.add_error("date", _("Give either a date or weekdays."))
        self.instance.paid_leave &= (
            self.cleaned_data.get("want") == "off" and not self.instance.target
        )
        return super().clean()


class AskLeaveForm(LeaveForm):
    class Meta(LeaveForm.Meta):
        fields = ("kind", "first", "last", "note")


class AskForm(TargetForm[Request]):
    date = DateField(label=gettext_lazy("Date"))
    target = forms.ChoiceField(label=gettext_lazy("Shift"), required=False)
    weight = forms.TypedChoiceField(
        label=gettext_lazy("How much does it matter?"),
        choices=[
            (WEIGHTS["low"], gettext_lazy("A little")),
            (WEIGHTS["medium"], gettext_lazy("Quite a lot")),
            (WEIGHTS["high"], gettext_lazy("Very much")),
        ],
        coerce=int,
    )

    class Meta:
        model = Request
        fields = ("date", "want", "target", "weight", "note")
        labels = {"want": gettext_lazy("I would like"), "note": gettext_lazy("Note")}
