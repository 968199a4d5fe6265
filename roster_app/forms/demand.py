"""Demand: the usual week as a matrix, and exceptions for dates."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy

from roster_app.forms.base import (
    DateField,
    TargetForm,
    TimeField,
    check_both_times,
    engine_errors,
    label_of,
    shift_choices,
)
from roster_app.i18n import _
from roster_app.models import Demand, Ward
from roster_app.models.wards import SENIOR, WEEKDAY_CHOICES
from roster_app.services.rosters.problems import demand_entry
from roster_app.services.wards.demand import DemandChange
from solver.i18n import N_, join_parts
from solver.problem import Demand as DemandEntry

HOLIDAYS = "holidays"
COLUMNS = [*WEEKDAY_CHOICES, (HOLIDAYS, lazy(_, str)(N_("Public holidays")))]
LEVELS = {"minimum": N_("At least"), "preferred": N_("Preferably"), "maximum": N_("At most")}
_SKILL_LEVELS = {
    "minimum": N_("Of them %(skill)s: at least"),
    "preferred": N_("Of them %(skill)s: preferably"),
    "maximum": N_("Of them %(skill)s: at most"),
}
_ROLE_LEVELS = {
    "minimum": N_("As %(skill)s: at least"),
    "preferred": N_("As %(skill)s: preferably"),
    "maximum": N_("As %(skill)s: at most"),
}


@dataclass(frozen=True)
class Line:
    target: str
    skill_id: int | None = None
    as_role: bool = False
    grade_id: int | None = None

    @property
    def counts_everyone(self) -> bool:
        return not (self.skill_id or self.grade_id)


def _line_of(row: Demand) -> Line:
    return Line(row.target, row.skill_id, row.as_role, row.grade_id)


class MatrixForm(forms.Form):
    """A row for each shift and level, and for each skill, grade or time of day that is asked."""

    def __init__(self, *args: Any, ward: Ward) -> None:
        super().__init__(*args)
        self.ward, self.names = ward, dict(shift_choices(ward))
        self.shifts = {shift.key: shift for shift in ward.shifts.all()}
        self.skills = {skill.pk: skill for skill in ward.skills.all()}
        self.stored = {
            (_line_of(row), row.weekday or HOLIDAYS): row
            for row in ward.demand.filter(date=None).select_related("shift", "grade")
        }
        self.grades = {row.grade_id: row.grade for row in self.stored.values()}
        self.times = {row.target: row for row in self.stored.values() if row.start is not None}
        self.names |= {target: self.times[target].target_name for target in sorted(self.times)}
        targets = [
            key for key in self.names if key not in self.shifts or self.shifts[key].counts_as_cover
        ]
        lines = {line for line, _ in self.stored} | {Line(target) for target in targets}
        lines |= {
            Line(key, pk)
            for key in targets
            if key in self.shifts
            for pk, s in self.skills.items()
            if s.name == SENIOR
        }
        self.lines = sorted(
            lines,
            key=lambda line: (
                targets.index(line.target),
                line.grade_id or 0,
                line.skill_id or 0,
                line.as_role,
            ),
        )
        for line, level in self._rows():
            for column, day in COLUMNS:
                label = join_parts((self.names[line.target], self._label(line, level), day))
                self.fields[self._name(line, level, column)] = forms.IntegerField(
                    label=label,
                    required=False,
                    min_value=0,
                    max_value=1000,
                    initial=getattr(self.stored.get((line, column)), level, None),
                    widget=forms.NumberInput({"aria-label": label}),
                )

    def _rows(self) -> Iterator[tuple[Line, str]]:
        for line in self.lines:
            for level in LEVELS:
                used = any(
                    getattr(self.stored.get((line, column)), level, None) is not None
                    for column, _ in COLUMNS
                )
                if level == "minimum" or used or line.counts_everyone or line.as_role:
                    yield line, level

    def _name(self, line: Line, level: str, column: str) -> str:
        target = (
            self.shifts[line.target].pk
            if line.target in self.shifts
            else line.target.encode().hex()
        )
        grade = f"g{line.grade_id}" if line.grade_id else ""
        return f"{target}-{line.skill_id or 'all'}{'r' * line.as_role}{grade}-{level}-{column}"

    def _label(self, line: Line, level: str) -> str:
        if line.counts_everyone:
            return _(LEVELS[level])
        skill, grade = self.skills.get(line.skill_id or 0), self.grades.get(line.grade_id)
        who = _("%(grade)s or above", grade=grade) if grade else ""
        keys = _ROLE_LEVELS if line.as_role else _SKILL_LEVELS
        return _(keys[level], skill=join_parts(filter(None, (skill, who))))

    def table(self) -> list[dict[str, Any]]:
        return [
            {
                "shift": self.names[line.target],
                "label": self._label(line, level),
                "fields": [self[self._name(line, level, column)] for column, _ in COLUMNS],
            }
            for line, level in self._rows()
        ]

    def clean(self) -> None:
        self.demand = []
        for line in self.lines:
            for column, day in COLUMNS:
                levels = {
                    level: self.cleaned_data.get(self._name(line, level, column))
                    for level in LEVELS
                }
                if not (given := [number for number in levels.values() if number is not None]):
                    continue
                if given != sorted(given):
                    self.add_error(
                        None,
                        _(
                            "%(shift)s, %(day)s: “at least”, “preferably” and “at most” "
                            "must not fall.",
                            shift=self.names[line.target],
                            day=day,
                        ),
                    )
                    continue
                shift, timed = self.shifts.get(line.target), self.times.get(line.target)
                self.demand.append(
                    Demand(
                        ward=self.ward,
                        shift=shift,
                        group="" if shift or timed else line.target,
                        start=timed.start if timed else None,
                        end=timed.end if timed else None,
                        grade=self.grades.get(line.grade_id),
                        skill=self.skills.get(line.skill_id or 0),
                        as_role=line.as_role,
                        weekday="" if column == HOLIDAYS else column,
                        on_holidays=column == HOLIDAYS,
                        pricing=getattr(self.stored.get((line, column)), "pricing", {}),
                        **levels,
                    )
                )

    def changes(self) -> list[DemandChange]:
        return [
            DemandChange(
                label_of(self[name]), self[name].initial or 0, self.cleaned_data[name] or 0
            )
            for name in self.changed_data
        ]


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


class MatrixRowForm(DemandForm):
    """A new row of the matrix, the same on every day to begin with."""

    def _post_clean(self) -> None:
        super()._post_clean()
        row, line = self.instance, _line_of(self.instance)
        is_plain = line.counts_everyone and row.start is None
        if not self.errors and (
            is_plain or line in map(_line_of, self.ward.demand.filter(date=None))
        ):
            self.add_error(
                None, _("The usual week has this row already. Change its figures there.")
            )


class ExceptionForm(DemandForm):
    date = DateField(label=gettext_lazy("Date"))

    class Meta(DemandForm.Meta):
        fields = ("date", *DemandForm.Meta.fields)
