"""The usual names of shifts."""

from roster_app.i18n import pgettext


def translated_shift_name(english: str) -> str:
    """A usual name in the language of whoever makes the ward, and any other as it is."""
    names = {
        "Early": pgettext("name of a shift", "Early"),
        "Late": pgettext("name of a shift", "Late"),
        "Morning": pgettext("name of a shift", "Morning"),
        "Evening": pgettext("name of a shift", "Evening"),
        "Day": pgettext("name of a shift", "Day"),
        "Long day": pgettext("name of a shift", "Long day"),
        "Night": pgettext("name of a shift", "Night"),
    }
    return names.get(english, english)
