"""Everything in the database as one file, which any later release restores into any database.

The file is a zip of `manifest.json` and a file of JSON lines for each table. The manifest names the
migration that the tables were at. They are restored at that migration, and then migrated forward.
"""

import io
import json
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import IO, Any

from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.utils import timezone

from roster_app.i18n import _
from roster_app.services.errors import Refused
from roster_app.services.platform.batches import in_batches
from solver.i18n import Message, to_stored

FORMAT = 1
APP = "roster_app"
_LEFT_OUT = {"heartbeat", "user_groups", "user_user_permissions"}
"""The tables that are not backed up: signs of life, and Django's unused permissions."""
_ROWS_AT_A_TIME = 5000


def write_backup(file: IO[bytes]) -> dict[str, int]:
    """Back up the database as of one instant, while others write. Returns rows by table."""
    with _consistent_read(), zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        if (migration := _last_applied()) is None:
            raise Refused(_("there is no Wardroster in this database"))
        tables: dict[str, dict[str, Any]] = {}
        for name, model in _tables(migration).items():
            columns = [field.attname for field in model._meta.concrete_fields]
            rows = model._base_manager.order_by("pk").values_list(*columns)
            count = 0
            member = archive.open(f"{name}.jsonl", "w", force_zip64=True)
            with io.TextIOWrapper(member, "utf-8") as lines:
                for row in in_batches(rows, _ROWS_AT_A_TIME):
                    lines.write(_to_json(list(map(_as_stored, row))) + "\n")
                    count += 1
            tables[name] = {"columns": columns, "rows": count}
        manifest = {"format": FORMAT, "made_at": timezone.now(), "migration": migration}
        archive.writestr("manifest.json", _to_json(manifest | {"tables": tables}))
    return {name: table["rows"] for name, table in tables.items()}


def restore_backup(file: IO[bytes]) -> dict[str, int]:
    """Restore a backup, all or nothing, into an empty database. Returns each table's row count."""
    with _opened(file) as (archive, manifest):
        if migration := _last_applied():
            in_use = (model._base_manager.exists() for model in _tables(migration).values())
            if any(in_use):
                raise Refused(
                    _("this database is in use; restore into a new one, so that nothing is lost")
                )
        call_command("migrate", APP, manifest["migration"], verbosity=0)
        models = _tables(manifest["migration"])
        with transaction.atomic(), connection.cursor() as cursor:
            for name, model in models.items():
                _load(model, archive.open(f"{name}.jsonl"), **manifest["tables"][name])
            for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
                cursor.execute(statement)
    call_command("migrate", verbosity=0)
    return {name: table["rows"] for name, table in manifest["tables"].items()}


def _as_stored(value: object) -> object:
    """A value as it is backed up: a message as its key and values, and not in any language."""
    return to_stored(value) if isinstance(value, Message | dict | list) else value


_to_json = json.JSONEncoder(default=str, separators=(",", ":")).encode


@contextmanager
def _consistent_read() -> Iterator[None]:
    """A transaction in which every table is read as of the same instant."""
    with ExitStack() as stack:
        if connection.vendor == "sqlite":
            # The usual immediate transaction would keep every writer waiting.
            connection.ensure_connection()
            sqlite: Any = connection
            stack.callback(setattr, sqlite, "transaction_mode", sqlite.transaction_mode)
            sqlite.transaction_mode = "DEFERRED"
        stack.enter_context(transaction.atomic())
        if connection.vendor == "postgresql":
            cursor = stack.enter_context(connection.cursor())
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield


def _last_applied() -> str | None:
    applied = MigrationLoader(connection).applied_migrations
    return max((name for app, name in applied if app == APP), default=None)


def _tables(migration: str) -> dict[str, type[Model]]:
    """The models to back up, by name, as they were at this migration."""
    loader = MigrationLoader(None)
    if (APP, migration) not in loader.graph.nodes:
        raise Refused(_("this is from a later release of Wardroster; upgrade first"))
    app = loader.project_state((APP, migration)).apps.get_app_config(APP)
    models = {str(model._meta.model_name): model for model in app.get_models(True)}
    return {name: model for name, model in models.items() if name not in _LEFT_OUT}


@contextmanager
def _opened(file: IO[bytes]) -> Iterator[tuple[zipfile.ZipFile, dict[str, Any]]]:
    """Open a backup, and check it from end to end before the database is touched."""
    try:
        archive = zipfile.ZipFile(file)
        manifest = json.loads(archive.read("manifest.json"))
        if manifest["format"] > FORMAT:
            raise Refused(_("this is from a later release of Wardroster; upgrade first"))
        for name in _tables(manifest["migration"]):
            table = manifest["tables"][name]
            widths = Counter(len(json.loads(line)) for line in archive.open(f"{name}.jsonl"))
            if widths != Counter({len(table["columns"]): table["rows"]}):
                raise ValueError(name)
    except (zipfile.BadZipFile, zlib.error, LookupError, TypeError, ValueError, EOFError):
        raise Refused(_("this is not a backup of Wardroster, or is damaged")) from None
    with archive:
        yield archive, manifest


def _load(model: type[Model], lines: IO[bytes], columns: list[str], rows: int) -> None:
    for field in model._meta.concrete_fields:
        field.auto_now_add = False  # type: ignore[attr-defined]
    for _start in range(0, rows, _ROWS_AT_A_TIME):
        chunk = map(json.loads, islice(lines, _ROWS_AT_A_TIME))
        model._base_manager.bulk_create(
            model(**dict(zip(columns, row, strict=True))) for row in chunk
        )
