"""What two new fields hold for the rows that were there before them."""

from typing import Any

from django.db import migrations, models
from django.utils import timezone


def mark_study(apps: Any, _editor: Any) -> None:
    kinds = apps.get_model("roster_app", "LeaveKind").objects.filter(treatment="paid")
    kinds.filter(name__iregex="study|training|course").update(is_study=True)


def note_the_years_filled(apps: Any, _editor: Any) -> None:
    """Five years were added at most. A later holiday was typed in, and none means all deleted."""
    most = timezone.now().year + 4
    wards = apps.get_model("roster_app", "Ward").objects
    for ward in wards.exclude(country="").annotate(last=models.Max("holidays__date")):
        until = min(ward.last.year, most) if ward.last else most
        wards.filter(pk=ward.pk).update(holidays_until=until)


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0007_day_to_day_and_sign_on")]

    operations = [
        migrations.RunPython(mark_study, migrations.RunPython.noop),
        migrations.RunPython(note_the_years_filled, migrations.RunPython.noop),
    ]
