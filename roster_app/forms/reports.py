"""Which wards and dates to report on."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from roster_app.forms.base import DateField
from roster_app.i18n import _
from roster_app.models import Ward

_ONE_DAY = dt.timedelta(1)


def usual_dates(today: dt.date) -> list[tuple[str, dt.date, dt.date]]:
    """The usual date ranges of a report, each with its label. The page opens on the first."""
    month, year = today.replace(day=1), today.replace(month=1, day=1)
    next_month = (month + dt.timedelta(31)).replace(day=1)
    return [
        (_("This month"), month, next_month - _ONE_DAY),
        (_("Last month"), (month - _ONE_DAY).replace(day=1), month - _ONE_DAY),
        (_("This year"), year, year.replace(month=12, day=31)),
        (_("Last year"), year.replace(year=year.year - 1), year - _ONE_DAY),
    ]


class ScopeForm(forms.Form):
    """A report's wards and dates. It is always bound: what a query leaves out has a default."""

    ward = forms.TypedChoiceField(
        label=gettext_lazy("Ward"), required=False, coerce=int, empty_value=None
    )
    first = DateField(label=gettext_lazy("First day"))
    last = DateField(label=gettext_lazy("Last day"))

    def __init__(self, query: Mapping[str, Any], wards: Sequence[Ward]) -> None:
        _label, first, last = usual_dates(wards[0].today)[0]
        usual = {"ward": "", "first": first.isoformat(), "last": last.isoformat()}
        super().__init__({name: query.get(name) or value for name, value in usual.items()})
        self.wards, field = wards, self.fields["ward"]
        assert isinstance(field, forms.ChoiceField)
        every: list[tuple[object, str]] = [("", _("All your wards"))] * (len(wards) > 1)
        field.choices = every + [(ward.pk, ward.name) for ward in wards]

    def clean(self) -> dict[str, Any] | None:
        given = self.cleaned_data
        if given.get("first", dt.date.min) > given.get("last", dt.date.max):
            self.add_error("last", _("The last day is before the first."))
        return super().clean()

    def chosen_wards(self) -> list[Ward]:
        return [ward for ward in self.wards if self.cleaned_data["ward"] in (None, ward.pk)]
