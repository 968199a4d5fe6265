"""Keep each absence's stored hours for `services.upgrade`, which lists the balances that change."""

from typing import Any

from django.db import migrations


def set_aside(apps: Any, _editor: Any) -> None:
    leave, roster, pending = (
        apps.get_model("roster_app", name).objects for name in ("Leave", "Roster", "PendingUpgrade")
    )
    # Absences that come straight from the release 0.1 have no hours.
    valued = [row for row in leave.all() if row.daily_hours]
    for row in valued:
        row.former_worth = {"daily_hours": row.daily_hours, "displaced": row.displaced}
    leave.bulk_update(valued, ["former_worth"], batch_size=200)
    if valued or roster.exists():
        pending.get_or_create(name="hours")


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0014_facts_for_hours")]

    operations = [migrations.RunPython(set_aside, migrations.RunPython.noop)]
