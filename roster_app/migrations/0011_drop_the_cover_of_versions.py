"""Apart from the copying before it, as PostgreSQL will not do both in one transaction."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0010_mark_who_is_in_charge")]

    operations = [migrations.DeleteModel("VersionCover")]
