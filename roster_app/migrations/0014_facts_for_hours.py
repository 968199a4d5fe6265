"""Add what absences need once their hours are derived, and a place for the hours stored so far."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0013_mark_estimates_and_registrations")]

    operations = [
        migrations.AddField("leave", "former_worth", models.JSONField(editable=False, null=True)),
        migrations.AddField(
            "leave", "keeps_leave", models.BooleanField(default=False, editable=False)
        ),
        migrations.AddField("leavekind", "day_hours", models.FloatField(blank=True, null=True)),
    ]
