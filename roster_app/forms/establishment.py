"""A ward's funded posts and allowance, and the what-ifs that can be asked of it."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from roster_app.forms.base import FigureField, PercentField
from roster_app.i18n import _, ngettext
from roster_app.models import Funding, Grade
from roster_app.services.establishment.coming import Coming
from roster_app.services.patients.proposal import Proposal
from solver.staffing import Rise, Scenario


class FundingForm(forms.Form):
    allowance = PercentField(
        label=gettext_lazy("Allowance in per cent"),
        help_text=gettext_lazy("Leave it empty to go by the ward's record."),
        required=False,
        min_value=0,
        max_value=90,
    )
    is_added_on = forms.BooleanField(
        label=gettext_lazy("This allowance is added on to the hours"), required=False
    )

    def __init__(self, data: Any, funding: Funding, grades: Sequence[Grade]) -> None:
        super().__init__(data, initial={name: getattr(funding, name) for name in self.base_fields})
        self.funding, self.grades = funding, grades
        for grade in grades:
            self.fields[f"funded_{grade.pk}"] = FigureField(
                label=_("Funded posts: %(grade)s", grade=grade),
                initial=funding.funded.get(str(grade.pk)),
                required=False,
                min_value=0,
                max_value=9999,
            )

    def filled(self) -> Funding:
        given, funding = self.cleaned_data, self.funding
        funding.allowance, funding.is_added_on = given["allowance"], given["is_added_on"]
        funding.funded |= {str(grade.pk): given[f"funded_{grade.pk}"] for grade in self.grades}
        return funding


class WhatIfForm(forms.Form):
    """One what-if. Each has a form of its own, which asks only for what that one needs."""

    def __init__(self, data: Any, kind: str, coming: Coming, proposal: Proposal | None) -> None:
        super().__init__(data, auto_id=f"{kind}_%s")
        self.kind, self.title, self.proposal = kind, _titles()[kind], proposal
        problem = coming.problem
        self.names = {nurse.id: nurse.label for nurse in problem.nurses}
        held = {nurse.grade for nurse in problem.nurses}
        self.shifts = {s.id: s.label for s in problem.shifts if s.counts_as_cover and not s.on_call}
        nurse = forms.ChoiceField(label=_("Nurse"), choices=list(self.names.items()))
        people = forms.IntegerField(label=_("How many"), min_value=1, max_value=50, initial=1)
        grades = [(grade, grade) for grade in problem.grades if grade in held]
        share = PercentField(
            label=_("Per cent of full time"), min_value=1, max_value=100, initial=0.6
        )
        fields: dict[str, dict[str, forms.Field]] = {
            "joins": {
                "grade": forms.ChoiceField(label=_("Grade"), choices=grades),
                "people": people,
            },
            "share": {"nurse": nurse, "share": share},
            "no_nights": {"nurse": nurse},
            "leaves": {"nurse": nurse},
            "beds": {"people": people},
            "more_demand": {
                "shift": forms.ChoiceField(label=_("Shift"), choices=list(self.shifts.items())),
                "people": people,
            },
        }
        self.fields |= fields.get(kind, {})

    def scenario(self) -> tuple[str, Scenario]:
        """The what-if in words, and for the engine."""
        given = self.cleaned_data
        count, nurse = given.get("people", 1), self.names.get(given.get("nurse", ""))
        match self.kind:
            case "beds":
                label = ngettext("%(count)s more bed", "%(count)s more beds", count)
                return label, Scenario(kind="more_demand", rises=self._rises(count), people=count)
            case "more_demand":
                label = _(
                    "%(count)s more on %(shift)s", count=count, shift=self.shifts[given["shift"]]
                )
                return label, Scenario(kind="more_demand", rises=(Rise(given["shift"], count),))
            case "joins":
                label = _(
                    "%(count)s more at full time: %(grade)s", count=count, grade=given["grade"]
                )
            case "share":
                label = _(
                    "%(nurse)s works %(percent)s%%",
                    nurse=nurse,
                    percent=round(100 * given["share"]),
                )
            case "no_nights":
                label = _("%(nurse)s stops nights", nurse=nurse)
            case "leaves":
                label = _("%(nurse)s leaves", nurse=nurse)
            case _other:
                label = _("Long days")
        return label, Scenario(kind=self.kind, **given)

    def _rises(self, beds: int) -> tuple[Rise, ...]:
        assert self.proposal
        grade = self.proposal.grade.name if self.proposal.grade else None
        pairs = zip(self.proposal.lines(), self.proposal.lines(beds), strict=True)
        return tuple(
            Rise(now.shift.key, then.total - now.total, grade, then.registered - now.registered)
            for now, then in pairs
        )


def _titles() -> dict[str, str]:
    return {
        "joins": _("More people join"),
        "share": _("Someone changes their hours"),
        "no_nights": _("Someone stops nights"),
        "leaves": _("Someone leaves"),
        "beds": _("The ward gets more beds"),
        "more_demand": _("A shift needs more people"),
        "long_days": _("Long days replace the day shifts"),
    }


def what_if_forms(data: Any, coming: Coming, proposal: Proposal | None) -> list[WhatIfForm]:
    """The what-ifs that make sense on this ward. Only the form that was sent is bound."""
    shifts = [s for s in coming.problem.shifts if s.counts_as_cover and not s.on_call]
    applies = {
        "no_nights": any(shift.is_night for shift in shifts),
        "beds": bool(proposal and proposal.lines()),
        "long_days": sum(not shift.is_night for shift in shifts) > 1,
    }
    return [
        WhatIfForm(data if data and data.get("what_if") == kind else None, kind, coming, proposal)
        for kind in _titles()
        if applies.get(kind, True)
    ]
