"""What a post held is now in its person's terms."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0005_a_person_for_each_post")]

    operations = [
        migrations.AlterModelOptions(name="nurse", options={"ordering": ("name", "id")}),
        migrations.RemoveConstraint(model_name="nurse", name="share_in_range"),
        migrations.RemoveField("leavekind", "paid"),
        migrations.RemoveField("nurse", "contract"),
        migrations.RemoveField("nurse", "secondary_skills"),
        migrations.RemoveField("nurse", "seniority"),
        migrations.RemoveField("nurse", "share"),
        migrations.RemoveField("nurse", "skills"),
        migrations.RemoveField("nurse", "user"),
        migrations.AlterField(
            "nurse",
            "person",
            models.ForeignKey("roster_app.person", models.CASCADE, related_name="posts"),
        ),
    ]
