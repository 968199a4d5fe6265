"""A ward's use of a pay scheme, rates, and the hospital's pay periods."""

import datetime as dt
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from roster_app.forms.base import DateField
from roster_app.i18n import _
from roster_app.models import Grade, GradeRate, PayCalendar, PayScheme, Ward, WardPay
from roster_app.services.pay import schemes
from solver.problem import BANDS, SCHEME_NAMES, GradePay, Scheme, load_scheme

_EMPTY = "empty"


class AmountField(forms.DecimalField):
    """An optional amount above nothing, shown as 20.5 and not as 20.5000."""

    def __init__(self, **options: Any) -> None:
        usual: dict[str, Any] = {
            "required": False,
            "min_value": Decimal("0.01"),
            "max_value": 1_000_000,
        }
        widget = forms.NumberInput({"step": "any"})
        super().__init__(**usual | options | {"decimal_places": 4, "widget": widget})
        self.widget.attrs["min"] = "0"

    def prepare_value(self, value: Any) -> Any:
        return f"{value.normalize():f}" if isinstance(value, Decimal) else value


class WardPayForm(forms.ModelForm[WardPay]):
    choice = forms.ChoiceField(label=gettext_lazy("Pay scheme"), required=False)
    start = DateField(label=gettext_lazy("First day that goes to payroll"))
    budget = AmountField(label=gettext_lazy("Budget for a month"), max_value=1_000_000_000)
    reference_start = DateField(
        label=gettext_lazy("First day of any reference period or fortnight"),
        required=False,
        help_text=gettext_lazy("Leave it empty to count from the ward's first roster."),
    )
    field_order = ("choice", "start", "budget")
    advanced = {"time_owed", "reference_weeks", "reference_start"}
    advanced_label = gettext_lazy("Overtime")

    class Meta:
        model = WardPay
        fields = ("start", "budget", "time_owed", "reference_weeks", "reference_start")
        labels = {
            "time_owed": gettext_lazy("Rostered hours above the threshold are owed as time"),
            "reference_weeks": gettext_lazy("Reference period, in weeks"),
        }
        help_texts = {
            "time_owed": gettext_lazy(
                "Then only shifts that were given as paid overtime are paid as such. "
                "The FLSA does not allow it."
            ),
            "reference_weeks": gettext_lazy("Leave it empty for the length of a roster."),
        }

    def __init__(self, data: Any, ward: Ward) -> None:
        stored = WardPay.objects.filter(ward=ward).first()
        pay = stored or WardPay(ward=ward)
        if not pay.scheme_id:
            present = PayCalendar.current().period_holding(ward.today)[0]
            pay.start = max(present, schemes.earliest_start())
        super().__init__(data, instance=pay, initial={"choice": pay.scheme_id})
        self.fields["start"].disabled = bool(pay.scheme_id) and ward.closings.exists()
        new = [(name, _(schemes.TITLES[name])) for name in SCHEME_NAMES]
        self.fields["choice"].choices = [  # type: ignore[attr-defined]
            ("", _("None: this ward does not use pay")),
            *PayScheme.objects.values_list("pk", "name"),
            (_("A new scheme"), [*new, (_EMPTY, _("An empty scheme, to build yourself"))]),
        ]

    def scheme(self) -> PayScheme | None:
        """The scheme that was chosen. A new one is not yet saved."""
        choice = self.cleaned_data["choice"]
        if choice in SCHEME_NAMES:
            return schemes.new_scheme(_(schemes.TITLES[choice]), load_scheme(choice))
        if choice == _EMPTY:
            return schemes.new_scheme(self.instance.ward.name, Scheme())
        return PayScheme.objects.get(pk=choice) if choice else None


class RatesForm(forms.Form):
    """Every grade's figures under a scheme, as they are on a day."""

    start = DateField(
        label=gettext_lazy("Changes hold from"),
        help_text=gettext_lazy("A grade's first rate holds for all earlier days too."),
    )

    def __init__(self, data: Any, scheme: PayScheme, date: dt.date) -> None:
        super().__init__(data, initial={"start": date})
        self.grades, rules = list(Grade.objects.all()), scheme.rules
        columns: dict[str, Any] = {"hourly": _("Hourly rate")}
        columns |= {"band": _("Band")} if rules.has_bands else {}
        columns |= (
            {"overtime_percent": _("Per cent for overtime, if it differs")}
            if rules.overtime
            else {}
        )
        self.columns = columns | {"agency_hourly": _("An agency's hourly rate")}
        held = {rate.grade_id: rate for rate in scheme.rates.filter(start__lte=date)}
        for grade in self.grades:
            for name, heading in self.columns.items():
                field = self.fields[f"{name}_{grade.pk}"] = _rate_field(name)
                field.label = _("%(grade)s: %(figure)s", grade=grade, figure=heading)
                field.initial = getattr(held.get(grade.pk, GradeRate()), name)
                field.widget.attrs["aria-label"] = field.label

    def rows(self) -> list[tuple[Grade, list[forms.BoundField]]]:
        return [(g, [self[f"{name}_{g.pk}"] for name in self.columns]) for g in self.grades]

    def clean(self) -> None:
        for grade_id, figures in self.rates().items():
            band = f"band_{grade_id}"
            if band in self.cleaned_data and any(figures.values()) and not figures["band"]:
                self.add_error(band, _("This scheme needs the grade's band."))

    def rates(self) -> dict[int, dict[str, Any]]:
        given = self.cleaned_data
        return {
            g.pk: {n: given.get(f"{n}_{g.pk}") for n in GradePay.model_fields} for g in self.grades
        }


def _rate_field(name: str) -> forms.Field:
    if name == "band":
        return forms.IntegerField(required=False, min_value=BANDS[0], max_value=BANDS[-1])
    return AmountField(min_value=0, max_value=1000) if name == "overtime_percent" else AmountField()


class OwnRateForm(forms.Form):
    hourly = AmountField(
        label=gettext_lazy("Hourly rate"), help_text=gettext_lazy("Leave it empty for the grade's.")
    )
    start = DateField(label=gettext_lazy("First day"))


class PayCalendarForm(forms.ModelForm[PayCalendar]):
    start = DateField(
        label=gettext_lazy("For weeks: the first day of any one period"), required=False
    )

    class Meta:
        model = PayCalendar
        fields = ("weeks", "start")
        labels = {"weeks": gettext_lazy("A pay period is")}

    def clean(self) -> None:
        if self.cleaned_data.get("weeks") and not (self.cleaned_data.get("start") or self.errors):
            self.add_error("start", _("Give the day on which one of the periods begins."))
