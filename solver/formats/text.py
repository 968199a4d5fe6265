"""The one place where a file's bytes become text."""

import codecs
import unicodedata
from pathlib import Path

from solver.errors import InputError
from solver.i18n import _

MAX_BYTES = 20_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise InputError(_("the file cannot be read: %(reason)s", reason=error.strerror)) from None
    check_size(len(content), limit)
    return content


def check_size(size: int, limit: int = MAX_BYTES) -> None:
    if size > limit:
        raise InputError(
            _("the file is larger than the limit of %(limit)s MB", limit=limit // 1_000_000)
        )


def decode(content: bytes, fallback: str | None = None) -> str:
    """Decode UTF-8, or UTF-16 or 32 as marked, with any line ending. `fallback` follows UTF-8."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 0 in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if (
            not fallback
            or encoding != "utf-8"
            or fallback.lower() == "utf-8"
            or _is_mostly_utf8(content)
        ):
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                _(
                    "line %(line)s is not %(encoding)s; save it as UTF-8",
                    line=str(line),
                    encoding=encoding.upper(),
                )
            ) from None
        try:
            text = content.decode(fallback)
        except (LookupError, UnicodeError):
            raise InputError(
                _("the file is neither UTF-8 nor %(fallback)s; save it as UTF-8", fallback=fallback)
            ) from None
    # Ctrl-Z ends files that were joined with DOS's `copy`.
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise InputError(_("the file is empty"))
    # An accent typed as a separate sign must match the same name typed whole.
    return unicodedata.normalize("NFC", text)


def _is_mostly_utf8(content: bytes) -> bool:
    """Whether it is UTF-8 but for stray bytes, so another encoding would garble every accent."""
    text = content.decode(errors="replace")
    stray = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - stray >= stray
