"""Mark the role that was taken for being in charge by its name, and keep past days' cover."""

import datetime as dt
import re
from collections import Counter
from typing import Any
from zoneinfo import ZoneInfo

from django.db import migrations
from django.utils import timezone

WORDS = re.compile(r"\b(charge|lead|coordin|responsable|supervis)|leitung", re.IGNORECASE)


def mark_in_charge(apps: Any, _editor: Any) -> None:
    """A role went before a mere skill, so skills are marked only where no role matches."""
    demand = apps.get_model("roster_app", "Demand").objects
    roles = set(demand.filter(as_role=True).values_list("skill", flat=True))
    for ward in apps.get_model("roster_app", "Ward").objects.all():
        named = [s.pk for s in ward.skills.all() if s.key == "in-charge" or WORDS.search(s.name)]
        marked = ward.skills.filter(pk__in=roles.intersection(named) or named)
        (marked | ward.skills.filter(key="in-charge")).update(takes_charge=True)


def keep_past_cover(apps: Any, _editor: Any) -> None:
    """Store the figures that the report gave. `services.upgrade` corrects those that it can."""
    nurse, roster_model, kept, past = (
        apps.get_model("roster_app", name).objects
        for name in ("Nurse", "Roster", "VersionCover", "PastCover")
    )
    students = set(nurse.filter(supernumerary=True).values_list("pk", flat=True))
    for roster in roster_model.exclude(published=None).select_related("ward"):
        today = timezone.localdate(timezone=ZoneInfo(roster.ward.time_zone))
        last = min(roster.end, today - dt.timedelta(1))
        snapshot, record, days = (
            roster.published.snapshot,
            kept.filter(version=roster.published_id).first(),
            [],
        )
        rows = [row["cells"] for row in snapshot["nurses"] if row["id"] not in students]
        for day in range((last - roster.start).days + 1):
            heads = Counter(part.partition("/")[0] for row in rows for part in row[day].split("+"))
            shifts = [
                (s["needed"][day], heads[key])
                for key, s in snapshot["shifts"].items()
                if any(s["needed"])
            ]
            needed = sum(least for least, _present in shifts)
            missing = sum(max(least - present, 0) for least, present in shifts)
            if record:
                needed, missing = max(needed, record.needed[day]), max(missing, record.missing[day])
            days.append([needed, missing, sum(present for _least, present in shifts)])
        if days:
            past.create(roster=roster, days=days, last=last)
    if roster_model.exclude(published=None).exists():
        apps.get_model("roster_app", "PendingUpgrade").objects.get_or_create(name="cover")


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0009_in_charge_and_past_cover")]

    operations = [
        migrations.RunPython(mark_in_charge, migrations.RunPython.noop),
        migrations.RunPython(keep_past_cover, migrations.RunPython.noop),
    ]
