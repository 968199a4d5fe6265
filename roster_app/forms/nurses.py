"""Nurses, pairs, leave and requests."""

from typing import Any

from django import forms
from django.db.models import QuerySet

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
from roster_app.models import Contract, Leave, Nurse, Pairing, Request, Ward
from roster_app.models.nurses import WEIGHTS
from roster_app.models.wards import SENIOR
from roster_app.services.staffing import leave_and_requests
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
    share = PercentField(label="Share of full time, %", min_value=5, max_value=200)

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
        widgets = dict.fromkeys(("skills", "secondary_skills"), forms.CheckboxSelectMultiple)
        help_texts = {
            "secondary_skills": "Skills that she can work in when it is needed.",
            "supernumerary": (
                "A student or new starter: she works, but does not count towards cover."
            ),
            "last_day": "Set this when she leaves. Her past rosters stay as they are.",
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
            raise forms.ValidationError(f"{other} has this number.")
        return number and checked(self, Name, "staff_number")


class ContractOfWard(forms.ModelChoiceField[Contract]):
    def label_from_instance(self, obj: Contract) -> str:
        return f"{obj.ward}: {obj}"


class MoveForm(forms.Form):
    first_day = DateField(label="Her first day there")

    def __init__(self, *args: Any, wards: QuerySet[Ward]) -> None:
        super().__init__(*args)
        contracts = Contract.objects.filter(ward__in=wards).select_related("ward")
        self.fields["contract"] = ContractOfWard(contracts, label="Her new ward and contract")


class FirmForm(WardForm[Row]):
    """For a row with `hard` and `weight`."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        row: Any = self.instance
        add_strictness(self, hard=row.hard, weight=row.weight)

    def clean(self) -> dict[str, Any] | None:
        for name, value in strictness(self).items():
            setattr(self.instance, name, value)
        return super().clean()


class PairingForm(FirmForm[Pairing]):
    class Meta:
        model = Pairing
        fields = ("nurse", "kind", "other")
        labels = {"kind": "Rule", "other": "Other nurse"}


class LeaveForm(WardForm[Leave]):
    class Meta:
        model = Leave
        fields: tuple[str, ...] = ("nurse", "kind", "first", "last", "note")
        field_classes = {"first": DateField, "last": DateField}
        labels = {"first": "First day", "last": "Last day"}

    def save(self, commit: bool = True) -> Leave:
        if not self.instance.pk:
            self.instance.sudden = leave_and_requests.is_sudden(self.instance)
        return super().save(commit)


class RequestForm(TargetForm[Request], FirmForm[Request]):
    target = forms.ChoiceField(label="Shift", required=False)
    weekdays = WeekdaysField(label="Or every", required=False)

    class Meta:
        model = Request
        fields = ("nurse", "want", "target", "date", "weekdays", "note")
        field_classes = {"date": DateField}
        labels = {"want": "She asks"}

    def clean(self) -> dict[str, Any] | None:
        if "date" in self.cleaned_data and bool(self.cleaned_data["date"]) == bool(
            self.cleaned_data.get("weekdays")
        ):
            self.add_error("date", "Give either a date or weekdays.")
        self.instance.paid_leave &= (
            self.cleaned_data.get("want") == "off" and not self.instance.target
        )
        return super().clean()


class AskLeaveForm(LeaveForm):
    class Meta(LeaveForm.Meta):
        fields = ("kind", "first", "last", "note")


class AskForm(TargetForm[Request]):
    date = DateField()
    target = forms.ChoiceField(label="Shift", required=False)
    weight = forms.TypedChoiceField(
        label="How much does it matter?",
        choices=list(zip(WEIGHTS.values(), ("A little", "Quite a lot", "Very much"), strict=True)),
        coerce=int,
    )

    class Meta:
        model = Request
        fields = ("date", "want", "target", "weight", "note")
        labels = {"want": "I would like"}
