"""The encoding of a text file that is not Unicode."""

import contextlib
import re
import unicodedata
from collections.abc import Iterator

from charset_normalizer import from_bytes

from roster_app.spreadsheets.columns import IGNORED, role_of_heading
from solver.i18n import N_

ENCODINGS = {
    "cp1252": N_("Western European (Windows-1252)"),
    "cp1250": N_("Central European (Windows-1250)"),
    "cp1254": N_("Turkish (Windows-1254)"),
    "cp1257": N_("Baltic (Windows-1257)"),
    "cp1251": N_("Cyrillic (Windows-1251)"),
    "koi8_r": N_("Cyrillic (KOI8-R)"),
    "cp866": N_("Cyrillic (DOS 866)"),
    "cp1253": N_("Greek (Windows-1253)"),
    "cp949": N_("Korean (EUC-KR)"),
    "gb18030": N_("Simplified Chinese (GB 18030)"),
    "cp950": N_("Traditional Chinese (Big5)"),
    "cp932": N_("Japanese (Shift JIS)"),
    "euc_jp": N_("Japanese (EUC-JP)"),
    "cp1255": N_("Hebrew (Windows-1255)"),
    "cp1256": N_("Arabic (Windows-1256)"),
    "cp874": N_("Thai (Windows-874)"),
    "cp850": N_("Western European (DOS 850)"),
    "mac_roman": N_("Western European (Mac)"),
}
"""The encodings to try, in the order in which they are preferred when nothing tells them apart."""

USUAL = "cp1252"

_EVERYDAY_SIGNS = {
    "cp949": ("euc_kr", b"\xb0", b"\xc9"),
    "gb18030": ("gb2312", b"\xb0", b"\xd8"),
    "cp950": ("big5", b"\xa4", b"\xc7"),
    "cp932": ("euc_jp", b"\xa4", b"\xd0"),
    "euc_jp": ("euc_jp", b"\xa4", b"\xd0"),
}
"""The national standard of each encoding, and the range of codes of its everyday characters."""

_PUNCTUATION = frozenset("–—‘’“”„«»·•°€£…№\xa0、。・\u3000（）：，～")
_DAY_OR_MONTH = re.compile(r"\d[일월년日月年]")
_SAMPLE = 20_000


def likely_encodings(content: bytes) -> list[str]:
    """The likeliest encoding of a file, then any that read differently and no worse.

    A roster has few words, which is too little for charset-normalizer alone. So encodings are
    first sifted by whether their words are well formed, and the library orders what is left.
    """
    lines = [line for line in content.splitlines() if not line.isascii()]
    sample = b"\n".join(lines)[:_SAMPLE].rsplit(b"\n", sum(map(len, lines)) > _SAMPLE)[0]
    texts = dict(_decodings(sample))
    merit = {name: _merit(text, name) for name, text in texts.items()}
    best = [name for name in texts if merit[name] == max(merit.values())]
    if USUAL in best:
        return [USUAL]
    matches = from_bytes(sample, cp_isolation=best, threshold=1.0)
    coherence = {name: m.coherence for m in matches for name in m.could_be_from_charset}
    best.sort(key=lambda name: -round(coherence.get(name, 0) * (len(sample) > 1000), 1))
    return [name for name in best if name == best[0] or texts[name] != texts[best[0]]]


def _decodings(sample: bytes) -> Iterator[tuple[str, str]]:
    for name in ENCODINGS:
        with contextlib.suppress(UnicodeError):
            yield name, sample.decode(name)


def _merit(text: str, encoding: str) -> tuple[int, float]:
    """Score a decoding: known headings and day suffixes, then the share of well-formed words."""
    cells = {cell.strip('" ') for cell in re.split(r"[,;\t|\n]", text) if not cell.isascii()}
    known = sum(role_of_heading(c) != IGNORED and _is_word(c, encoding) for c in cells if c[1:])
    words = [w for cell in cells for w in re.split(r"[ -@\[-`]+", cell) if not w.isascii()]
    good = sum(_is_word(word, encoding) for word in words) / max(len(words), 1)
    return known + bool(_DAY_OR_MONTH.search(text)), round(good, 1)


def _is_word(word: str, encoding: str) -> bool:
    """Whether a word has one script, one case after its first, and if Latin not only accents."""
    signs = [sign for sign in word if sign not in _PUNCTUATION and sign != " "]
    foreign = [sign for sign in signs if not sign.isascii()]
    if not foreign:
        return True
    if encoding in _EVERYDAY_SIGNS:
        standard, low, high = _EVERYDAY_SIGNS[encoding]
        is_within_latin = re.search(r"[^\x00-\x7f][a-z]|[a-z][^\x00-\x7f]", word)
        codes = [sign.encode(standard, "replace") for sign in foreign]
        return not is_within_latin and all(low <= c < high and len(c) == 2 for c in codes)
    if any(unicodedata.category(sign)[0] not in "LM" for sign in foreign):
        return False
    scripts = {unicodedata.name(sign, "?").split()[0] for sign in signs}
    parts = re.split("[’ ]", word)
    is_cased = all(part.isupper() or part[1:] == part[1:].lower() for part in parts)
    if scripts == {"LATIN"}:
        return is_cased and len(foreign) <= max(1, 0.7 * len(signs))
    return is_cased and len(scripts) == 1
