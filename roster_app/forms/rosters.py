"""The small forms of the roster page."""

from typing import Any

from django import forms
from django.http import QueryDict
from pydantic import TypeAdapter, ValidationError

from roster_app.forms.base import DateField
from roster_app.services.rosters.editing import Edit, Key
from solver.formats import describe_errors
from solver.solving import METHODS


class JsonField(forms.CharField):
    def __init__(self, kind: Any, **options: Any) -> None:
        super().__init__(**options)
        self.adapter: TypeAdapter[Any] = TypeAdapter(kind)

    def clean(self, value: Any) -> Any:
        try:
            return self.adapter.validate_json(super().clean(value) or "[]", strict=True)
        except ValidationError as error:
            raise forms.ValidationError(describe_errors(error)) from None


class EditsForm(forms.Form):
    edits = JsonField(list[Edit])


class StartForm(forms.Form):
    start = DateField()


class OptimiseForm(forms.Form):
    scope = forms.ChoiceField(
        label="What may change",
        choices=[("all", "The whole roster"), ("selection", "Only the selected cells")],
        initial="all",
        widget=forms.RadioSelect,
    )
    approach = forms.ChoiceField(
        label="How",
        choices=[("afresh", "Afresh: the best roster"), ("close", "Change as little as possible")],
        widget=forms.RadioSelect,
    )
    look_ahead = forms.BooleanField(
        label="Keep the next roster possible", required=False, initial=True
    )
    seconds = forms.IntegerField(
        label="Stop after this many seconds", min_value=1, max_value=3600, initial=30
    )
    method = forms.ChoiceField(choices=list(METHODS.items()))
    only = JsonField(tuple[Key, ...], required=False, widget=forms.HiddenInput)
    advanced = {"seconds", "method"}

    def clean(self) -> None:
        if self.cleaned_data.get("scope") == "all":
            self.cleaned_data["only"] = ()
        elif not self.errors and not self.cleaned_data["only"]:
            raise forms.ValidationError("Select some cells first.")


class BatchForm(forms.Form):
    seconds = forms.IntegerField(
        label="Seconds for each ward, at most", min_value=1, max_value=3600, initial=10
    )


class FixForm(forms.Form):
    conflict = forms.IntegerField(min_value=0)
    number = forms.IntegerField(min_value=0)


class WhyForm(forms.Form):
    nurse_id = forms.IntegerField()
    day = forms.IntegerField(min_value=0)
    duty = forms.CharField(required=False, max_length=1000)
    request_id = forms.IntegerField(required=False)


class PublishForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    reason = forms.CharField(
        label="Why is it published all the same?", max_length=500, required=False
    )
    note = forms.CharField(label="Note for the ward (optional)", max_length=500, required=False)

    def __init__(self, data: QueryDict | None, *, is_legal: bool, **initial: object) -> None:
        super().__init__(data, initial=initial)
        if is_legal:
            del self.fields["reason"]


class WithdrawForm(forms.Form):
    number = forms.IntegerField(widget=forms.HiddenInput)
    note = forms.CharField(label="Why? The nurses will read this", max_length=500)
