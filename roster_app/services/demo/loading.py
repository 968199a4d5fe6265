"""Loading the demo: its wards, their first rosters, and the accounts."""

import datetime as dt
import random
import secrets
from typing import Any

from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Job, Queue, Role, Roster, User, Ward
from roster_app.services.choices import rounds
from roster_app.services.demo import day_to_day, leave
from roster_app.services.demo import medical_ward as medical
from roster_app.services.demo.fiction import fictional_names
from roster_app.services.demo.paper_wards import FULL_NAMES, fictional_ward
from roster_app.services.drafts import jobs, periods
from roster_app.services.platform import accounts
from roster_app.services.platform.writing import writing
from roster_app.services.policy.roles import wards_of
from roster_app.services.publishing import versions

HEAD_NURSES_WARDS = ("CICU", "MD1", "GCIU", medical.NAME)
MARKER, _NURSE = "demo-admin", "demo-nurse"


def is_loaded() -> bool:
    return User.objects.filter(username=MARKER).exists()


def is_first_ward(ward: Ward) -> bool:
    """Whether it is the ward on which the demo opens."""
    return ward.name == medical.NAME and is_loaded()


def first_ward(user: User) -> Ward | None:
    """The ward on which the demo opens, if this is the demo and the user heads that ward."""
    ward = wards_of(user, Role.HEAD_NURSE).filter(name=medical.NAME).first()
    return ward if ward and is_first_ward(ward) else None


@writing()
def load_demo() -> dict[str, Any]:
    """Make the demo and return its logins. The worker then publishes its rosters up to today."""
    generator = random.Random(2011)
    names = fictional_names(generator)
    today = timezone.localdate()
    monday = today - dt.timedelta(today.weekday())
    start = monday - dt.timedelta(14)
    wards = {
        kind: fictional_ward(kind, name, start, names, generator)
        for kind, name in FULL_NAMES.items()
    }
    begun = [_next_roster(ward) for _fortnight in range(2) for ward in wards.values()]
    for name in HEAD_NURSES_WARDS[:-1]:
        _next_roster(wards[name])
    # Five weeks back there is always the end of a month, which can then be closed.
    ward = wards[medical.NAME] = medical.medical_ward(monday - dt.timedelta(35), names)
    earlier, current, _draft, chosen = (_next_roster(ward) for _period in range(4))
    noon = dt.datetime.combine(today, dt.time(12), ward.zone)
    rounds.set_deadlines(chosen, noon + dt.timedelta(21), noon + dt.timedelta(28), None)
    # The demo opens on the medical ward, so its rosters come first.
    for roster in (earlier, current, *begun):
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
        if job.roster.end < job.roster.ward.today:
            return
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
