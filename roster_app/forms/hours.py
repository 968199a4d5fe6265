"""Real times, and adjustments of a balance."""

import datetime as dt
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext_lazy

from roster_app.forms.base import DateField, FigureField, TimeField, WardForm
from roster_app.i18n import _
from roster_app.models import (
    Adjustment,
    BookingReason,
    ExtraKind,
    ExtraShift,
    Nurse,
    OwnEntitlement,
)
from roster_app.services.hours.pay_terms import pay_of
from roster_app.services.open_shifts.booking import kinds_on

_MOST_HOURS = 100_000


class RecordedTimeForm(forms.Form):
    start = TimeField(label=gettext_lazy("Started at"))
    end = TimeField(label=gettext_lazy("Finished at"))
    note = forms.CharField(label=gettext_lazy("Note"), max_length=200, required=False)


class LateFinishForm(forms.Form):
    end = TimeField(label=gettext_lazy("Finished at"))
    note = forms.CharField(label=gettext_lazy("What kept you?"), max_length=200, required=False)


class AdjustmentForm(WardForm[Adjustment]):
    date = DateField(label=gettext_lazy("Date"))
    hours = forms.FloatField(
        label=gettext_lazy("Hours"),
        min_value=-_MOST_HOURS,
        max_value=_MOST_HOURS,
        help_text=gettext_lazy(
            "Positive in the nurse's favour. Overtime that is paid out is negative."
        ),
    )
    reason = forms.CharField(
        label=gettext_lazy("Reason"),
        max_length=200,
        help_text=gettext_lazy("The nurse will read it."),
    )

    class Meta:
        model = Adjustment
        fields = ("leave_kind", "hours", "date", "paid_as", "reason")
        labels = {
            "leave_kind": gettext_lazy("What to adjust"),
            "paid_as": gettext_lazy("Does payroll pay these hours?"),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["leave_kind"]
        field.queryset, field.empty_label = (
            field.queryset.exclude(yearly_hours=None),
            _("The balance of hours"),
        )
        if not field.queryset:
            del self.fields["leave_kind"]
        if not pay_of(self.ward):
            del self.fields["paid_as"]

    def clean(self) -> dict[str, Any] | None:
        given = self.cleaned_data
        if given.get("paid_as") and (given.get("hours", 0) > 0 or given.get("leave_kind")):
            self.add_error("paid_as", _("Only hours that are taken from the balance can be paid."))
        return super().clean()

    def clean_hours(self) -> float:
        if not (hours := round(float(self.cleaned_data["hours"]), 2)):
            raise forms.ValidationError(_("Give the hours to add or to take away."))
        return hours


class ExtraShiftForm(forms.Form):
    kind = forms.ChoiceField(
        label=gettext_lazy("It counts as"), required=False, widget=forms.RadioSelect
    )
    reason = forms.ChoiceField(label=gettext_lazy("Reason"), choices=BookingReason.choices)

    def __init__(self, data: Any, post: Nurse, stored: ExtraShift | None) -> None:
        initial = {"kind": stored.kind, "reason": stored.reason} if stored else {"kind": ""}
        super().__init__(data, initial=initial)
        kinds = [*kinds_on(post.ward), *[ExtraKind.AGENCY] * post.is_guest]
        choices = [("", _("An ordinary shift")), *((kind.value, kind.label) for kind in kinds)]
        self.fields["kind"].choices = choices  # type: ignore[attr-defined]


class OwnEntitlementForm(WardForm[OwnEntitlement]):
    yearly_hours = FigureField(
        label=gettext_lazy("Hours a year at full time"),
        required=False,
        min_value=0,
        max_value=366 * 24,
        help_text=gettext_lazy("Leave it empty for the usual entitlement."),
    )
    start = DateField(label=gettext_lazy("First day"))
    service_since = DateField(
        label=gettext_lazy("Service counts from"),
        required=False,
        help_text=gettext_lazy(
            "For leave that rises with years of service. Leave it empty for their first day here."
        ),
    )

    class Meta:
        model = OwnEntitlement
        fields = ("leave_kind", "yearly_hours", "start")
        labels = {"leave_kind": gettext_lazy("Kind")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["leave_kind"]
        field.queryset, field.empty_label = field.queryset.exclude(yearly_hours=None), None
        self.fields["service_since"].validators = [
            MinValueValidator(dt.date(1950, 1, 1)),
            MaxValueValidator(dt.date(2199, 12, 31)),
        ]
