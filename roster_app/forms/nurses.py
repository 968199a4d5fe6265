"""Pairs, leave and requests."""

from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy

from roster_app.forms.base import (
    DateField,
    FigureField,
    Row,
    TargetForm,
    TimeField,
    WardForm,
    WeekdaysField,
    add_strictness,
    check_both_times,
    engine_errors,
    strictness,
)
from roster_app.i18n import _
from roster_app.models import Leave, LeaveKind, Nurse, Pairing, Request
from roster_app.models.nurses import WEIGHTS
from roster_app.services.problems.builder import request_entry
from solver.problem import Request as RequestEntry

LONGEST_LEAVE_DAYS = 5 * 366


class StrictnessForm(WardForm[Row]):
    """A form for a row with `hard` and `weight`, which it shows as an importance."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        row: Any = self.instance
        add_strictness(self, hard=row.hard, weight=row.weight)

    def clean(self) -> dict[str, Any] | None:
        row: Any = self.instance
        for name, value in strictness(self, hard=row.hard, weight=row.weight).items():
            setattr(self.instance, name, value)
        return super().clean()


class PairingForm(StrictnessForm[Pairing]):
    advanced = {"others", "exact_weight"}
    advanced_label = gettext_lazy("Several other nurses, or exact points")

    class Meta:
        model = Pairing
        fields = ("nurse", "kind", "other", "others")
        widgets = {"others": forms.CheckboxSelectMultiple}
        labels = {
            "nurse": gettext_lazy("Nurse"),
            "kind": gettext_lazy("Rule"),
            "other": gettext_lazy("Other nurse"),
            "others": gettext_lazy("Or any one of these"),
        }


class LeaveForm(WardForm[Leave]):
    hours = FigureField(
        label=gettext_lazy("Hours in all"),
        required=False,
        min_value=0,
        max_value=24 * LONGEST_LEAVE_DAYS,
        help_text=gettext_lazy("Leave this empty to take the hours that are proposed."),
    )
    advanced = {"start", "end", "hours"}
    advanced_label = gettext_lazy("Part of a day, or other hours")

    class Meta:
        model = Leave
        fields: tuple[str, ...] = (
            "nurse",
            "kind",
            "first",
            "last",
            "is_open_ended",
            "note",
            "start",
            "end",
            "hours",
        )
        field_classes = {
            "first": DateField,
            "last": DateField,
            "start": TimeField,
            "end": TimeField,
        }
        labels = {
            "nurse": gettext_lazy("Nurse"),
            "kind": gettext_lazy("Kind"),
            "first": gettext_lazy("First day"),
            "last": gettext_lazy("Last day"),
            "note": gettext_lazy("Note"),
            "is_open_ended": gettext_lazy("The sickness goes on until the return is recorded"),
            "start": gettext_lazy("Away from"),
            "end": gettext_lazy("Away until"),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # It may have been entered on another of the person's wards.
        leave, fields = self.instance, cast(dict[str, Any], self.fields)
        fields["kind"].queryset |= LeaveKind.objects.filter(pk=leave.kind_id or 0)
        if not (self.is_bound or self.initial.get("kind")):
            paid = fields["kind"].queryset.filter(treatment=LeaveKind.Treatment.PAID)
            self.initial["kind"] = paid.filter(is_study=False).values_list("pk", flat=True).first()
        if "nurse" in fields:
            fields["nurse"].queryset = self.ward.nurses.own() | Nurse.objects.filter(
                pk=leave.nurse_id or 0
            )

    def clean(self) -> dict[str, Any] | None:
        given = self.cleaned_data
        check_both_times(self)
        if given.get("is_open_ended") and (cause := self._not_open_ended()):
            self.add_error("is_open_ended", cause)
        if (first := given.get("first")) and (last := given.get("last")) and first <= last:
            days = (last - first).days + 1
            if days > LONGEST_LEAVE_DAYS and "last" in self.changed_data:
                self.add_error("last", _("Leave can last at most five years."))
            if (given.get("hours") or 0) > 24 * days:
                self.add_error("hours", _("That is more hours than these days have."))
        return super().clean()

    def _not_open_ended(self) -> str:
        given = self.cleaned_data
        if (kind := given.get("kind")) and kind.treatment != LeaveKind.Treatment.SICKNESS:
            return _("Only a sickness can be open-ended.")
        if given.get("start") or given.get("hours") is not None:
            return _("An open-ended sickness is of whole days, and has no total of hours.")
        if (post := given.get("nurse")) and post.is_guest:
            return _("Only the person's own ward can record an open-ended sickness.")
        return ""


class RequestForm(TargetForm[Request], StrictnessForm[Request]):
    target = forms.ChoiceField(label=gettext_lazy("Shift"), required=False)
    weekdays = WeekdaysField(label=gettext_lazy("Or every"), required=False)
    advanced = {"first_day", "last_day", "start", "end", "exact_weight"}
    advanced_label = gettext_lazy("Between two dates or two times, or exact points")

    class Meta:
        model = Request
        fields = (
            "nurse",
            "want",
            "target",
            "date",
            "weekdays",
            "note",
            "first_day",
            "last_day",
            "start",
            "end",
        )
        field_classes = {
            "date": DateField,
            "first_day": DateField,
            "last_day": DateField,
            "start": TimeField,
            "end": TimeField,
        }
        labels = {
            "nurse": gettext_lazy("Nurse"),
            "want": gettext_lazy("Asks"),
            "date": gettext_lazy("Date"),
            "first_day": gettext_lazy("Every week from"),
            "last_day": gettext_lazy("Every week until"),
            "start": gettext_lazy("Away from"),
            "end": gettext_lazy("Away until"),
            "note": gettext_lazy("Note"),
        }

    def clean(self) -> dict[str, Any] | None:
        if "date" in self.cleaned_data and bool(self.cleaned_data["date"]) == bool(
            self.cleaned_data.get("weekdays")
        ):
            self.add_error("date", _("Give either a date or weekdays."))
        self.instance.paid_leave &= self.cleaned_data.get("want") == "off" and not (
            self.instance.target or self.cleaned_data.get("start")
        )
        check_both_times(self)
        return super().clean()

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        if not self.errors:
            with engine_errors(self):
                RequestEntry(**request_entry(self.instance))


class AskLeaveForm(LeaveForm):
    hours = None  # type: ignore[assignment]
    advanced_label = gettext_lazy("Part of a day")

    class Meta(LeaveForm.Meta):
        fields = ("kind", "first", "last", "note", "start", "end")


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
