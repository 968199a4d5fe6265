"""Fill in, for the rows that exist, what the migration before has added columns for."""

from typing import Any

from django.conf import settings
from django.db import migrations


def mark(apps: Any, _editor: Any) -> None:
    holiday, identity, leave = (
        apps.get_model("roster_app", name).objects for name in ("Holiday", "Identity", "Leave")
    )
    holiday.filter(name__regex=r"\(.*(estimated|geschätzt|estimad[oa]).*\)").update(
        is_estimate=True
    )
    identity.update(client_id=settings.OIDC_CLIENT_ID)
    # Nothing says whether the home ward has changed these.
    leave.filter(nurse__is_guest=True).update(is_taken_over=True)


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0012_privacy_and_safeguards")]

    operations = [migrations.RunPython(mark, migrations.RunPython.noop)]
