"""Django has no portable constraint for this.

SQLite drops a table's triggers when a migration rebuilds it; such a migration must call `forbid`.
"""

from typing import Any

from django.db import migrations

_POSTGRESQL = """
    ALTER TABLE roster_app_roster ADD CONSTRAINT rosters_cannot_overlap EXCLUDE USING gist (
        int8range(ward_id, ward_id, '[]') WITH &&, daterange(start, "end", '[]') WITH &&
    )
"""
_SQLITE = """
    CREATE TRIGGER rosters_cannot_overlap_{name} BEFORE {event} ON roster_app_roster
    WHEN EXISTS (
        SELECT 1 FROM roster_app_roster WHERE ward_id = NEW.ward_id AND id IS NOT NEW.id
        AND start <= NEW."end" AND "end" >= NEW.start
    )
    BEGIN SELECT RAISE(ABORT, 'rosters_cannot_overlap'); END
"""
_EVENTS = {"insert": "INSERT", "update": 'UPDATE OF ward_id, start, "end"'}


def forbid(apps: Any, editor: Any) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute(_POSTGRESQL)
    else:
        for name, event in _EVENTS.items():
            editor.execute(_SQLITE.format(name=name, event=event))


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0001_initial")]
    # Going back is only ever to no tables at all, which takes these along.
    operations = [migrations.RunPython(forbid, migrations.RunPython.noop)]
