"""Answers to what nurses ask, and a ward's limits for people away at once."""

from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy

from roster_app.forms.base import DateField
from roster_app.i18n import _
from roster_app.models import Grade, Status, Ward

_MOST_AWAY = 999


class AnswerForm(forms.Form):
    """Approves or declines a request. `answer` is the value of the button that was pressed."""

    answer = forms.TypedChoiceField(
        label=gettext_lazy("Answer"),
        choices=[(status.value, status.label) for status in (Status.APPROVED, Status.DECLINED)],
        coerce=Status,
    )
    reply = forms.CharField(
        label=gettext_lazy("A word to the nurse, if you wish"), max_length=200, required=False
    )


class AwayLimitsForm(forms.Form):
    def __init__(self, *args: Any, ward: Ward, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        stored: dict[int | None, int] = dict(ward.away_limits.values_list("grade", "most"))
        labels: dict[int | None, str] = {None: _("The whole ward")}
        held = Grade.objects.filter(terms__person__posts__in=ward.nurses.own())
        grades = Grade.objects.filter(Q(pk__in=held.values("pk")) | Q(pk__in=stored))
        labels |= {grade.pk: grade.name for grade in grades}
        self._names = {pk: f"grade_{pk}" if pk else "ward" for pk in labels}
        for pk, label in labels.items():
            self.fields[self._names[pk]] = forms.IntegerField(
                label=label,
                min_value=0,
                max_value=_MOST_AWAY,
                required=False,
                initial=stored.get(pk),
            )

    def limits(self) -> dict[int | None, int]:
        given = {pk: self.cleaned_data[name] for pk, name in self._names.items()}
        return {pk: most for pk, most in given.items() if most is not None}


class ReturnForm(forms.Form):
    back_on = DateField(
        label=gettext_lazy("Fit for work from"),
        help_text=gettext_lazy("Shifts from that day on are given back, unless they are covered."),
    )
