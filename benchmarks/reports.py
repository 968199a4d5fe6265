"""Times the reports for 40 wards over a year, and then month end, in an installation of its own.

    WARDROSTER_DATA=$(mktemp -d) python -m benchmarks.reports

The wards have 1,368 people, with leave and requests. Its rosters are copies of one rotation.
"""

import datetime as dt
import os
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import django
from django.core.management import call_command
from django.db import transaction

from benchmarks.hospital import copy_back
from solver.formats import to_problem, with_preset

if TYPE_CHECKING:
    from django.test import Client

    from roster_app.models import User, Ward

WARDS, PEOPLE, FORTNIGHTS = 40, 1368, 26
ROTATION = "EEELL..EELNN.."


def add_ward(name: str, people: int, start: dt.date, admin: "User") -> "Ward":
    from roster_app.models import Request
    from roster_app.services.drafts import editing, periods
    from roster_app.services.publishing import versions
    from roster_app.services.wards import ward_files

    generator, ids = random.Random(name), [f"{name}, nurse {n}" for n in range(people)]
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
                add_ward(f"Ward {number + 1}", len(range(number, PEOPLE, WARDS)), start, admin)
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
        with timed(label):
            assert client.get("/reports/", query).status_code == 200
    with transaction.atomic():
        month_end(client, admin, year, one)
        transaction.set_rollback(True)


@contextmanager
def timed(label: str) -> Iterator[None]:
    began = time.process_time()
    yield
    print(f"{label}: {time.process_time() - began:.2f} s of processor time")


def month_end(client: "Client", admin: "User", year: dict[str, str], one: dict[str, str]) -> None:
    """Put every ward on Agenda for Change from last month, and one of them for the whole year."""
    from roster_app.models import Grade, PayCalendar, Ward, WardPay
    from roster_app.services.hours.pay_terms import pay_of
    from roster_app.services.pay import closing, schemes
    from solver.problem import load_scheme

    first, last = PayCalendar().period_holding(dt.date.today().replace(day=1) - dt.timedelta(1))
    scheme, wards = (
        schemes.new_scheme("Ours", load_scheme("agenda-for-change")),
        list(Ward.objects.order_by("pk")),
    )
    for ward in wards:
        start = dt.date.fromisoformat(year["first"]) if ward == wards[0] else first
        schemes.save_ward_pay(WardPay(ward=ward, start=start), scheme, admin)
    schemes.save_rates(
        scheme, first, {g.pk: {"hourly": 20, "band": 5} for g in Grade.objects.all()}, admin
    )

    def open_period(ward: Ward) -> closing.OpenPeriod:
        pay = pay_of(ward)
        assert pay
        return closing.OpenPeriod(pay)

    while (period := open_period(wards[0])).last < last:
        closing.sign_off(wards[0], admin, period.digest)
    with timed("One ward's month to sign off, after a year of closed months"):
        assert client.get(f"/wards/{wards[0].pk}/month-end/").status_code == 200
    digests = [open_period(ward).digest for ward in wards]
    with timed("Signing off 40 wards' month"):
        for ward, digest in zip(wards, digests, strict=True):
            closing.sign_off(ward, admin, digest)
    for label, address, query in (
        ("The month's file for 40 wards, CSV", f"/payroll/{last}.csv", {}),
        ("The month's file for 40 wards, Excel", f"/payroll/{last}.xlsx", {}),
        ("Cost, 40 wards, a month", "/reports/cost/", {"first": str(first), "last": str(last)}),
        ("Cost, one ward, a year", "/reports/cost/", year | one),
        ("40 wards with pay, a year", "/reports/", year),
    ):
        with timed(label):
            assert client.get(address, query).status_code == 200


if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "roster_app.settings")
    django.setup()
    call_command("migrate", verbosity=0)
    main()
