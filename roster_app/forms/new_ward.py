"""Making a ward: from a preset, or from a ward file."""

import datetime as dt
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.translation import gettext_lazy

from roster_app.forms.wards import WardSettingsForm, hospitals_country, time_zones
from roster_app.i18n import _
from roster_app.models import Seniority
from roster_app.models.wards import SENIOR
from roster_app.services.errors import Refused
from roster_app.services.wards.better_rules import with_overtime_limit
from roster_app.shift_names import translated_shift_name
from roster_app.spreadsheets.lists.pasted import PastedList, PastedPerson
from solver.formats import MAX_BYTES, decode, parse_ward, to_problem, with_preset
from solver.i18n import N_
from solver.problem import MAX_NURSES, PRESET_NAMES, InputError, Preset, Problem, load_preset
from solver.scoring import Model

_KINDS_OF_WARD = {
    "three-shifts": N_("A general ward with earlies, lates and nights."),
    "two-shifts": N_("A ward or critical care unit that works days and nights."),
    "uk-long-days": N_("A medical or surgical ward, at 37.5 hours a week."),
    "german-three-shifts": N_("A general ward with handovers, at 38.5 hours a week."),
    "us-three-twelves": N_("An inpatient unit, at 36 hours a week."),
    "ukmmc": N_("A ward that counts shifts, and not hours."),
}


class NewWardForm(WardSettingsForm):
    preset = forms.ChoiceField(
        label=gettext_lazy("What kind of ward is it?"),
        choices=lambda: [(name, load_preset(name).title) for name in PRESET_NAMES],
        widget=forms.RadioSelect,
        help_text=gettext_lazy("It brings shifts and rules, all of which you can change."),
    )
    nurses = forms.CharField(widget=forms.HiddenInput, required=False, max_length=150 * MAX_NURSES)
    """The staff, one to a line, as programs send it. People use the staff table, which previews."""

    class Meta(WardSettingsForm.Meta):
        fields = tuple(name for name in WardSettingsForm.Meta.fields if name != "week_starts")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        today = timezone.localdate()
        initial = {"first_start": today + dt.timedelta(7 - today.weekday()), **hospitals_country()}
        super().__init__(*args, initial=initial, **kwargs)
        self.fields["roster_days"].help_text = ""
        self.fields["time_zone"].widget.attrs["data-guess-zone"] = not self.is_bound

    def kinds_of_ward(self) -> list[tuple[Preset, str]]:
        described = [(load_preset(name), _(text)) for name, text in _KINDS_OF_WARD.items()]
        return described + [(load_preset(n), "") for n in PRESET_NAMES if n not in _KINDS_OF_WARD]

    def clean(self) -> dict[str, Any] | None:
        # The words are understood in English and in the reader's language.
        words = {str(word): grade for grade in Seniority for word in (grade.value, grade.label)}
        pasted = PastedList(list(words), skills=[], contracts=[], in_charge="", weekly_hours=None)
        pasted.read(self.cleaned_data.get("nurses", ""))
        self.people: dict[str, dict[str, Any]] = {}
        unread = list(pasted.skipped)
        for person in pasted.people:
            plainly = PastedPerson(person.line, person.name, grade=person.grade, share=person.share)
            is_read = person == plainly and person.name and person.grade in ("", *words)
            if not is_read or person.name.casefold() in self.people:
                unread.append(person.line)
            self.people[person.name.casefold()] = {
                "id": person.name,
                "name": person.name,
                "share": person.share or 1,
                "skills": [SENIOR] * (words.get(person.grade) == Seniority.SENIOR),
            }
        if unread:
            raise forms.ValidationError(
                _(
                    "“%(line)s” is not a new name with at most “senior” and a share of full time. "
                    "Make the ward without the list, and paste that in the next step.",
                    line=unread[0],
                )
            )
        return super().clean()

    def problem(self) -> Problem:
        given = self.cleaned_data
        ward = {key: given[key] for key in ("name", "preset", "weekend", "shifts_per_day")}
        ward["nurses"] = list(self.people.values()) or [{"id": "A problem needs one"}]
        try:
            whole = to_problem(with_preset(ward | {"start": given["first_start"], "days": 14}))
        except InputError as error:
            raise Refused(str(error)) from None
        shifts = tuple(
            s.model_copy(update={"name": translated_shift_name(s.label)}) for s in whole.shifts
        )
        return with_overtime_limit(
            whole.model_copy(update={"shifts": shifts}), given["roster_days"]
        )

    def settings(self) -> dict[str, Any]:
        return {
            key: self.cleaned_data[key]
            for key in ("time_zone", "roster_days", "country", "region", "requests_close")
        }


class ImportForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Ward file"),
        help_text=gettext_lazy("As exported from Wardroster. It becomes a new ward."),
    )
    name = forms.CharField(
        label=gettext_lazy("Name"),
        max_length=100,
        required=False,
        help_text=gettext_lazy("Leave empty to keep the file's."),
    )
    time_zone = forms.ChoiceField(
        label=gettext_lazy("Time zone"),
        choices=lambda: [("", _("The file's, or else UTC")), *time_zones()],
        required=False,
    )

    def clean_file(self) -> Problem:
        file: UploadedFile[bytes] = self.cleaned_data["file"]
        if (file.size or 0) > MAX_BYTES:
            raise forms.ValidationError(
                _(
                    "%(file)s is larger than the limit of %(limit)s MB.",
                    file=file.name,
                    limit=MAX_BYTES // 1_000_000,
                )
            )
        try:
            return Model(parse_ward(decode(file.read()))).problem
        except InputError as error:
            raise forms.ValidationError(
                _("%(file)s: %(cause)s", file=file.name, cause=error)
            ) from None
