import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0008_study_leave_and_holiday_years")]

    operations = [
        migrations.AddField(
            "nurse", "supernumerary_changes", models.JSONField(default=dict, editable=False)
        ),
        migrations.AddField(
            "skill", "former_names", models.JSONField(default=list, editable=False)
        ),
        migrations.AddField("skill", "takes_charge", models.BooleanField(default=False)),
        migrations.AlterField(
            "amendment",
            "cause",
            models.CharField(
                choices=[
                    ("sick_call", "Sick call"),
                    ("absence", "Absence"),
                    ("post_ended", "A move, or a new first or last day"),
                    ("swap", "Swap"),
                    ("claim", "Open shift claimed"),
                    ("cover", "Open shift given"),
                    ("loan", "Loan or bank shift"),
                ],
                max_length=10,
            ),
        ),
        migrations.CreateModel(
            "PastCover",
            [
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("days", models.JSONField()),
                ("last", models.DateField()),
                (
                    "roster",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="past_cover",
                        to="roster_app.roster",
                    ),
                ),
            ],
        ),
    ]
