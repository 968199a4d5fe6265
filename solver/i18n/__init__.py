"""Sentences, dates and numbers in the reader's language, without Django."""

from solver.i18n.catalogue import N_, Catalogue, _, ngettext, pgettext
from solver.i18n.formats import (
    DateStyle,
    format_date,
    format_date_range,
    format_list,
    format_money,
    format_number,
    format_time,
    join_parts,
    weekday_name,
)
from solver.i18n.language import active_language, locale_of, override_language, take_language_from
from solver.i18n.messages import Message, from_stored, to_stored
from solver.i18n.unknown_names import unknown

__all__ = [
    "N_",
    "Catalogue",
    "DateStyle",
    "Message",
    "_",
    "active_language",
    "format_date",
    "format_date_range",
    "format_list",
    "format_money",
    "format_number",
    "format_time",
    "from_stored",
    "join_parts",
    "locale_of",
    "ngettext",
    "override_language",
    "pgettext",
    "take_language_from",
    "to_stored",
    "unknown",
    "weekday_name",
]
