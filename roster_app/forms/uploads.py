"""A spreadsheet: first as a file, then carried along by its preview, so that nothing is stored."""

import base64
import binascii
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from roster_app.forms.base import DateField
from roster_app.i18n import _
from roster_app.spreadsheets.files.workbooks import check_size
from roster_app.spreadsheets.parsed import KINDS
from solver.problem import InputError


class UploadForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Spreadsheet"),
        required=False,
        widget=forms.FileInput(
            {"accept": ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt", "required": True}
        ),
        help_text=gettext_lazy("An .xlsx, .xls, .ods, CSV or TSV file, of up to 10 MB."),
    )
    name = forms.CharField(required=False, max_length=255, widget=forms.HiddenInput)
    content = forms.CharField(required=False, widget=forms.HiddenInput)
    start = DateField(
        label=gettext_lazy("First day, if the sheet's is wrong or unclear"), required=False
    )
    preferred = forms.TypedChoiceField(
        choices=list(KINDS.items()), required=False, empty_value=None, widget=forms.HiddenInput
    )

    def clean(self) -> dict[str, Any]:
        """Leaves the file's `name`, and its `content` as bytes."""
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
