"""Forms for a row of demand: a further one for the usual week, or an exception for a date."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from roster_app.forms.base import (
    DateField,
    TargetForm,
    TimeField,
    check_both_times,
    engine_errors,
)
from roster_app.i18n import _
from roster_app.models import Demand
from roster_app.services.problems.builder import demand_entry
from solver.i18n import N_
from solver.problem import Demand as DemandEntry

LEVELS = {"minimum": N_("At least"), "preferred": N_("Preferably"), "maximum": N_("At most")}


class DemandForm(TargetForm[Demand]):
    target = forms.ChoiceField(label=gettext_lazy("Shift"), required=False)
    no_shift_label = gettext_lazy("Any shift, between the two times below")

    class Meta:
        model = Demand
        fields: tuple[str, ...] = ("target", "start", "end", "grade", "skill", "as_role", *LEVELS)
        field_classes = {"start": TimeField, "end": TimeField}
        labels = {
            "start": gettext_lazy("On duty from"),
            "end": gettext_lazy("On duty until"),
            "grade": gettext_lazy("This grade or above"),
            "skill": gettext_lazy("Skill"),
            "as_role": gettext_lazy("As a role"),
            **{level: gettext_lazy(key) for level, key in LEVELS.items()},
        }
        help_texts = {
            "end": gettext_lazy(
                "With times, an early and a late together stand in for a long day."
            ),
            "skill": gettext_lazy("Count only the nurses who hold it."),
            "as_role": (
                gettext_lazy(
                    "A nurse fills one role at a time. Unticked, holding the skill is enough."
                )
            ),
        }

    def clean(self) -> dict[str, Any] | None:
        check_both_times(self)
        if bool(self.cleaned_data.get("target")) == (self.cleaned_data.get("start") is not None):
            self.add_error("target", _("Choose a shift, or give two times, but not both."))
        return super().clean()

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        if self.instance.as_role and not self.instance.skill_id:
            self.add_error("skill", _("A role needs a skill."))
        if not self.errors:
            with engine_errors(self):
                DemandEntry(**demand_entry(self.instance))


class WeeklyRowForm(DemandForm):
    """Further demand for the usual week, the same on every day to begin with."""

    def _post_clean(self) -> None:
        super()._post_clean()
        row = self.instance
        alike = self.ward.demand.filter(
            date=None, skill=row.skill, as_role=row.as_role, grade=row.grade
        )
        is_plain = row.shift and not (row.skill or row.grade)
        if not self.errors and (is_plain or row.target in (other.target for other in alike)):
            self.add_error(
                None, _("The usual week has this row already. Change its figures there.")
            )


class ExceptionForm(DemandForm):
    date = DateField(label=gettext_lazy("Date"))

    class Meta(DemandForm.Meta):
        fields = ("date", *DemandForm.Meta.fields)
