"""A ward's shifts: one in full, or all in a table."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from roster_app.forms.base import (
    GuardedForm,
    TimeField,
    WardForm,
    WeekdaysField,
    changed_labels,
    engine_errors,
)
from roster_app.i18n import _, ngettext
from roster_app.models import ShiftType, Ward
from roster_app.models.wards import COLOURS
from roster_app.services.hours.pay_terms import pay_of
from roster_app.services.problems.builder import shift_entry
from roster_app.services.wards.shifts import ShiftChanges
from solver.problem import Shift, is_night_work

_COLUMNS = ("name", "letter", "colour", "start", "end", "break_minutes")
_NEW_ROW = re.compile(r"(n\d{1,4})-name")
_MOST_SHIFTS = 64


class ShiftForm(WardForm[ShiftType]):
    letter = forms.RegexField(
        r"^[^\W_]+$",
        label=gettext_lazy("Letter"),
        max_length=12,
        help_text=gettext_lazy("What the roster shows, and what you type to set it."),
        error_messages={"invalid": gettext_lazy("Use letters and digits only.")},
    )
    start = TimeField(label=gettext_lazy("Start"))
    end = TimeField(
        label=gettext_lazy("End"),
        help_text=gettext_lazy("An end before the start is on the next day."),
    )
    break_start = TimeField(
        label=gettext_lazy("The break begins at"),
        required=False,
        help_text=gettext_lazy("Leave it empty to spread the break over the shift."),
    )
    only_on = WeekdaysField(
        ("holiday", gettext_lazy("Public holidays")),
        label=gettext_lazy("Only on"),
        required=False,
        help_text=gettext_lazy("Leave empty for every day."),
    )
    advanced = {
        "break_start",
        "only_on",
        "not_on_holidays",
        "on_call",
        "skills",
        "night",
        "hours",
        "continues_as",
        "counts_as_cover",
    }

    class Meta:
        model = ShiftType
        fields: tuple[str, ...] = (
            "name",
            "letter",
            "colour",
            "start",
            "end",
            "break_minutes",
            "group",
            "break_start",
            "only_on",
            "not_on_holidays",
            "on_call",
            "skills",
            "night",
            "hours",
            "continues_as",
            "counts_as_cover",
        )
        widgets = {"skills": forms.CheckboxSelectMultiple}
        labels = {
            "break_minutes": gettext_lazy("Unpaid break, in minutes"),
            "skills": gettext_lazy("Skills that it needs"),
            "night": gettext_lazy("Is it a night?"),
            "hours": gettext_lazy("Counts as this many hours"),
            "name": gettext_lazy("Name"),
            "colour": gettext_lazy("Colour"),
            "not_on_holidays": gettext_lazy("It does not run on public holidays"),
            "on_call": gettext_lazy("On call"),
            "group": gettext_lazy("Group"),
            "continues_as": gettext_lazy("Continues as"),
            "counts_as_cover": gettext_lazy("Counts as cover"),
        }
        help_texts = {
            "group": gettext_lazy(
                "Optional. Demand and rules can speak of all the shifts of a group at once."
            ),
            "night": gettext_lazy(
                "When unknown, a shift is a night if it runs past midnight, or has three hours "
                "between 23:00 and 06:00."
            ),
            "on_call": gettext_lazy(
                "It is no day off, but lengthens no stretch of work. Only a recorded call-out "
                "interrupts rest."
            ),
            "hours": gettext_lazy("Only where that is not its length less the break."),
            "continues_as": gettext_lazy(
                "For a shift kept as two halves: the half after midnight."
            ),
            "counts_as_cover": gettext_lazy(
                "Untick for work away from the ward, such as a study day."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "break_start" in self.fields and not (self.instance.break_start or pay_of(self.ward)):
            del self.fields["break_start"]

    def clean_letter(self) -> str:
        letter: str = self.cleaned_data["letter"]
        if self.ward.shifts.exclude(pk=self.instance.pk).filter(letter__iexact=letter).exists():
            raise forms.ValidationError(_("Another shift has this letter."))
        self.instance.key = self.instance.key or self.unused_key(letter)
        return letter

    def unused_key(self, letter: str) -> str:
        taken = set(self.ward.shifts.values_list("key", flat=True))
        return next(key for n in range(len(taken) + 1) if (key := letter + "'" * n) not in taken)

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        if not self.errors:
            with engine_errors(self):
                self._propose_night(Shift(**shift_entry(self.instance)))

    def _propose_night(self, shift: Shift) -> None:
        """Mark a shift such as 00:00–08:00 as a night, unless it is stored with these times."""
        is_retimed = not self.instance.pk or {"start", "end"} & set(self.changed_data)
        is_unknown = shift.night is None and not (shift.is_night or shift.on_call)
        if is_retimed and is_unknown and is_night_work(shift.start, shift.end):
            self.instance.night = True


class ShiftRowForm(ShiftForm):
    removed = forms.BooleanField(label=gettext_lazy("Remove"), required=False)

    class Meta(ShiftForm.Meta):
        fields = _COLUMNS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, use_required_attribute=False, **kwargs)
        del self.fields["only_on"]
        for name in _COLUMNS:
            self.fields[name].help_text = ""
            self.fields[name].widget.attrs["aria-label"] = self.fields[name].label
        colour = self.fields["colour"]
        assert isinstance(colour, forms.ChoiceField)
        colour.choices = list(COLOURS.items())

    def clean_letter(self) -> str:
        """Accept any letter: the table compares them, so that two shifts can swap theirs."""
        letter: str = self.cleaned_data["letter"]
        self.instance.key = self.instance.key or self.unused_key(letter)
        return letter

    def _get_validation_exclusions(self) -> set[str]:
        return super()._get_validation_exclusions() | {"ward"}

    @property
    def fixed_hours(self) -> str:
        """What the shift counts for, where that does not follow from its times."""
        shift = self.instance
        return f"{shift.hours or 0:g}" if shift.on_call or shift.hours is not None else ""

    @property
    def is_wanted(self) -> bool:
        """Whether the row is neither removed, nor new and left empty."""
        typed = (self[name].data for name in ("name", "letter", "start", "end"))
        return not self["removed"].data and bool(self.instance.pk or any(typed))


class ShiftTableForm(GuardedForm):
    def __init__(self, data: Any, *, ward: Ward) -> None:
        super().__init__(data)
        stored = list(ward.shifts.all())
        self.guard([[getattr(shift, name) for name in _COLUMNS] for shift in stored])
        # A shift that someone else has added meanwhile was not sent.
        self.rows = [
            ShiftRowForm(
                data if f"{s.pk}-name" in self.data else None,
                ward=ward,
                instance=s,
                prefix=str(s.pk),
            )
            for s in stored
        ]
        new = [found[1] for name in self.data if (found := _NEW_ROW.fullmatch(name))]
        self.rows += (ShiftRowForm(data, ward=ward, prefix=key) for key in new[: _MOST_SHIFTS + 1])
        used = {shift.colour for shift in stored}
        colour = next((name for name in COLOURS if name not in used), "grey")
        self.blank_row = ShiftRowForm(ward=ward, prefix="n0", initial={"colour": colour})
        self.next_key = 1 + max((int(key[1:]) for key in new), default=0)

    def clean(self) -> None:
        super().clean()
        wanted = [row for row in self.rows if row.is_wanted]
        letters = {row.instance.letter.casefold() for row in wanted if not row.is_bound}
        for row in (row for row in wanted if row.is_valid()):
            if (letter := row.instance.letter.casefold()) in letters:
                row.add_error("letter", _("Another shift has this letter."))
            letters |= {letter}
        if any(row.errors for row in wanted):
            self.add_error(None, _("Nothing was saved yet. Please look at what is marked below."))
        if not 1 <= len(wanted) <= _MOST_SHIFTS:
            self.add_error(
                None,
                ngettext(
                    "A ward has from one to %(count)s shift.",
                    "A ward has from one to %(count)s shifts.",
                    _MOST_SHIFTS,
                ),
            )

    def changes(self) -> ShiftChanges:
        sent = [row for row in self.rows if row.is_bound]
        changed = [row for row in sent if row.is_wanted and row.has_changed()]
        return ShiftChanges(
            [(row.instance, changed_labels(row)) for row in changed],
            list(
                ShiftType.objects.filter(
                    pk__in=[r.instance.pk for r in sent if not r.is_wanted and r.instance.pk]
                )
            ),
        )
