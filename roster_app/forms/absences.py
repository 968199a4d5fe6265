"""Sick calls, open shifts and swaps."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy

from roster_app.forms.nurses import LeaveForm
from roster_app.forms.wards import checked
from roster_app.i18n import _
from roster_app.models import BookingReason, ExtraKind, LeaveKind, Person, Roster
from roster_app.services.open_shifts.booking import kinds_on
from roster_app.services.problems.builder import nurses_of
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.staff import posts
from solver.explain import OpenShift
from solver.i18n import format_date, join_parts
from solver.problem import Name


def id_in(given: QueryDict, *names: str) -> int:
    """The id that the first of these buttons has sent, or 0, which no row has."""
    text = next((given[name] for name in names if name in given), "")
    return int(text) if isinstance(text, str) and text.isdecimal() and len(text) < 18 else 0


def key_of(shift: OpenShift) -> str:
    """The value by which a form names an open place, or a shift with nobody in charge."""
    return "/".join(
        map(
            str,
            (
                *shift[:4],
                *["task"] * (not shift.missing),
                *filter(None, [shift.grade]),
                *shift.more_skills,
            ),
        )
    )


class AbsenceForm(LeaveForm):
    advanced = {"note", "start", "end", "hours"}
    advanced_label = gettext_lazy("A note, part of a day, or other hours")

    def __init__(self, *args: Any, roster: Roster, **kwargs: Any) -> None:
        super().__init__(*args, ward=roster.ward, **kwargs)
        published = self.ward.nurses.filter(versions=roster.published_id or 0)
        listed = [post.pk for post in (*nurses_of(roster), *published)]
        self.fields["nurse"].queryset = self.ward.nurses.filter(pk__in=listed)  # type: ignore[attr-defined]

    def keep_to_sickness(self) -> None:
        """Offer only what a shift lead may record."""
        kind: Any = self.fields["kind"]
        kind.queryset = kind.queryset.filter(treatment=LeaveKind.Treatment.SICKNESS)
        del self.fields["note"], self.fields["hours"]
        self.advanced_label = gettext_lazy("Part of a day")


class BankForm(forms.Form):
    name = forms.CharField(
        label=gettext_lazy("Name"),
        max_length=100,
        widget=forms.TextInput({"list": "known-people", "autocomplete": "off"}),
    )
    shifts = forms.MultipleChoiceField(
        label=gettext_lazy("Shifts"), widget=forms.CheckboxSelectMultiple
    )

    extra_kind = forms.ChoiceField(label=gettext_lazy("It counts as"), required=False)
    reason = forms.ChoiceField(
        label=gettext_lazy("Reason"),
        required=False,
        choices=[("", gettext_lazy("Whatever opened the place")), *BookingReason.choices],
    )
    advanced = {"extra_kind", "reason"}
    advanced_label = gettext_lazy("An agency, overtime, or the reason")

    def __init__(
        self, *args: Any, scored: ScoredRoster, shifts: Sequence[OpenShift], asks_reason: bool
    ) -> None:
        super().__init__(*args)
        kinds = [(k.value, k.label) for k in (*kinds_on(scored.roster.ward), ExtraKind.AGENCY)]
        self.fields["extra_kind"].choices = [("", _("What is usual for this person")), *kinds]  # type: ignore[attr-defined]
        if not asks_reason:
            del self.fields["reason"]
        self.today = scored.roster.ward.today
        self.open = {key_of(shift): shift for shift in shifts}
        self.fields["shifts"].choices = [  # type: ignore[attr-defined]
            (key, s.describe(scored.model)) for key, s in self.open.items()
        ]

    def clean_name(self) -> Any:
        return checked(self, Name, "name")

    def clean_shifts(self) -> list[OpenShift]:
        return [self.open[key] for key in self.cleaned_data["shifts"]]

    def clean(self) -> None:
        """Set `person` from the name. A known name is offered, and never assumed or doubled."""
        if not (name := self.cleaned_data.get("name")):
            return
        known = {str(person.pk): person for person in posts.known_as(name)}
        answer = self.data.get("who", "")
        self.cleaned_data["person"] = known.get(answer) or Person(
            name=name,
            in_pool=True,
            is_agency=self.cleaned_data.get("extra_kind") == ExtraKind.AGENCY,
        )
        if known:
            choices = [(pk, posts.where_known(person, self.today)) for pk, person in known.items()]
            choices.append(("new", _("Someone else of this name, who is new to the pool")))
            self.fields["who"] = forms.ChoiceField(
                label=_("Who is it?"), choices=choices, widget=forms.RadioSelect
            )
            if answer not in (*known, "new"):
                self.add_error("who", _("This name is known. Please choose."))


class TakeForm(forms.Form):
    """The choice of one nurse for one duty, as the list of replacements offered it."""

    revision = forms.IntegerField(label=gettext_lazy("Revision"))
    day = forms.IntegerField(label=gettext_lazy("Day"), min_value=0)
    choice = forms.RegexField(r"^[0-9]{1,4} [0-9]{1,4}$", label=gettext_lazy("Choice"))

    def change(self, scored: ScoredRoster) -> dict[tuple[int, int], int] | None:
        if not self.is_valid():
            return None
        (nurse, duty), day = map(int, self.cleaned_data["choice"].split()), self.cleaned_data["day"]
        fits = (
            nurse < len(scored.grid)
            and day < scored.roster.days
            and duty < len(scored.model.duties)
        )
        return {(nurse, day): duty} if fits else None


class SwapForm(forms.Form):
    def __init__(self, *args: Any, scored: ScoredRoster) -> None:
        super().__init__(*args)
        nurses: list[tuple[object, str]] = [("", _("Choose…"))]
        for post, terms in zip(scored.compiled.nurses, scored.compiled.terms, strict=True):
            parts = post.name, scored.grade_label(terms.grade.name)
            nurses.append((post.pk, join_parts(filter(None, parts))))
        for name, label in (("one", _("This nurse")), ("other", _("Swaps with"))):
            self.fields[name] = forms.TypedChoiceField(
                label=label, choices=nurses, coerce=lambda pk: scored.compiled.position[int(pk)]
            )
        self.fields["days"] = forms.TypedMultipleChoiceField(
            label=_("On these days"),
            choices=[
                (day, format_date(date, "Ed")) for day, date in enumerate(scored.roster.dates)
            ],
            coerce=int,
            widget=forms.CheckboxSelectMultiple,
        )

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["one"] == self.cleaned_data["other"]:
            raise forms.ValidationError(_("Choose two different nurses."))
