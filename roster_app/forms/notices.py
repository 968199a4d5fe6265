"""How each kind of notice reaches a person."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from roster_app.forms.base import TimeField, check_both_times
from roster_app.i18n import _
from roster_app.models import NoticeKind, User
from roster_app.services.platform.notices import MAIL, PUSH, channels_of


class NoticesForm(forms.Form):
    start = TimeField(label=gettext_lazy("Quiet from"), required=False)
    end = TimeField(
        label=gettext_lazy("Quiet until"),
        required=False,
        help_text=gettext_lazy("What comes in between is sent afterwards."),
    )

    def __init__(
        self, data: Any, user: User, kinds: Sequence[NoticeKind], offered: Sequence[str]
    ) -> None:
        """`offered` are the channels that this hospital has."""
        super().__init__(data, initial={"start": user.quiet_from, "end": user.quiet_until})
        self.user, self.kinds, self.offered = user, kinds, offered
        names = {PUSH: _("Push"), MAIL: _("Mail")}
        for kind in kinds:
            self.fields[kind] = forms.MultipleChoiceField(
                label=kind.label,
                choices=[(channel, names[channel]) for channel in offered],
                initial=[own for own in channels_of(user, kind) if own in offered],
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )
        self.order_fields(kinds)

    def clean(self) -> None:
        check_both_times(self)
        if self.cleaned_data.get("start") and self.cleaned_data["start"] == self.cleaned_data.get(
            "end"
        ):
            self.add_error("end", _("The quiet hours cannot be the whole day."))

    def channels(self) -> dict[str, list[str]]:
        """The channels for each kind. One that is not on offer stays as it was."""
        return {
            kind: [
                *self.cleaned_data[kind],
                *(c for c in channels_of(self.user, kind) if c not in self.offered),
            ]
            for kind in self.kinds
        }
