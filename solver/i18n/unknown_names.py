"""The error text for a name that is not among the known ones."""

import difflib
from collections.abc import Iterable

from solver.i18n.catalogue import N_, _
from solver.i18n.formats import format_list
from solver.i18n.messages import Message

_MOST_CHOICES_LISTED = 16
_LEAST_SIMILARITY = 0.75

_UNKNOWN = {
    "contract": N_("unknown contract %(name)s"),
    "day": N_("unknown day %(name)s"),
    "flag": N_("unknown flag %(name)s"),
    "grade": N_("unknown grade %(name)s"),
    "method": N_("unknown method %(name)s"),
    "nurse": N_("unknown nurse %(name)s"),
    "preset": N_("unknown preset %(name)s"),
    "rule": N_("unknown rule %(name)s"),
    "section": N_("unknown section %(name)s"),
    "sheet": N_("unknown sheet %(name)s"),
    "shift": N_("unknown shift %(name)s"),
    "skill": N_("unknown skill %(name)s"),
}


def unknown(kind: str, name: str, known: Iterable[str]) -> Message:
    """Say that `name` is not known, and what may have been meant. `kind` picks the sentence."""
    names = list(known)
    cause = _(_UNKNOWN[kind], name=repr(name))
    by_spelling = {other.casefold(): other for other in names}
    if near := difflib.get_close_matches(name.casefold(), by_spelling, 1, _LEAST_SIMILARITY):
        return _("%(cause)s; did you mean %(name)s?", cause=cause, name=repr(by_spelling[near[0]]))
    if 0 < len(names) <= _MOST_CHOICES_LISTED:
        return _("%(cause)s; the choices are %(names)s", cause=cause, names=format_list(names))
    return cause
