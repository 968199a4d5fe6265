"""Adds a small ward, published around today, to a running server. Prints its logins as JSON."""

import datetime as dt
import json

from django.utils import timezone

from roster_app.models import Role, User
from roster_app.services.drafts import editing, periods
from roster_app.services.platform import accounts
from roster_app.services.publishing import calendars, versions
from roster_app.services.wards import ward_files
from tests.support.wards import small_ward

EARLIES = {"Ann": [3], "Bo": [5], "Cy": [1], "Di": []}
"""Days from today."""


def make():
    today, password = timezone.localdate(), "a long enough password"
    problem = small_ward(
        [{"id": name} for name in EARLIES],
        name="Larch",
        start=today.isoformat(),
        preset="three-shifts",
        demand=[
            {"shift": "E", "min": 1, "dates": [str(today + dt.timedelta(n)) for n in (1, 3, 5)]}
        ],
    )
    ward = ward_files.create_ward(problem, None)
    roster, posts = periods.create_roster(ward, today, None), list(ward.nurses.all())
    edits = [editing.Edit(nurse=p.pk, day=n, duty="E") for p in posts for n in EARLIES[p.name]]
    editing.edit(roster, None, edits)
    roster.refresh_from_db()
    versions.publish(roster, None, roster.revision)
    head = User.objects.create_user("larch-head", password=password)
    head.memberships.create(ward=ward, role=Role.HEAD_NURSE)
    for post in posts:
        post.person.user = User.objects.create(username=f"larch-{post}", password=head.password)
        post.person.save()
    facts = {
        "today": today.isoformat(),
        "roster": roster.pk,
        "token": accounts.create_token("Larch", [ward], None),
        "posts": {post.name: post.pk for post in posts},
        "calendars": {post.name: calendars.link_of(post).get_absolute_url() for post in posts},
        "logins": {n: {"username": f"larch-{n}", "password": password} for n in ("head", *EARLIES)},
    }
    print(json.dumps(facts))
