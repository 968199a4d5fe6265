"""All of a ward's shifts in one table."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from roster_app.forms.base import GuardedForm, changed_labels
from roster_app.forms.wards import ShiftForm
from roster_app.i18n import _, ngettext
from roster_app.models import ShiftType, Ward
from roster_app.models.wards import COLOURS
from roster_app.services.wards.shifts import ShiftChanges

_COLUMNS = ("name", "letter", "colour", "start", "end", "break_minutes")
_NEW_ROW = re.compile(r"(n\d{1,4})-name")
_MOST_SHIFTS = 64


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
        """The table compares its letters, so that two shifts can swap theirs."""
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
        """Neither removed, nor a new row that was left empty."""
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
