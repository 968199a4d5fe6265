"""gettext with named places. Each call returns a `Message`, which can be stored and read again."""

import datetime as dt
import math
from collections.abc import Mapping
from gettext import NullTranslations, translation
from pathlib import Path

from solver.i18n.formats import format_date, format_number, format_time
from solver.i18n.language import active_language
from solver.i18n.messages import Message, register_renderer


class Catalogue:
    """A gettext domain. Places are written `%(name)s`, and a percent sign `%%`.

    A date, a time or a number among the values is written as the reader's locale does.
    """

    def __init__(self, domain: str, folder: Path) -> None:
        self.domain, self.folder = domain, folder
        self._loaded: dict[str, NullTranslations] = {}
        register_renderer(domain, self._render)

    def gettext(self, key: str, /, **values: object) -> Message:
        return self._message({"key": key}, values)

    def pgettext(self, context: str, key: str, /, **values: object) -> Message:
        """Translate a short text that has several meanings, which `context` tells apart."""
        return self._message({"key": key, "context": context}, values)

    def ngettext(self, key: str, plural: str, count: float, /, **values: object) -> Message:
        """Translate with a plural. `count` chooses the form, and fills the place `%(count)s`."""
        return self._message({"key": key, "plural": plural}, values | {"count": round(count, 2)})

    def _message(self, lookup: dict[str, object], values: Mapping[str, object]) -> Message:
        kept = (str, int, float, dt.date, dt.time)
        plain = {name: v if isinstance(v, kept) else str(v) for name, v in values.items()}
        return Message(self.domain, lookup | {"values": plain})

    def _render(
        self, key: str, values: Mapping[str, object], plural: str = "", context: str = ""
    ) -> str:
        translations = self._translations(active_language())
        if plural:
            text = translations.ngettext(key, plural, _whole(values["count"]))
        elif context:
            text = translations.pgettext(context, key)
        else:
            text = translations.gettext(key)
        filled = {name: _localised(value) for name, value in values.items()}
        for name, value in filled.items():
            # An abbreviation's stop ends the sentence too, as in the German "am 9. Jan."
            if isinstance(value, str) and value.endswith("."):
                text = text.replace(f"%({name})s.", f"%({name})s")
        return text % filled

    def _translations(self, language: str) -> NullTranslations:
        if language not in self._loaded:
            code, _, region = language.partition("-")
            name = f"{code}_{region.upper()}" if region else code
            self._loaded[language] = translation(self.domain, self.folder, [name], fallback=True)
        return self._loaded[language]


def _whole(count: object) -> int:
    """A whole count for gettext, which has no others. A fraction is plural, as in 0.5 hours."""
    assert isinstance(count, int | float)
    return abs(int(count)) if count == int(count) else max(2, math.ceil(abs(count)))


def _localised(value: object) -> object:
    match value:
        case dt.date():
            return format_date(value)
        case dt.time():
            return format_time(value)
        case int() | float():
            return format_number(value)
    return value


def N_(key: str) -> str:
    """Marks a key for extraction where no language is known yet. Pass it to `_` when one is."""
    return key


ENGINE = Catalogue("solver", Path(__file__).parents[1] / "locale")
_, ngettext, pgettext = ENGINE.gettext, ENGINE.ngettext, ENGINE.pgettext
