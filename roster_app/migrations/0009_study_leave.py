from django.db import migrations, models


def mark_study(apps, schema_editor):
    kinds = apps.get_model("roster_app", "LeaveKind").objects.filter(treatment="paid")
    kinds.filter(name__iregex="study|training|course").update(is_study=True)


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0008_own_language")]

    operations = [
        migrations.AddField(
            model_name="leavekind", name="is_study", field=models.BooleanField(default=False)
        ),
        migrations.RunPython(mark_study, migrations.RunPython.noop),
    ]
