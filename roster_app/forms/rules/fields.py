"""Form fields for the parts of a rule that are typed as lists."""

import datetime as dt
import re
from typing import Any

from django import forms

from roster_app.forms.base import DateField
from roster_app.i18n import _, pgettext
from solver.i18n import format_date, join_parts
from solver.problem import festival_date, is_yearly


class NumbersField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, tuple) else value

    def clean(self, value: Any) -> list[int]:
        words = super().clean(value).replace(",", " ").split()
        if not all(word.isascii() and word.isdigit() and len(word) < 4 for word in words):
            raise forms.ValidationError(_("Enter whole numbers with commas between, such as 2, 4."))
        return list(map(int, words))


class FestivalField(forms.CharField):
    """A festival typed as "25 Dec" for every year, or as dates with commas between."""

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, tuple | list):
            return value
        return ", ".join(format_date(festival_date(t)) if is_yearly(t) else t for t in value)

    def clean(self, value: Any) -> list[str]:
        year = (festival_date("01-01") + dt.timedelta(day) for day in range(366))
        yearly = {
            _letters(text): f"{date:%m-%d}"
            for date in year
            for text in (format_date(date), format_date(date, "MMMMd"))
        }
        words = filter(None, map(str.strip, super().clean(value).split(",")))
        return [yearly.get(_letters(word)) or self._dated(word) for word in words]

    def _dated(self, word: str) -> str:
        try:
            date: dt.date = DateField().clean(word)
        except forms.ValidationError:
            example = format_date(festival_date("12-25"))
            raise forms.ValidationError(
                _(
                    "“%(word)s” is not a day such as %(day)s, or a date such as 2027-03-10.",
                    word=word,
                    day=example,
                )
            ) from None
        return date.isoformat()


def _letters(text: str) -> frozenset[str]:
    """The words and numbers of a day and month, in any order and without their punctuation."""
    return frozenset(re.findall(r"\d+|[^\W\d]+", text.casefold()))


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
