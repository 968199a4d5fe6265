"""A key to the letters that stand for people in a roster's cells."""

import re
from collections import Counter

from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.words import likeness_to_a_name, share

_LETTERS = r"[(\[（]?(\w{1,3})[)\]）]?"
_EXPLAINED = re.compile(rf"(?:^|(?<=[\s,;])){_LETTERS}(?: ?[=:：] ?| [-–] |(?<=[)）]) ?)")
_MOST_CELLS = 20_000


def letter_key(table: Table) -> dict[str, str]:
    """Each letter's name, from "A = Ava", "(A) Ava", or an "A" with "Ava" in the next cell.

    Capitals and small letters differ. Only a letter that the sheet uses again can be in a key.
    """
    rows = table.rows[: _MOST_CELLS // max(table.width, 1)]
    texts = Counter(text for cells in rows for text in cells if text)
    used = Counter[str]()
    for text, count in texts.items():
        used.update(dict.fromkeys([*re.findall(r"\w+", text), *text] * (len(text) < 9), count))
    key: dict[str, str] = {}
    for cells in rows:
        for before, text, after in zip(["", *cells], cells, [*cells[1:], ""], strict=False):
            _lead, *pairs = _EXPLAINED.split(text)
            # A letter that follows another is the end of a line of the roster.
            alone = not re.fullmatch(_LETTERS, before) and re.fullmatch(rf"{_LETTERS} ?[=:]?", text)
            if alone and texts[after] == 1:
                pairs = [alone[1], after]
            for letters, said in zip(pairs[::2], pairs[1::2], strict=True):
                name = said.strip(" ,;\n")
                if used[letters] > 1 and len(name) > len(letters) and not letters.isdecimal():
                    key.setdefault(letters, name)
    return key if len(key) > 1 and share(map(likeness_to_a_name, key.values())) > 0.4 else {}
