"""The deadlines of a roster's rounds."""

import datetime as dt
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy

from roster_app.forms.base import DateField, TimeField
from roster_app.i18n import _
from roster_app.models import Roster, Rounds

_USUAL_DAYS, _USUAL_TIME = (7, 4), dt.time(20)


class DeadlinesForm(forms.Form):
    choose_day = DateField(label=gettext_lazy("Choosing ends on"))
    choose_time = TimeField(label=gettext_lazy("Choosing ends at"))
    balance_day = DateField(label=gettext_lazy("Balancing ends on"))
    balance_time = TimeField(label=gettext_lazy("Balancing ends at"))

    def __init__(self, data: Any, roster: Roster, rounds: Rounds | None) -> None:
        self.zone = roster.ward.zone
        ends = (rounds.choose_until, rounds.balance_until) if rounds else _proposed(roster)
        initial: dict[str, Any] = {}
        for name, end in zip(("choose", "balance"), ends, strict=True):
            local = end.astimezone(self.zone)
            initial |= {f"{name}_day": local.date(), f"{name}_time": local.time()}
        super().__init__(data, initial=initial)

    def deadlines(self) -> tuple[dt.datetime, dt.datetime]:
        given = self.cleaned_data
        choose, balance = (
            dt.datetime.combine(given[f"{name}_day"], given[f"{name}_time"], self.zone)
            for name in ("choose", "balance")
        )
        return choose, balance

    def clean(self) -> None:
        if not self.errors and (ends := self.deadlines())[1] < ends[0]:
            self.add_error("balance_day", _("Balancing cannot end before choosing does."))


def _proposed(roster: Roster) -> tuple[dt.datetime, dt.datetime]:
    """A week to choose and four days to balance, or as much of that as fits before the roster."""
    ward = roster.ward
    room = min(max((roster.start - ward.today).days - 2, 0) / sum(_USUAL_DAYS), 1)
    days = round(room * _USUAL_DAYS[0]), round(room * sum(_USUAL_DAYS))
    choose, balance = (
        max(
            dt.datetime.combine(ward.today + dt.timedelta(n), _USUAL_TIME, ward.zone),
            timezone.now() + dt.timedelta(hours=1),
        )
        for n in days
    )
    return choose, balance
