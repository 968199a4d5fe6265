"""Real times, and adjustments of a balance."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from roster_app.forms.base import DateField, TimeField, WardForm
from roster_app.i18n import _
from roster_app.models import Adjustment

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
        fields = ("leave_kind", "hours", "date", "reason")
        labels = {"leave_kind": gettext_lazy("What to adjust")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["leave_kind"]
        field.queryset, field.empty_label = (
            field.queryset.exclude(yearly_hours=None),
            _("The balance of hours"),
        )
        if not field.queryset:
            del self.fields["leave_kind"]

    def clean_hours(self) -> float:
        if not (hours := round(float(self.cleaned_data["hours"]), 2)):
            raise forms.ValidationError(_("Give the hours to add or to take away."))
        return hours
