"""The hospital's limits on sessions and on keeping data, and the question before an erasure."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from roster_app.i18n import _
from roster_app.models import Person, Safeguards

_KEPT_FOR_GOOD = gettext_lazy("Older ones are deleted for good. Leave this empty to keep them all.")


class SafeguardsForm(forms.ModelForm[Safeguards]):
    class Meta:
        model = Safeguards
        fields = (
            "idle_minutes",
            "own_device_days",
            "requires_authenticator",
            "pay_record_years",
            "keep_notes_days",
            "keep_logs_days",
            "keep_sessions_days",
        )
        labels = {
            "idle_minutes": gettext_lazy("Minutes without use until someone is signed out"),
            "own_device_days": gettext_lazy("Days without use, for a nurse's own device"),
            "requires_authenticator": gettext_lazy(
                "Admins and head nurses need an authenticator app"
            ),
            "pay_record_years": gettext_lazy("Years for which pay records must be kept"),
            "keep_notes_days": gettext_lazy("Days for which notes on absences are kept"),
            "keep_logs_days": gettext_lazy("Days for which logs and notices are kept"),
            "keep_sessions_days": gettext_lazy("Days for which ended sessions are kept"),
        }
        help_texts = {
            "requires_authenticator": gettext_lazy(
                "It holds for those who sign in with a password, and for you too."
            ),
            "pay_record_years": gettext_lazy("Nobody can be erased sooner after their last day."),
            "keep_notes_days": _KEPT_FOR_GOOD,
            "keep_logs_days": _KEPT_FOR_GOOD,
            "keep_sessions_days": _KEPT_FOR_GOOD,
        }


class ErasureForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Type their name to confirm"))

    def __init__(self, *args: Any, person: Person) -> None:
        super().__init__(*args)
        self.person = person

    def clean_name(self) -> None:
        if self.cleaned_data["name"].casefold().split() != self.person.name.casefold().split():
            raise forms.ValidationError(_("That is not their name."))
