"""Form fields for the parts of a rule that are typed as lists."""

from typing import Any

from django import forms

from roster_app.i18n import _, pgettext
from solver.i18n import join_parts


class NumbersField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, tuple) else value

    def clean(self, value: Any) -> list[int]:
        words = super().clean(value).replace(",", " ").split()
        if not all(word.isascii() and word.isdigit() and len(word) < 4 for word in words):
            raise forms.ValidationError(_("Enter whole numbers with commas between, such as 2, 4."))
        return list(map(int, words))


class PatternField(forms.CharField):
    """A pattern typed as days with commas between: "Night, Off, Morning or Evening"."""

    def __init__(self, day_kinds: list[tuple[str, str]], **options: Any) -> None:
        super().__init__(**options)
        self.names = dict(day_kinds)
        self.joint = f" {pgettext('between the shifts of one day in a pattern', 'or')} "

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, tuple):
            return value
        return ", ".join(
            self.joint.join(self.names.get(key, key) for key in step.split("|")) for step in value
        )

    def clean(self, value: Any) -> list[str]:
        keys = {word.casefold(): key for key, name in self.names.items() for word in (key, name)}
        steps = [
            [word.strip() for word in step.split(self.joint)]
            for step in super().clean(value).split(",")
        ]
        for word in (word for step in steps for word in step if word.casefold() not in keys):
            names = join_parts(self.names.values())
            raise forms.ValidationError(
                _("“%(word)s” is not one of: %(names)s.", word=word, names=names)
            )
        return ["|".join(keys[word.casefold()] for word in step) for step in steps]
