"""One alphabetical order of names, in Python and in every database, whatever its collation.

Case, accents and apostrophes count for nothing, and a space comes before any letter. So "de Vries"
is among the Ds, "Élodie" among the Es, and "Ann Young" before "Anna Bell".
"""

import string
import unicodedata
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import Func, TextField

_LETTERS = ((0xC0, 0x17F), (0x1A0, 0x21B), (0x1EA0, 0x1EF9), (0x386, 0x3CE), (0x400, 0x491))
"""Latin with its accents, Vietnamese, Greek and Cyrillic. Other scripts go by code point."""
_STROKED = dict(zip("øłđðħıς", "olddhiσ", strict=True))
"""Letters that Unicode does not take apart."""
_LIGATURES = {"ß": "ss", "æ": "ae", "œ": "oe", "þ": "th"}
_IGNORED = "'’`." + "".join(map(chr, range(0x300, 0x332)))


def _plain(letter: str) -> str:
    bare = unicodedata.normalize("NFD", letter)[0].lower()
    return _STROKED.get(bare, bare)


# The commonest come first, changed or not, since PostgreSQL searches the table from its start.
_PLAIN = {letter: letter.lower() for letter in string.ascii_letters} | dict.fromkeys(" -\xa0", " ")
_PLAIN |= {
    letter: _plain(letter)
    for first, last in _LETTERS
    for letter in map(chr, range(first, last + 1))
    if _plain(letter) != letter
}
_FROM, _TO = "".join(_PLAIN), "".join(_PLAIN.values())
_TABLE = str.maketrans(_FROM, _TO, _IGNORED)


def name_key(name: str) -> str:
    """What to sort a name by. Names can share a key, so follow it with an id."""
    key = name.translate(_TABLE)
    for ligature, letters in _LIGATURES.items():
        key = key.replace(ligature, letters)
    return key


class NameKey(Func):
    """`name_key` of a column, as in `order_by(NameKey("name"), "id")`."""

    function = "name_key"
    arity = 1
    output_field: Any = TextField()

    def as_postgresql(self, compiler: Any, connection: Any, **_: Any) -> tuple[str, list[Any]]:
        column, parameters = compiler.compile(self.get_source_expressions()[0])
        sql, parameters = f"translate({column}, %s, %s)", [*parameters, _FROM + _IGNORED, _TO]
        for ligature, letters in _LIGATURES.items():
            sql = f"replace({sql}, '{ligature}', '{letters}')"
        return f'({sql} COLLATE "C")', parameters


def add_to_sqlite(connection: BaseDatabaseWrapper, **_signal: object) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function(
            NameKey.function, 1, lambda name: name and name_key(name), deterministic=True
        )
