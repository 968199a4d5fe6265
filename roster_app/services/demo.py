"""The five wards of Abobaker, Ayob and Hadwan (2011), around today, with fictional nurses."""

import datetime as dt
import itertools
import random
import secrets
from typing import Any

from django.db import transaction
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Job, Leave, Queue, Request, Role, Status, User, Ward
from roster_app.models.wards import SENIOR
from roster_app.services.optimisation import jobs
from roster_app.services.platform import accounts
from roster_app.services.publishing import versions
from roster_app.services.rosters import periods
from roster_app.services.wards import ward_files
from solver.formats import to_problem, with_preset
from solver.problem import WEEKDAYS, Problem

# The paper's Table 1: nurses, seniors, and the demand for M, E and N on weekdays and at weekends.
WARDS = {
    "CICU": (11, 8, (3, 3, 2), (2, 2, 2)),
    "SGY5": (18, 11, (4, 4, 3), (4, 4, 2)),
    "MD1": (19, 12, (4, 4, 3), (4, 4, 2)),
    "N50": (50, 31, (10, 10, 10), (10, 10, 10)),
    "GCIU": (73, 38, (16, 16, 15), (15, 15, 14)),
}
HEAD_NURSES_WARDS = ("CICU", "MD1", "GCIU")
MARKER = "demo-admin"

_GIVEN = (
    "Aina Bea Chloe Devi Elin Farah Grace Hana Imran Jia Kavita "
    "Lina Mei Nadia Omar Priya Rosa Siti Tomas Wen Yusuf Zara"
)
_FAMILY = "Alder Birch Cedar Elm Fern Hazel Juniper Laurel Maple Olive Rowan Sage Willow Yew"


def is_loaded() -> bool:
    return User.objects.filter(username=MARKER).exists()


@transaction.atomic
def load_demo() -> dict[str, Any]:
    """Returns the logins. The worker then makes and publishes last fortnight and this one."""
    generator = random.Random(2011)
    names = fictional_names(generator)
    today = timezone.localdate()
    start = today - dt.timedelta(today.weekday() + 14)
    wards = {name: fictional_ward(name, name, start, names, generator) for name in WARDS}
    for _fortnight in range(2):
        for ward in wards.values():
            roster = periods.create_roster(ward, periods.next_period(ward).start, None)
            jobs.request_job(roster, None, jobs.Options(include_past=True, seconds=5), Queue.BATCH)
    for name in HEAD_NURSES_WARDS:
        periods.create_roster(wards[name], periods.next_period(wards[name]).start, None)
    return _accounts(wards)


def publish_first_roster(job: Job, **signal: object) -> None:
    """Publishes each roster that `load_demo` asked for, before the next one is optimised."""
    if job.user is None and jobs.Options(**job.options).include_past:
        job.roster.refresh_from_db()
        versions.publish(
            job.roster, None, job.roster.revision, reason=_("The demo's first rosters.")
        )


def fictional_names(generator: random.Random) -> list[str]:
    names = [" ".join(name) for name in itertools.product(_GIVEN.split(), _FAMILY.split())]
    generator.shuffle(names)
    return names


def fictional_ward(
    kind: str, name: str, start: dt.date, names: list[str], generator: random.Random
) -> Ward:
    """One of `WARDS`, with leave and requests for four fortnights. It uses up some of the names."""
    ward = ward_files.create_ward(_problem(kind, start, names, generator), None, name=name)
    _add_requests(ward, random.Random(name))
    return ward


def _problem(name: str, start: dt.date, names: list[str], generator: random.Random) -> Problem:
    count, seniors, weekdays, weekend = WARDS[name]
    ids = [f"{name}-{number + 1:02}" for number in range(count)]
    demand: list[dict[str, Any]] = [{"shift": shift, "skill": SENIOR, "min": 1} for shift in "MEN"]
    for days, numbers in ((WEEKDAYS[:5], weekdays), (WEEKDAYS[5:], weekend)):
        demand += [
            {"shift": s, "weekdays": days, "min": n} for s, n in zip("MEN", numbers, strict=True)
        ]
    leave = []
    for fortnight in range(4):
        for nurse in generator.sample(ids, max(1, count // 16)):
            first = start + dt.timedelta(14 * fortnight + generator.randint(3, 9))
            leave.append(
                {"nurse": nurse, "from": first, "to": first + dt.timedelta(1 if count < 15 else 3)}
            )
    nurses = [
        {"id": i, "name": names.pop(), "skills": [SENIOR] * (n < seniors)}
        for n, i in enumerate(ids)
    ]
    ward = {"name": name, "preset": "ukmmc", "start": start, "days": 14}
    return to_problem(with_preset(ward | {"nurses": nurses, "demand": demand, "leave": leave}))


def _add_requests(ward: Ward, generator: random.Random) -> None:
    shifts, requests = list(ward.shifts.all()), []
    for nurse, fortnight in itertools.product(ward.nurses.by_grade(), range(4)):
        for day in generator.sample([*range(14), 5, 6, 12, 13], 1 + nurse.pk % 2):
            want, shift = generator.choice(
                [("off", None)] * 4 + [("off", shifts[-1]), ("on", generator.choice(shifts[:2]))]
            )
            date = ward.first_start + dt.timedelta(14 * fortnight + day)
            status = (
                Status.WAITING if fortnight == 3 and generator.random() < 0.1 else Status.APPROVED
            )
            weight = generator.choice([5, 20, 50])
            requests.append(
                Request(
                    nurse=nurse, date=date, want=want, shift=shift, weight=weight, status=status
                )
            )
    by_cell = {(request.nurse_id, request.date): request for request in requests}
    for leave in Leave.objects.filter(nurse__ward=ward):
        for day in range((leave.last - leave.first).days + 1):
            by_cell.pop((leave.nurse_id, leave.first + dt.timedelta(day)), None)
    Request.objects.bulk_create(by_cell.values())
    ward.invalidate_cache()


def _accounts(wards: dict[str, Ward]) -> dict[str, Any]:
    logins: dict[str, Any] = {}

    def account(key: str, username: str, name: str, **flags: Any) -> User:
        logins[key] = {"username": username, "password": secrets.token_urlsafe(9)}
        return User.objects.create_user(
            **logins[key], first_name=name, last_name="(fictional)", **flags
        )

    account("admin", MARKER, "Demo admin", is_superuser=True)
    head = account("head_nurse", "demo-head-nurse", "Demo head nurse")
    for name in HEAD_NURSES_WARDS:
        head.memberships.create(ward=wards[name], role=Role.HEAD_NURSE)
    post = wards[HEAD_NURSES_WARDS[0]].nurses.by_grade()[0]
    post.person.user = account("nurse", "demo-nurse", post.name)
    post.person.save()
    token = accounts.create_token("Demo", wards.values(), None, per_minute=60_000)
    return logins | {"api_token": token}
