from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0015_set_stored_hours_aside")]

    operations = [migrations.RemoveField("leave", name) for name in ("daily_hours", "displaced")]
