"""Renames, and texts that become JSON so that they can hold a message's key and values."""

import importlib
from typing import Any

from django.db import migrations, models
from django.db.models import Func

from roster_app.models.fields import MessageField

_TEXTS = (("logentry", "what"), ("job", "error"), ("roster", "history_warning"))


def quote_texts(apps: Any, editor: Any) -> None:
    """A stored text becomes a JSON string, and is shown as it was written."""
    function = "to_json" if editor.connection.vendor == "postgresql" else "json_quote"
    for model, field in _TEXTS:
        quoted = Func(field, function=function, output_field=models.TextField())
        apps.get_model("roster_app", model).objects.update(**{field: quoted})


def upgrade_jobs(apps: Any, editor: Any) -> None:
    jobs = apps.get_model("roster_app", "job").objects
    for pk, options, outcome in list(jobs.values_list("pk", "options", "outcome")):
        options["include_past"] = options.pop("for_demo", False)
        if "details" in outcome:
            outcome["details"] = list(outcome["details"].items())
        jobs.filter(pk=pk).update(options=options, outcome=outcome)
    if editor.connection.vendor == "postgresql":
        # A table cannot be altered while checks of its foreign keys are pending.
        editor.execute("SET CONSTRAINTS ALL IMMEDIATE")


def forbid_overlaps_again(apps: Any, editor: Any) -> None:
    """SQLite dropped the triggers when it rebuilt the table."""
    if editor.connection.vendor == "sqlite":
        name = "roster_app.migrations.0002_rosters_cannot_overlap"
        importlib.import_module(name).forbid(apps, editor)


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0002_rosters_cannot_overlap")]

    operations = [
        migrations.RenameModel("Step", "UndoEntry"),
        migrations.AlterField(
            "undoentry",
            "roster",
            models.ForeignKey("roster_app.roster", models.CASCADE, related_name="undo_entries"),
        ),
        migrations.RenameField("job", "step", "undo_entry"),
        migrations.RenameField("job", "lane", "queue"),
        migrations.RenameField("roster", "knock_on", "history_warning"),
        migrations.RenameField("ward", "stamp", "cache_key"),
        migrations.AlterModelOptions("leave", {"ordering": ("first", "id")}),
        migrations.AlterModelOptions("leavekind", {"ordering": ("id",)}),
        migrations.AlterModelOptions("pairing", {"ordering": ("id",)}),
        migrations.AlterField(
            "pairing",
            "kind",
            models.CharField(
                choices=[("tutor", "Works only with a tutor"), ("apart", "Never works with")],
                max_length=5,
            ),
        ),
        migrations.RunPython(quote_texts, migrations.RunPython.noop),
        migrations.RunPython(upgrade_jobs, migrations.RunPython.noop),
        migrations.AlterField("logentry", "what", MessageField()),
        migrations.AlterField("job", "error", MessageField(blank=True, default=str)),
        migrations.AlterField("job", "outcome", MessageField(default=dict)),
        migrations.AlterField("roster", "history_warning", MessageField(blank=True, default=str)),
        migrations.RunPython(forbid_overlaps_again, migrations.RunPython.noop),
    ]
