"""`wardroster backup` and `wardroster restore`."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from roster_app.data_folder import private_file
from roster_app.i18n import _, ngettext
from roster_app.services.errors import Refused
from roster_app.services.platform.backups import restore_backup, write_backup
from solver.i18n import format_list
from solver.problem import InputError
from wardroster.installation import installation


def backup(options: argparse.Namespace) -> int:
    path: Path = options.file
    if path.exists():
        raise InputError(_("%(path)s exists already; choose another name", path=path))
    with _naming(path), private_file(path) as file:
        rows = write_backup(file)
    print(_("Backed up %(contents)s to %(path)s.", contents=_describe(rows), path=path))
    return 0


def restore(options: argparse.Namespace) -> int:
    with _naming(options.file), options.file.open("rb") as file:
        print(_("Restored %(contents)s.", contents=_describe(restore_backup(file))))
    return 0


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    with installation():
        try:
            yield
        except OSError as error:
            raise InputError(error.strerror).at(str(path)) from None
        except Refused as refusal:
            raise InputError(str(refusal)).at(str(path)) from None


def _describe(rows: dict[str, int]) -> str:
    return format_list(
        [
            ngettext("%(count)s ward", "%(count)s wards", rows["ward"]),
            ngettext("%(count)s nurse", "%(count)s nurses", rows["nurse"]),
            ngettext("%(count)s roster", "%(count)s rosters", rows["roster"]),
            ngettext("%(count)s user", "%(count)s users", rows["user"]),
        ]
    )
