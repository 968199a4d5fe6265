"""Where an installation keeps its database, its queue and its secrets."""

import contextlib
import os
import secrets
import tempfile
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = (PACKAGE.parent / "manage.py").exists()


def data_folder() -> Path:
    if chosen := os.environ.get("WARDROSTER_DATA"):
        folder = Path(chosen).expanduser().resolve()
    elif IN_CHECKOUT:
        folder = PACKAGE.parent / "data"
    else:
        folder = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "wardroster")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def stored_secret(path: Path) -> str:
    """Made on first use. Linking a finished file into place lets racing processes agree on one."""
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            with contextlib.suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()


def write_private(path: Path, text: str) -> None:
    """Readable by its owner only, and never seen half written."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
        draft.write(text)
    os.replace(draft.name, path)
