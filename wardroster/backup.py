"""`wardroster backup` and `wardroster restore`."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from roster_app.data_folder import private_file
from roster_app.services.errors import Refused
from roster_app.services.platform.backups import restore_backup, write_backup
from solver.i18n import counted, listed
from solver.problem import InputError
from wardroster.installation import installation


def backup(options: argparse.Namespace) -> int:
    path: Path = options.file
    if path.exists():
        raise InputError(f"{path} exists already; choose another name")
    with _naming(path), private_file(path) as file:
        rows = write_backup(file)
    print(f"Backed up {_say(rows)} to {path}.")
    return 0


def restore(options: argparse.Namespace) -> int:
    with _naming(options.file), options.file.open("rb") as file:
        print(f"Restored {_say(restore_backup(file))}.")
    return 0


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    with installation():
        try:
            yield
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
        except Refused as refusal:
            raise InputError(f"{path}: {refusal}") from None


def _say(rows: dict[str, int]) -> str:
    return listed(counted(rows[table], table) for table in ("ward", "nurse", "roster", "user"))
