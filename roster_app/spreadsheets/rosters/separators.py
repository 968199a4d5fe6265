"""Whether a comma or a space in a cell parts two people, or two halves of a name.

People turn up alone, or now first and now second in a cell. A surname keeps to its place.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from roster_app.i18n import _
from roster_app.spreadsheets.layout import Between
from roster_app.spreadsheets.parsed import ParsedSheet, ReadOptions
from roster_app.spreadsheets.words import share

_SIGNS: dict[Between, str] = {"commas": "[,，]", "spaces": "[,， ]"}
_IDEOGRAPHS = re.compile("[\u4e00-\u9fff\uac00-\ud7af]{2,4}")
"""A Chinese or Korean name, which has no space in it."""
_MOSTLY = 0.5


def split(text: str, between: Between) -> list[str]:
    pieces = re.split(_SIGNS[between], text) if between in _SIGNS else [text]
    return [piece.strip() for piece in pieces if piece.strip()]


def choose_separator(
    texts: Sequence[str], options: ReadOptions, parsed: ParsedSheet, *, has_others: bool
) -> Between:
    """Choose what parts the names, and say so. `has_others` if other signs part some already."""
    between: Between = "lines"
    if any(len(split(text, "commas")) > 1 for text in texts):
        if _commas_part_people(texts, options, has_others=has_others):
            between = "commas"
            parsed.notes.append(_("A comma in a cell was taken to be between two names."))
        else:
            parsed.notes.append(
                _("A comma in a cell was taken to be part of a name, as in “Surname, Given”.")
            )
    names = [name for text in texts for name in split(text, between)]
    cells = [split(name, "spaces") for name in names]
    joined = [pieces for pieces in cells if len(pieces) > 1]
    if not joined or any(options.is_nurse(" ".join(pieces)) for pieces in joined):
        return between
    are_whole = share(all(map(_IDEOGRAPHS.fullmatch, pieces)) for pieces in joined) > _MOSTLY
    if _roaming(cells, options) > _MOSTLY or (are_whole and _changing(cells) > _MOSTLY):
        parsed.notes.append(_("A space in a cell was taken to be between two names."))
        return "spaces"
    if are_whole:
        sentence = _("“%(text)s” was taken for one name, but may be two.", text=" ".join(joined[0]))
        parsed.doubt("between", sentence, "between")
    return between


def _commas_part_people(texts: Sequence[str], options: ReadOptions, *, has_others: bool) -> bool:
    cells = [split(text, "commas") for text in texts]
    joined = [pieces for pieces in cells if len(pieces) > 1]
    if any(options.is_nurse(", ".join(pieces)) for pieces in joined):
        return False
    if share(len(pieces) > 2 for pieces in joined) > 0.1 or _roaming(cells, options) > 0.25:
        return True
    are_full_names = all(" " in piece for pieces in joined for piece in pieces)
    return not has_others and (are_full_names or _changing(cells) > _MOSTLY)


def _roaming(cells: Sequence[list[str]], options: ReadOptions) -> float:
    """The share of the joined pieces that are known as people, or also stand alone or elsewhere."""
    places: dict[str, set[int]] = defaultdict(set)
    for pieces in cells:
        for at, piece in enumerate(pieces):
            places[piece].add(min(at, 1) if len(pieces) > 1 else -1)
    joined = (piece for piece, its in places.items() if its != {-1})
    return share(len(places[piece]) > 1 or options.is_nurse(piece) for piece in joined)


def _changing(cells: Sequence[list[str]]) -> float:
    """The share of the joined pieces that have more than one partner."""
    teams = {tuple(pieces) for pieces in cells if len(pieces) > 1}
    return share(count > 1 for count in Counter(p for team in teams for p in team).values())
