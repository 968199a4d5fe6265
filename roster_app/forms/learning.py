"""Starting a ward from its spreadsheets: the files, what their codes mean, and the ward's name."""

import base64
import binascii
import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, repeat
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from roster_app.forms.base import TimeField
from roster_app.forms.uploads import ACCEPTED, CorrectionsForm, SeveralValues, month_choices
from roster_app.forms.wards import WardSettingsForm
from roster_app.i18n import _
from roster_app.services.importing.learning import Ticks
from roster_app.services.importing.sheet_reading import SheetFile
from roster_app.services.problems.compiled_rules import fingerprint
from roster_app.spreadsheets.corrections import Corrections
from roster_app.spreadsheets.files.workbooks import MAX_BYTES
from roster_app.spreadsheets.learning.codes import Code
from solver.problem import InputError, is_one_line

MOST_FILES, MOST_CODES = 12, 100
_SAME = "same:"


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class PastRostersForm(CorrectionsForm):
    """The files of past rosters: uploaded first, and then carried along by the page."""

    rosters = SeveralValues(
        label=gettext_lazy("Past rosters"),
        widget=_SeveralFiles({"accept": ACCEPTED}),
        help_text=gettext_lazy(
            "The people, shifts, staffing and rules are learnt from them. "
            "One or more .xlsx, .xls, .ods or CSV files, of up to 10 MB together. "
            "Eight weeks show most rules."
        ),
    )
    file_names = SeveralValues()
    contents = SeveralValues()
    file_months = SeveralValues()
    """The month of each file after the first, where the user has given it."""
    offered = SeveralValues()
    ticked = SeveralValues()

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if len(given["rosters"] or given["contents"]) > MOST_FILES:
            self.add_error("rosters", _("Choose at most %(limit)s files.", limit=MOST_FILES))
        elif sum(file.size for file in given["rosters"]) > MAX_BYTES:
            self.add_error(
                "rosters",
                _(
                    "The files are larger than the limit of %(limit)s MB.",
                    limit=MAX_BYTES // 1_000_000,
                ),
            )
        elif given["rosters"]:
            return given | {"rosters": [(file.name, file.read()) for file in given["rosters"]]}
        elif carried := _decoded(given["file_names"], given["contents"]):
            return given | {"rosters": carried}
        else:
            self.add_error("rosters", _("Choose a file."))
        return given

    @property
    def sheet_files(self) -> list[SheetFile]:
        (name, content), *others = self.cleaned_data["rosters"]
        known = {value: dt.date.fromisoformat(value) for value, _name in month_choices() if value}
        months = chain(map(known.get, self.cleaned_data["file_months"]), repeat(None))
        return [
            SheetFile(name, content, self.corrections),
            *(
                SheetFile(other, its_content, Corrections(month=month))
                for (other, its_content), month in zip(others, months, strict=False)
            ),
        ]

    @property
    def ticks(self) -> Ticks:
        offered = " ".join(self.cleaned_data["offered"]).split()
        return Ticks(frozenset(offered), frozenset(self.cleaned_data["ticked"]))


def _decoded(names: list[str], contents: list[str]) -> list[tuple[str, bytes]]:
    try:
        return [
            (name[:255], base64.b64decode(text.encode(), validate=True))
            for name, text in zip(names, contents, strict=False)
        ]
    except binascii.Error:
        return []


class CodeForm(forms.Form):
    """What one code stands for. It starts with what is proposed."""

    kind = forms.ChoiceField(label=gettext_lazy("It is"), required=False)
    name = forms.CharField(
        label=gettext_lazy("Name"),
        required=False,
        max_length=100,
        widget=forms.TextInput({"size": 14}),
    )
    start = TimeField(label=gettext_lazy("Start"), required=False)
    end = TimeField(label=gettext_lazy("End"), required=False)
    break_minutes = forms.IntegerField(
        label=gettext_lazy("Unpaid break, minutes"), required=False, min_value=0, max_value=600
    )

    def __init__(self, code: Code, others: list[Code], data: Mapping[str, Any]) -> None:
        prefix = f"code-{fingerprint(code.text)[:12]}"
        initial = vars(code) | {"kind": _SAME + code.same_as if code.kind == "same" else code.kind}
        super().__init__(data if f"{prefix}-kind" in data else None, prefix=prefix, initial=initial)
        self.code = code
        kind = self.fields["kind"]
        assert isinstance(kind, forms.ChoiceField)
        kind.choices = [
            ("", _("Choose…")),
            ("shift", _("A shift")),
            ("off", _("A day off")),
            ("leave", _("Paid leave or study")),
            ("sick", _("Sickness")),
            ("unavailable", _("Unavailable")),
            ("ignored", _("Leave these out")),
            *(
                (_SAME + other.text, _("The same as “%(code)s”", code=other.text[:30]))
                for other in others
            ),
        ]
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = _(
                "“%(code)s”: %(field)s", code=code.text[:30], field=field.label
            )

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if not is_one_line(name):
            raise forms.ValidationError(_("A name has one line."))
        return name

    @property
    def answered(self) -> Code:
        if not self.is_bound:
            return self.code
        if not self.is_valid():
            return replace(self.code, kind="")
        given = self.cleaned_data | {"break_minutes": self.cleaned_data["break_minutes"] or 0}
        kind, _colon, same_as = given["kind"].partition(":")
        return replace(self.code, **given | {"kind": kind, "same_as": same_as})


class CodeForms(list[CodeForm]):
    """A form for each code. The list is filled by `answered`, once the codes are known."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        super().__init__()
        self.data = data

    def answered(self, codes: list[Code]) -> list[Code]:
        """The codes as the user has answered. Of very many, the rarest get no form.

        A code may be the same as one that is used more.
        """
        if sum(code.source != "rare" for code in codes) > MOST_CODES:
            raise InputError(
                _("The cells hold more than %(limit)s different codes.", limit=MOST_CODES)
            )
        answers: list[Code] = []
        for code in codes[:MOST_CODES]:
            self.append(
                CodeForm(code, [other for other in answers if other.kind != "same"], self.data)
            )
            answers.append(self[-1].answered)
        return [*answers, *codes[MOST_CODES:]]


class LearntWardForm(WardSettingsForm):
    """The few settings that rosters do not show, or show only nearly."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = {
            name: self.fields[name]
            for name in ("name", "time_zone", "roster_days", "country", "region")
        }
        self.fields["roster_days"].help_text = ""
