"""The small forms of the roster page."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy
from pydantic import TypeAdapter, ValidationError

from roster_app.forms.base import DateField
from roster_app.i18n import _
from roster_app.services.drafts.editing import Edit
from roster_app.services.facts.snapshots import Key
from solver.formats import describe_errors
from solver.solving import method_titles


class JsonField(forms.CharField):
    def __init__(self, kind: Any, **options: Any) -> None:
        super().__init__(**options)
        self.adapter: TypeAdapter[Any] = TypeAdapter(kind)

    def clean(self, value: Any) -> Any:
        try:
            return self.adapter.validate_json(super().clean(value) or "[]", strict=True)
        except ValidationError as error:
            raise forms.ValidationError(describe_errors(error)) from None


class OnceForm(forms.Form):
    once = forms.SlugField(label=gettext_lazy("The request's id"), max_length=64, required=False)


class EditsForm(forms.Form):
    edits = JsonField(list[Edit], label=gettext_lazy("Edits"))


class StartForm(forms.Form):
    start = DateField(label=gettext_lazy("Start"))


class OptimiseForm(forms.Form):
    scope = forms.ChoiceField(
        label=gettext_lazy("What may change"),
        choices=[
            ("all", gettext_lazy("The whole roster")),
            ("selection", gettext_lazy("Only the selected cells")),
        ],
        initial="all",
        widget=forms.RadioSelect,
    )
    approach = forms.ChoiceField(
        label=gettext_lazy("How"),
        choices=[
            ("afresh", gettext_lazy("Afresh: the best roster")),
            ("close", gettext_lazy("Change as little as possible")),
        ],
        widget=forms.RadioSelect,
    )
    look_ahead = forms.BooleanField(
        label=gettext_lazy("Keep the next roster possible"), required=False, initial=True
    )
    seconds = forms.IntegerField(
        label=gettext_lazy("Stop after this many seconds at the latest"),
        min_value=1,
        max_value=3600,
        initial=30,
    )
    method = forms.ChoiceField(
        label=gettext_lazy("Method"), choices=lambda: method_titles().items()
    )
    only = JsonField(
        tuple[Key, ...],
        label=gettext_lazy("Selected cells"),
        required=False,
        widget=forms.HiddenInput,
    )
    advanced = {"seconds", "method"}

    def clean(self) -> None:
        if self.cleaned_data.get("scope") == "all":
            self.cleaned_data["only"] = ()
        elif not self.errors and not self.cleaned_data["only"]:
            raise forms.ValidationError(_("Select some cells first."))


class BatchForm(forms.Form):
    seconds = forms.IntegerField(
        label=gettext_lazy("Seconds for each ward, at most"),
        min_value=1,
        max_value=3600,
        initial=10,
    )
    advanced = {"seconds"}


class FixForm(forms.Form):
    conflict = forms.IntegerField(label=gettext_lazy("Conflict"), min_value=0)
    number = forms.IntegerField(label=gettext_lazy("Fix"), min_value=0)


class WhyForm(forms.Form):
    nurse_id = forms.IntegerField(label=gettext_lazy("Nurse"))
    day = forms.IntegerField(label=gettext_lazy("Day"), min_value=0)
    duty = forms.CharField(label=gettext_lazy("Duty"), required=False, max_length=1000)
    request_id = forms.IntegerField(label=gettext_lazy("Request"), required=False)


class PublishForm(forms.Form):
    revision = forms.IntegerField(label=gettext_lazy("Revision"), widget=forms.HiddenInput)
    seen = forms.CharField(
        label=gettext_lazy("Checked draft"), widget=forms.HiddenInput, required=False
    )
    reason = forms.CharField(
        label=gettext_lazy("Why is it published all the same?"), max_length=500, required=False
    )
    note = forms.CharField(
        label=gettext_lazy("Note for the ward (optional)"), max_length=500, required=False
    )

    def __init__(self, data: QueryDict | None, *, is_legal: bool, **initial: object) -> None:
        super().__init__(data, initial=initial)
        if is_legal:
            del self.fields["reason"]


class WithdrawForm(forms.Form):
    number = forms.IntegerField(label=gettext_lazy("Version"), widget=forms.HiddenInput)
    note = forms.CharField(label=gettext_lazy("Why? The nurses will read this"), max_length=500)
