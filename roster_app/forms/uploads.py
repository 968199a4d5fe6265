"""A spreadsheet: first as a file, then carried along by its preview, so that nothing is stored."""

import base64
import binascii
import datetime as dt
import json
from typing import Any, get_args

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy

from roster_app.forms.base import DateField
from roster_app.i18n import _
from roster_app.services.importing.sheet_reading import SheetFile
from roster_app.spreadsheets.corrections import Corrections
from roster_app.spreadsheets.files.workbooks import check_size
from roster_app.spreadsheets.layout import Between, Cells, Part
from roster_app.spreadsheets.marking import Action
from roster_app.spreadsheets.parsed import KINDS
from roster_app.spreadsheets.saved_layouts import SavedLayout
from solver.i18n import format_date
from solver.problem import InputError

ACCEPTED = ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt"
MOST_PARTS = 8
_MONTHS_BACK, _MONTHS_AHEAD = 36, 12


def _one_of(*values: str) -> forms.TypedChoiceField:
    choices = [(value, value) for value in values]
    return forms.TypedChoiceField(
        choices=choices, required=False, empty_value=None, widget=forms.HiddenInput
    )


def _parts() -> forms.MultipleChoiceField:
    choices = [(part, part) for part in get_args(Part)]
    return forms.MultipleChoiceField(
        choices=choices, required=False, widget=forms.MultipleHiddenInput
    )


def _count() -> forms.IntegerField:
    return forms.IntegerField(
        min_value=1, max_value=MOST_PARTS, required=False, widget=forms.HiddenInput
    )


def month_choices() -> list[tuple[str, str]]:
    """The months around today, the latest first, after the choice of leaving it to the sheet."""
    today = timezone.localdate()
    now = 12 * today.year + today.month - 1
    numbers = range(now + _MONTHS_AHEAD, now - _MONTHS_BACK - 1, -1)
    months = (dt.date(number // 12, number % 12 + 1, 1) for number in numbers)
    return [("", _("As the sheet says")), *((str(m), format_date(m, "yMMMM")) for m in months)]


class SeveralValues(forms.Field):
    """A field that takes all the values that were sent under its name."""

    widget = forms.MultipleHiddenInput

    def clean(self, value: Any) -> list[Any]:
        return list(value or ())


class LayoutField(forms.CharField):
    widget = forms.HiddenInput

    def clean(self, value: Any) -> SavedLayout | None:
        try:
            return (
                SavedLayout.from_json(json.loads(text)) if (text := super().clean(value)) else None
            )
        except (ValueError, RecursionError) as error:
            raise forms.ValidationError(str(error)) from None


class CorrectionsForm(forms.Form):
    """What the user says about the layout. The preview draws most of these fields itself."""

    start = DateField(
        label=gettext_lazy("First day, if the sheet's is wrong or unclear"), required=False
    )
    month = forms.TypedChoiceField(
        label=gettext_lazy("Month"),
        choices=month_choices,
        coerce=dt.date.fromisoformat,
        required=False,
        empty_value=None,
    )
    since = DateField(label=gettext_lazy("Take the days from"), required=False)
    until = DateField(label=gettext_lazy("Take the days up to"), required=False)
    marks = LayoutField(required=False)
    shown = LayoutField(required=False)
    selection = forms.CharField(required=False, max_length=40, widget=forms.HiddenInput)
    mark = _one_of(*get_args(Action), "reset", "example")
    example = SeveralValues()
    cells = _one_of(*get_args(Cells))
    day_width = _count()
    day_parts = _parts()
    line_count = _count()
    line_parts = _parts()
    blank = forms.CharField(required=False, max_length=40, widget=forms.HiddenInput)
    between = _one_of(*get_args(Between))
    letters = SeveralValues()
    letter_names = SeveralValues()

    @property
    def corrections(self) -> Corrections:
        """The corrections that the valid fields hold."""
        given = self.cleaned_data

        def parts(name: str, count: str) -> tuple[Part, ...]:
            return (*given.get(name, ()), *["code"] * MOST_PARTS)[: given.get(count) or 0]

        named = zip(given["letters"], map(str.strip, given["letter_names"]), strict=False)
        people = {letters: " ".join(name.split())[:100] for letters, name in named if name}
        return Corrections(
            example=tuple(cell[:40] for cell in given["example"]),
            blank=given.get("blank", "").upper() if "blank" in self.data else None,
            people=people if given["letters"] else None,
            action=given.get("mark"),
            selection=given.get("selection", ""),
            day_parts=parts("day_parts", "day_width"),
            line_parts=parts("line_parts", "line_count"),
            **{
                name: given.get(name)
                for name in (
                    "marks",
                    "shown",
                    "cells",
                    "between",
                    "month",
                    "start",
                    "since",
                    "until",
                )
            },
        )


class UploadForm(CorrectionsForm):
    file = forms.FileField(
        label=gettext_lazy("Spreadsheet"),
        required=False,
        widget=forms.FileInput({"accept": ACCEPTED, "required": True}),
        help_text=gettext_lazy("An .xlsx, .xls, .ods, CSV or TSV file, of up to 10 MB."),
    )
    name = forms.CharField(required=False, max_length=255, widget=forms.HiddenInput)
    content = forms.CharField(required=False, widget=forms.HiddenInput)
    preferred = _one_of(*KINDS)

    def clean(self) -> dict[str, Any]:
        """Leave the file's `name`, and its `content` as bytes, in the cleaned data."""
        given = self.cleaned_data
        try:
            if file := given.get("file"):
                check_size(file.size)
                return given | {"name": file.name, "content": file.read()}
            if content := base64.b64decode(given.get("content", "").encode(), validate=True):
                return given | {"content": content}
        except InputError as error:
            self.add_error("file", str(error))
        except binascii.Error:
            pass
        if "file" not in self.errors:
            self.add_error("file", _("Choose a file."))
        return given

    @property
    def sheet_file(self) -> SheetFile:
        return SheetFile(self.cleaned_data["name"], self.cleaned_data["content"], self.corrections)
