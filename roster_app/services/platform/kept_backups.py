"""The backups that are made without being asked: one a day, and one before each upgrade."""

import datetime as dt
import logging
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from roster_app.data_folder import private_file
from roster_app.services.platform.backups import APP, write_backup

logger = logging.getLogger(__name__)

DAILY, UPGRADE = "daily", "upgrade"
_UPGRADES_KEPT = dt.timedelta(days=30)
_STAMP = "%Y%m%dT%H%M%SZ"


class Kept(NamedTuple):
    made_at: dt.datetime
    kind: str
    path: Path

    @property
    def megabytes(self) -> float:
        return max(round(self.path.stat().st_size / 1e6, 1), 0.1)


def kept() -> list[Kept]:
    """The backups in the folder, latest first. Files of other names are left alone."""
    backups = []
    for kind in (DAILY, UPGRADE):
        for path in settings.BACKUPS.glob(f"{kind}-*.zip"):
            try:
                made_at = dt.datetime.strptime(path.stem, f"{kind}-{_STAMP}")
            except ValueError:
                continue
            backups.append(Kept(made_at.replace(tzinfo=dt.UTC), kind, path))
    return sorted(backups, reverse=True)


def keep_daily() -> None:
    """Make today's backup unless it exists. Old ones are pruned only once it does."""
    if not settings.DAILY_BACKUPS:
        return
    now = timezone.now()
    try:
        if not any(own.kind == DAILY and own.made_at.date() == now.date() for own in kept()):
            _make(DAILY)
        daily, upgrades = ([own for own in kept() if own.kind == kind] for kind in (DAILY, UPGRADE))
        outdated = (own for own in upgrades if own.made_at < now - _UPGRADES_KEPT)
        for backup in (*daily[settings.DAILY_BACKUPS :], *outdated):
            backup.path.unlink(missing_ok=True)
    except OSError as error:
        logger.warning("The daily backup could not be made: %s", error)


def keep_before_upgrade() -> Path | None:
    """Back up a database that an earlier release has used, if it is about to be migrated."""
    executor = MigrationExecutor(connection)
    is_used = any(app == APP for app, _name in executor.loader.applied_migrations)
    is_behind = bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))
    return _make(UPGRADE) if settings.DAILY_BACKUPS and is_used and is_behind else None


def _make(kind: str) -> Path:
    settings.BACKUPS.mkdir(mode=0o700, exist_ok=True)
    path: Path = settings.BACKUPS / f"{kind}-{timezone.now():{_STAMP}}.zip"
    with private_file(path) as file:
        write_backup(file)
    return path
