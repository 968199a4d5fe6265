"""Making a ward: from a preset and a list of names, or from a ward file."""

import datetime as dt
import re
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.translation import gettext_lazy

from roster_app.forms.wards import WardSettingsForm, time_zones
from roster_app.i18n import _, ngettext
from roster_app.models import Seniority
from roster_app.services.wards.better_rules import with_overtime_limit
from solver.formats import MAX_BYTES, decode, parse_ward, to_problem, with_preset
from solver.problem import MAX_NURSES, PRESET_NAMES, InputError, Problem, is_one_line, load_preset
from solver.scoring import Model

_SHARE = re.compile(r"[,;\t]\s*(\d+(?:[.,]\d+)?)\s*(%?)\s*(?=[,;\t]|$)")


class NewWardForm(WardSettingsForm):
    preset = forms.ChoiceField(
        label=gettext_lazy("Shifts and rules to start from"),
        choices=lambda: [(name, load_preset(name).title) for name in PRESET_NAMES],
        widget=forms.RadioSelect,
        help_text=gettext_lazy("You can change every shift and rule afterwards."),
    )
    nurses = forms.CharField(
        label=gettext_lazy("Nurses"),
        widget=forms.Textarea(
            {
                "rows": 9,
                "placeholder": gettext_lazy("Name\nName, senior\nName, 60%\nName, senior, 80%"),
            }
        ),
        required=False,
        max_length=150 * MAX_NURSES,
        help_text=(
            gettext_lazy(
                "One nurse a line, typed or pasted. After a "
                "comma, add “senior” or a share of full time. "
                "If you have them in a spreadsheet, leave this empty and import it next."
            )
        ),
    )
    field_order = ("name", "time_zone", "preset", "first_start", "nurses")
    advanced = {"roster_days", "weekend", "country", "region", "shifts_per_day", "requests_close"}

    class Meta(WardSettingsForm.Meta):
        fields = tuple(name for name in WardSettingsForm.Meta.fields if name != "week_starts")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        today = timezone.localdate()
        super().__init__(
            *args, initial={"first_start": today + dt.timedelta(7 - today.weekday())}, **kwargs
        )

    def clean_nurses(self) -> list[dict[str, Any]]:
        lines = [
            (number, line)
            for number, line in enumerate(self.cleaned_data["nurses"].splitlines(), 1)
            if line.strip()
        ]
        if len(lines) > MAX_NURSES:
            raise forms.ValidationError(
                ngettext(
                    "A ward has at most %(count)s nurse.",
                    "A ward has at most %(count)s nurses.",
                    MAX_NURSES,
                )
            )
        nurses = [_read_nurse(number, line) for number, line in lines]
        first_line: dict[str, int] = {}
        for (number, _line), nurse in zip(lines, nurses, strict=True):
            if (first := first_line.setdefault(nurse["name"].casefold(), number)) != number:
                raise forms.ValidationError(
                    _(
                        "Line %(line)s: %(name)s is on line %(first)s too. "
                        "Add an initial to tell them apart.",
                        line=number,
                        name=nurse["name"],
                        first=first,
                    )
                )
        return nurses

    def problem(self) -> Problem:
        given = self.cleaned_data
        ward = {key: given[key] for key in ("name", "preset", "weekend", "shifts_per_day")}
        ward["nurses"] = given["nurses"] or [{"id": "A problem needs one"}]
        whole = with_preset(ward | {"start": given["first_start"], "days": 14})
        return with_overtime_limit(to_problem(whole), given["roster_days"])

    def settings(self) -> dict[str, Any]:
        return {
            key: self.cleaned_data[key]
            for key in ("time_zone", "roster_days", "country", "region", "requests_close")
        }


def _read_nurse(number: int, line: str) -> dict[str, Any]:
    """A comma may be part of the name, as in "Surname, Given"."""
    share = 1.0
    if found := _SHARE.search(line):
        share, line = float(found[1].replace(",", ".")), line[: found.start()] + line[found.end() :]
        share /= 100 if found[2] or share > 2 else 1
        if (
            not 0.05 <= share <= 2
            or _SHARE.search(line)
            or not (found[2] or re.fullmatch(r"[012]([.,]\d+)?", found[1]))
        ):
            raise forms.ValidationError(
                _("Line %(line)s: write the share of full time once, as 80%% or 0.8.", line=number)
            )
    words = [" ".join(word.split()) for word in re.split(r"[,;\t]", line) if word.strip()]
    # The help names these words in the reader's language, so both forms are understood.
    grades = {word.casefold(): grade for grade in Seniority for word in (grade, str(grade.label))}
    name = ", ".join(word for word in words if word.casefold() not in grades)
    if not name or len(name) > 100 or not is_one_line(name):
        raise forms.ValidationError(
            _("Line %(line)s: give a name of at most 100 letters.", line=number)
        )
    return {
        "id": name,
        "name": name,
        "share": share,
        "skills": ["senior"]
        * any(grades.get(word.casefold()) == Seniority.SENIOR for word in words),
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
