"""The form for the usual week."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django import forms

from roster_app.forms.base import GuardedForm
from roster_app.forms.demand import LEVELS
from roster_app.forms.staff_table.grades import ordinary_grade
from roster_app.forms.usual_week.columns import (
    EVERYONE,
    Column,
    Columns,
    Figures,
    Levels,
    Team,
    levels_by_team,
)
from roster_app.forms.usual_week.targets import HOLIDAYS, Target, targets_of
from roster_app.i18n import _
from roster_app.models import Demand, Grade, Nurse, Ward
from roster_app.models.demand import team_label
from roster_app.services.drafts import periods
from roster_app.services.facts.employment import employments, skills_on
from roster_app.services.facts.in_charge import in_charge_skill
from roster_app.services.wards.demand import DemandChange
from solver.i18n import join_parts, weekday_name
from solver.problem import WEEKDAYS

EVERY = "every"
_MOST_PEOPLE = 1000


class Line(NamedTuple):
    day: str
    label: str
    by_grade: list[tuple[forms.BoundField, str]]
    others: list[tuple[forms.BoundField, str, str]]
    """Each field with its column's label, and its class on the page."""


class Block(NamedTuple):
    target: Target
    days: forms.BoundField
    lines: list[Line]


class UsualWeekForm(GuardedForm):
    def __init__(self, *args: Any, ward: Ward) -> None:
        super().__init__(*args)
        self.ward = ward
        self.stored = list(ward.demand.filter(date=None).select_related("shift", "skill", "grade"))
        self._grade_of, has_leaders = _people(ward)
        grades = sorted(set(self._grade_of.values()), key=lambda grade: -grade.rank)
        self.columns = Columns(self.stored, grades, in_charge_skill(ward), list(ward.skills.all()))
        self.targets = targets_of(ward, self.stored)
        self._before = {target.key: self._stored_figures(target) for target in self.targets}
        for target in self.targets:
            self._add_fields(target)
        if grades and not has_leaders:
            usual = ordinary_grade(grades) or grades[0]
            self.fields["leaders"] = forms.TypedChoiceField(
                label=_("Who can be in charge?"),
                help_text=_("They get the skill for it. You can change that in the staff table."),
                choices=[(grade.rank, team_label(None, grade)) for grade in grades],
                initial=usual.rank,
                coerce=int,
                empty_value=None,
                required=False,
            )
        self.guard(
            [
                [key, *map(list, map(dict.values, days.values()))]
                for key, days in self._before.items()
            ]
        )

    def _stored_figures(self, target: Target) -> dict[str, Figures]:
        teams = {day: levels_by_team(target.stored.get(day, ())) for day in (*WEEKDAYS, HOLIDAYS)}
        if teams[HOLIDAYS]:
            teams[HOLIDAYS] = teams[WEEKDAYS[0]] | teams[HOLIDAYS]
        return {day: self.columns.figures(own) for day, own in teams.items()}

    def _spread(self, target: Target, figures: Figures) -> dict[str, Figures]:
        """Repeat a target's single line on its usual days, and leave the other days empty."""
        empty: Figures = dict.fromkeys(figures)
        return {
            day: figures if day in target.usual_days else empty for day in (*WEEKDAYS, HOLIDAYS)
        }

    def _one_line(self, target: Target, days: dict[str, Figures]) -> Figures | None:
        """The line that says all that these days do, if there is one."""
        first = days[target.usual_days[0]]
        return first if days == self._spread(target, first) else None

    def _add_fields(self, target: Target) -> None:
        days = self._before[target.key]
        label: str = _("Days of %(shift)s", shift=target.name)
        self.fields[f"{target.key}-days"] = forms.ChoiceField(
            label=label,
            choices=[(EVERY, self._day_label(target, EVERY)), ("each", _("By weekday"))],
            initial=EVERY if self._one_line(target, days) is not None else "each",
            required=False,
            widget=forms.Select({"aria-label": label}),
        )
        for day, figures in {EVERY: days[target.usual_days[0]], **days}.items():
            for column, number in figures.items():
                label = self._label(target, column, day)
                self.fields[f"{target.key}-{column.key}-{day}"] = forms.IntegerField(
                    label=label,
                    required=False,
                    min_value=0,
                    max_value=_MOST_PEOPLE,
                    initial=number,
                    widget=forms.NumberInput({"aria-label": label}),
                )

    def _label(self, target: Target, column: Column, day: str) -> str:
        return join_parts((target.name, self.columns.label(column), self._day_label(target, day)))

    def _day_label(self, target: Target, day: str) -> str:
        if day == EVERY:
            return _("Every day") if target.usual_days == list(WEEKDAYS) else _("Whenever it runs")
        return _("Public holidays") if day == HOLIDAYS else weekday_name(day)

    def headings(self) -> tuple[list[str], list[tuple[str, str]]]:
        columns = self.columns
        others = [
            (
                columns.label(c),
                "rare" if c in columns.rare else "in-charge" * (c == columns.leaders),
            )
            for c in columns.others
        ]
        return list(map(columns.label, columns.by_grade)), others

    def blocks(self) -> Iterator[Block]:
        columns, (by_grade, others) = self.columns, self.headings()
        for target in self.targets:
            lines = []
            for day in (EVERY, *WEEKDAYS, HOLIDAYS):
                fields = {c: self[f"{target.key}-{c.key}-{day}"] for c in columns.all}
                lines.append(
                    Line(
                        day,
                        self._day_label(target, day),
                        [
                            (fields[c], label)
                            for c, label in zip(columns.by_grade, by_grade, strict=True)
                        ],
                        [
                            (fields[c], *more)
                            for c, more in zip(columns.others, others, strict=True)
                        ],
                    )
                )
            yield Block(target, self[f"{target.key}-days"], lines)

    def clean(self) -> None:
        super().clean()
        self.demand: list[Demand] = []
        self.changes: list[DemandChange] = []
        for target in self.targets:
            is_one_line = self.cleaned_data.get(f"{target.key}-days") == EVERY
            typed = {
                day: {
                    c: self.cleaned_data.get(f"{target.key}-{c.key}-{day}")
                    for c in self.columns.all
                }
                for day in (EVERY, *WEEKDAYS, HOLIDAYS)
            }
            line = typed.pop(EVERY)
            days = self._spread(target, line) if is_one_line else typed
            if days == self._before[target.key]:
                self.demand += (row for rows in target.stored.values() for row in rows)
                continue
            self.demand += self._rows(target, days, is_one_line=is_one_line)
            self.changes += self._changes(target, days)

    def _rows(
        self, target: Target, days: dict[str, Figures], *, is_one_line: bool
    ) -> Iterator[Demand]:
        used = {team for figures in days.values() for team in self.columns.teams(figures)}
        problems: list[str] = []
        for day, figures in days.items():
            if day == HOLIDAYS and set(figures.values()) == {None}:
                continue
            # A holiday's line replaces the weekday's whole, and a role is filled only where asked.
            also = used if day == HOLIDAYS else used & {self.columns.in_charge}
            teams = self.columns.teams(figures, also)
            problems += self._problems(target, EVERY if is_one_line else day, teams)
            pricing = {
                Team.of(r.skill, r.as_role, r.grade): r.pricing for r in target.stored.get(day, ())
            }
            for team, levels in teams.items():
                yield Demand(
                    ward=self.ward,
                    skill=team.skill,
                    as_role=team.as_role,
                    grade=team.grade,
                    weekday="" if day == HOLIDAYS else day,
                    on_holidays=day == HOLIDAYS,
                    pricing=pricing.get(team, {}),
                    **target.fields,
                    **levels,
                )
        for problem in dict.fromkeys(problems):
            self.add_error(None, problem)

    def _problems(self, target: Target, day: str, teams: dict[Team, Levels]) -> Iterator[str]:
        place = {"shift": target.name, "day": self._day_label(target, day)}
        for levels in teams.values():
            given = [number for name in LEVELS if (number := levels.get(name)) is not None]
            if given != sorted(given):
                yield _(
                    "%(shift)s, %(day)s: “preferably” and “at most” must not fall "
                    "below what is needed.",
                    **place,
                )
        total, leaders = (
            teams.get(t, {}).get("minimum") or 0 for t in (EVERYONE, self.columns.in_charge)
        )
        if EVERYONE in teams and leaders > total:
            yield _("%(shift)s, %(day)s: more are in charge than are on the shift.", **place)
        if total > _MOST_PEOPLE:
            yield _(
                "%(shift)s, %(day)s: a shift has at most %(limit)s people.",
                limit=_MOST_PEOPLE,
                **place,
            )

    def _changes(self, target: Target, after: dict[str, Figures]) -> Iterator[DemandChange]:
        before = self._before[target.key]
        old, new = (self._one_line(target, days) for days in (before, after))
        if old is not None and new is not None:
            before, after = {EVERY: old}, {EVERY: new}
        for day, figures in after.items():
            for column, number in figures.items():
                if number != (was := before[day][column]):
                    yield DemandChange(self._label(target, column, day), was or 0, number or 0)

    def all_errors(self) -> list[str]:
        """The form's errors. A figure's begin with its place, as the table has no room for them."""
        return [
            _("%(field)s: %(error)s", field=self[name].label, error=error)
            if name in self.fields
            else str(error)
            for name, errors in self.errors.items()
            for error in errors
        ]

    @property
    def leaders(self) -> list[Nurse]:
        """Who is to get the skill for being in charge, where that is asked and nobody has it."""
        rank, role = self.cleaned_data.get("leaders"), self.columns.in_charge.skill
        if rank is None or not any(row.skill == role and row.minimum for row in self.demand):
            return []
        return [post for post, grade in self._grade_of.items() if grade.rank >= rank]


def _people(ward: Ward) -> tuple[dict[Nurse, Grade], bool]:
    """The grades of those who work shifts in the next roster, and whether any can be in charge."""
    period = periods.next_period(ward)
    held = ward.nurses.own().during(period.start, period.end)
    posts = [post for post in held if not post.is_supernumerary_on(period.end)]
    people = employments({post.person_id for post in posts})
    terms = {
        post: person.terms_on(period.start)
        for post in posts
        if not (person := people[post.person_id]).office_hours_on(period.start)
    }
    role = in_charge_skill(ward)
    has_leaders = any(
        role in side for held in skills_on(ward, terms.values()).values() for side in held
    )
    return {post: own.grade for post, own in terms.items()}, has_leaders
