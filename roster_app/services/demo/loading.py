"""Loading the demo: its wards, their first rosters, and the accounts."""

import datetime as dt
import random
import secrets
from typing import Any

from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Job, Queue, Role, Roster, User, Ward
from roster_app.services.demo import day_to_day, leave
from roster_app.services.demo import medical_ward as medical
from roster_app.services.demo.fiction import fictional_names
from roster_app.services.demo.paper_wards import WARDS, fictional_ward
from roster_app.services.drafts import jobs, periods
from roster_app.services.platform import accounts
from roster_app.services.platform.writing import writing
from roster_app.services.publishing import versions

HEAD_NURSES_WARDS = ("CICU", "MD1", "GCIU", medical.NAME)
MARKER, _NURSE = "demo-admin", "demo-nurse"


def is_loaded() -> bool:
    return User.objects.filter(username=MARKER).exists()


@writing()
def load_demo() -> dict[str, Any]:
    """Make the demo and return its logins. The worker then publishes its rosters up to today."""
    generator = random.Random(2011)
    names = fictional_names(generator)
    today = timezone.localdate()
    monday = today - dt.timedelta(today.weekday())
    start = monday - dt.timedelta(14)
    wards = {name: fictional_ward(name, name, start, names, generator) for name in WARDS}
    begun = [_next_roster(ward) for _fortnight in range(2) for ward in wards.values()]
    for name in HEAD_NURSES_WARDS[:-1]:
        _next_roster(wards[name])
    wards[medical.NAME] = medical.medical_ward(monday - dt.timedelta(7), names)
    current, _draft = (_next_roster(wards[medical.NAME]) for _period in range(2))
    # The demo's nurse works on the medical ward, so its roster comes first.
    jobs.request_job(current, None, jobs.Options(include_past=True), Queue.BATCH)
    for roster in begun:
        jobs.request_job(roster, None, jobs.Options(include_past=True, seconds=5), Queue.BATCH)
    return _accounts(wards)


def publish_first_roster(job: Job, **signal: object) -> None:
    """Publishes each roster that `load_demo` asked for, before the next one is optimised."""
    if job.user is None and jobs.Options(**job.options).include_past:
        job.roster.refresh_from_db()
        versions.publish(
            job.roster, None, job.roster.revision, reason=_("The demo's first rosters.")
        )
        Job.objects.filter(pk=job.pk).update(reviewed=True)
        for post in job.roster.ward.nurses.filter(person__user__username=_NURSE):
            day_to_day.add_waiting(job.roster, post)
            leave.add_waiting(job.roster.ward, post)


def _next_roster(ward: Ward) -> Roster:
    return periods.create_roster(ward, periods.next_period(ward).start, None)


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
    post = wards[medical.NAME].nurses.get(staff_number=medical.DEMO_NURSE)
    post.person.user = nurse = account("nurse", _NURSE, post.name)
    post.person.save()
    nurse.memberships.create(ward=wards["CICU"], role=Role.NURSE)
    token = accounts.create_token("Demo", wards.values(), None, per_minute=60_000)
    return logins | {"api_token": token}
