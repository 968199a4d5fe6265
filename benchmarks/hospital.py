"""Fills the installation in the environment with a hospital. Prints who may sign in, as JSON.

Each ward's present fortnight is optimised. Its three years of past rosters are copies of that one.
"""

import datetime as dt
import json
import random
from typing import TYPE_CHECKING, Any

import django
from django.contrib.auth.hashers import make_password
from django.core.management import call_command
from django.db import transaction

if TYPE_CHECKING:
    from roster_app.models import Nurse, Roster

COPIES, FORTNIGHTS = 8, 78
SWAPPING_WARD, SWAPPERS = 24, 8
"""A ward of 73, and how many more of its nurses have accounts."""
PASSWORD = "a benchmark's password"


def fill() -> dict[str, Any]:
    from roster_app.models import Role, User, Ward
    from roster_app.services import demo
    from roster_app.services.drafts import jobs, periods
    from roster_app.services.optimisation import runner
    from roster_app.services.platform import accounts
    from roster_app.services.publishing import calendars

    generator, today = random.Random(0), dt.date.today()
    start, password, wards = today - dt.timedelta(today.weekday()), make_password(PASSWORD), []
    for number, kind in enumerate([*demo.WARDS] * COPIES):
        name, names = f"{kind} {number}", demo.fictional_names(generator)
        ward = demo.fictional_ward(kind, name, start, names, generator)
        roster = periods.create_roster(ward, start, None)
        runner.run_job(
            jobs.request_job(roster, None, jobs.Options(include_past=True, seconds=5)).pk
        )
        demo.publish_first_roster(roster.jobs.get())
        roster.refresh_from_db()
        copy_back(roster, FORTNIGHTS - 1)
        head = User.objects.create(username=f"head-{number}", password=password)
        head.memberships.create(ward=ward, role=Role.HEAD_NURSE)
        nurses = list(ward.nurses.all())
        nurses[0].person.user = User.objects.create(username=f"nurse-{number}", password=password)
        nurses[0].person.save()
        calendar = calendars.link_of(nurses[0]).get_absolute_url()
        if number == SWAPPING_WARD:
            offer_evenings(roster)
            nurses[1:] = by_shifts_to_claim(roster, nurses[1:])
        ids = [nurse.pk for nurse in nurses]
        facts = {"id": ward.pk, "roster": roster.pk, "nurses": ids, "calendar": calendar}
        wards.append(facts | {"sickness": ward.leave_kinds.get(code="SL").pk})
        for nurse in nurses[-SWAPPERS:] if number == SWAPPING_WARD else ():
            nurse.person.user = User.objects.create(username=f"post-{nurse.pk}", password=password)
            nurse.person.save()
    User.objects.create(username="admin", password=password, is_superuser=True)
    token = accounts.create_token("Benchmark", Ward.objects.all(), None, per_minute=10**6)
    return {"token": token, "wards": wards}


def offer_evenings(roster: "Roster") -> None:
    """Asks for three nurses more on each evening to come, and offers those shifts."""
    from roster_app.services.open_shifts import offers
    from roster_app.services.platform.writing import writing
    from roster_app.services.problems.live_roster import LiveRoster, published_now

    ward, rows = roster.ward, roster.live_version.snapshot["nurses"]
    for day, date in enumerate(roster.dates):
        if date > ward.today:
            present = sum(row["cells"][day] == "E" for row in rows)
            with writing(ward):
                ward.demand.create(shift=ward.shifts.get(key="E"), date=date, minimum=present + 3)
    for shift in LiveRoster(published_now(roster)).open_shifts:
        offers.offer_shift(roster, None, shift)


def by_shifts_to_claim(roster: "Roster", nurses: list["Nurse"]) -> list["Nurse"]:
    """Sort nurses by how many open shifts they may take, most last. Most may take none."""
    from roster_app.services.open_shifts.takers import Takers
    from roster_app.services.problems.live_roster import LiveRoster, published_now

    live = LiveRoster(published_now(roster))
    takers = Takers(live, [nurse.person for nurse in nurses])
    return sorted(
        nurses, key=lambda n: sum(takers.of(s, n.person).may_claim for s in live.open_shifts)
    )


@transaction.atomic
def copy_back(roster: "Roster", fortnights: int) -> None:
    """Publishes copies of a published roster over so many fortnights before it."""
    from roster_app.models import Cell, Change
    from roster_app.services.cover import past
    from roster_app.services.platform.writing import renew_caches, writing

    ward, live = roster.ward, roster.live_version
    cells = list(roster.cells.values("nurse_id", "date", "duty", "revision"))
    for back in (dt.timedelta(14 * number) for number in range(fortnights, 0, -1)):
        copy = ward.rosters.create(start=roster.start - back, end=roster.end - back, is_draft=False)
        copy.published = copy.versions.create(
            number=1,
            snapshot=live.snapshot | {"start": copy.start.isoformat()},
            **{field: getattr(live, field) for field in ("hard", "penalty", "totals")},
        )
        copy.save()
        copy.published.nurses.set(live.nurses.all())
        Change.objects.create(version=copy.published, kind=Change.Kind.PUBLISHED)
        Cell.objects.bulk_create(Cell(roster=copy, **c | {"date": c["date"] - back}) for c in cells)
    with writing(ward):
        renew_caches()
        past.settle(ward)


if __name__ == "__main__":
    django.setup()
    call_command("migrate", verbosity=0)
    print(json.dumps(fill()))
