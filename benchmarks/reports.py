"""Times the reports for 40 wards over a year, in an installation of its own.

    WARDROSTER_DATA=$(mktemp -d) python -m benchmarks.reports

Each ward has 30 people with leave and requests. Its rosters are copies of one rotation.
"""

import datetime as dt
import os
import random
import time
from typing import TYPE_CHECKING

import django
from django.core.management import call_command
from django.db import transaction

from benchmarks.hospital import copy_back
from solver.formats import to_problem, with_preset

if TYPE_CHECKING:
    from roster_app.models import User, Ward

WARDS, PEOPLE, FORTNIGHTS = 40, 30, 26
ROTATION = "EEELL..EELNN.."


def add_ward(name: str, start: dt.date, admin: "User") -> "Ward":
    from roster_app.models import Request
    from roster_app.services.drafts import editing, periods
    from roster_app.services.publishing import versions
    from roster_app.services.wards import ward_files

    generator, ids = random.Random(name), [f"{name}, nurse {n}" for n in range(PEOPLE)]
    past = [start - dt.timedelta(day) for day in range(14 * (FORTNIGHTS - 1))]
    given = {
        "name": name,
        "preset": "three-shifts",
        "start": start,
        "days": 14,
        "nurses": [{"id": nurse} for nurse in ids],
        "demand": [{"shift": shift, "min": 4} for shift in "ELN"],
        "leave": [
            {"nurse": nurse, "from": last - dt.timedelta(4), "to": last}
            for nurse in ids
            for last in generator.sample(past, 6)
        ],
    }
    ward = ward_files.create_ward(to_problem(with_preset(given)), None)
    ward.leave_kinds.filter(code="AL").update(yearly_hours=240)
    posts, roster = list(ward.nurses.all()), periods.create_roster(ward, start, None)
    Request.objects.bulk_create(
        Request(nurse=post, date=date) for post in posts for date in generator.sample(past, 26)
    )
    edits = [
        editing.Edit(nurse=post.pk, day=day, duty=ROTATION[(day + row) % 14].strip("."))
        for row, post in enumerate(posts)
        for day in range(14)
    ]
    editing.edit(roster, admin, edits)
    roster.refresh_from_db()
    versions.publish(roster, None, roster.revision, reason="A benchmark")
    roster.refresh_from_db()
    copy_back(roster, FORTNIGHTS - 1)
    return ward


def main() -> None:
    from django.test import Client

    from roster_app.models import User, Ward

    if Ward.objects.exclude(name__regex=r"^Ward \d+$").exists():
        raise SystemExit("This installation is in use. Set WARDROSTER_DATA to an empty folder.")
    today = dt.date.today()
    start = today - dt.timedelta(today.weekday())
    admin, _is_new = User.objects.get_or_create(username="admin", is_superuser=True)
    if not Ward.objects.exists():
        with transaction.atomic():
            for number in range(WARDS):
                add_ward(f"Ward {number + 1}", start, admin)
    client = Client(SERVER_NAME="localhost")
    client.force_login(admin, "django.contrib.auth.backends.ModelBackend")
    last = start + dt.timedelta(13)
    year = {"first": str(last - dt.timedelta(14 * FORTNIGHTS - 1)), "last": str(last)}
    one = {"ward": str(Ward.objects.earliest("pk").pk)}
    for label, query in (
        ("40 wards, a year, first visit", year),
        ("40 wards, a year", year),
        ("40 wards, this month", {}),
        ("One ward, a year", year | one),
    ):
        began = time.process_time()
        response = client.get("/reports/", query)
        assert response.status_code == 200, response.status_code
        print(f"{label}: {time.process_time() - began:.2f} s of processor time")


if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "roster_app.settings")
    django.setup()
    call_command("migrate", verbosity=0)
    main()
