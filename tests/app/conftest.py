"""The standing cast: a head nurse and a colleague, a nurse, an outsider and an admin."""

import contextlib
import datetime as dt
import json
import os
import traceback

import pytest
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from roster_app.models import Person, Role, Roster, Terms, User
from roster_app.services.drafts import editing, jobs, periods
from roster_app.services.facts.employment import present_terms
from roster_app.services.optimisation import runner
from roster_app.services.platform import accounts, caching
from roster_app.services.platform.writing import is_writing, outdates_caches
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing import versions
from roster_app.services.staff import grades, guests
from roster_app.services.staff.terms import TermValues
from roster_app.services.wards import ward_files
from tests.support import clock
from tests.support.wards import small_ward


@pytest.fixture(autouse=True)
def _database(db):
    """A test may write rows directly, which empties the caches. A page must use `writing`."""

    def watch(execute, sql, *arguments):
        if outdates_caches(sql) and not is_writing() and "cache_key" not in sql[:60]:
            assert not is_in_a_request(), f"written outside writing(): {sql}"
            caching.clear_all()
        return execute(sql, *arguments)

    mode = caching.checking if os.environ.get("TEST_CHECKING") else contextlib.nullcontext
    with connection.execute_wrapper(watch), mode():
        yield


def is_in_a_request():
    return any(frame.f_code.co_name == "get_response" for frame, _ in traceback.walk_stack(None))


def make_ward(name="Rowan", nurses=8, weeks_ahead=4, **changes):
    today = timezone.localdate()
    start = today + dt.timedelta(7 * weeks_ahead - today.weekday())
    return ward_files.create_ward(
        small_ward(nurses, name=name, start=start.isoformat(), **changes), None
    )


def signed_in(username, ward=None, role=None, **flags):
    user = User.objects.create_user(username, password="a long enough password", **flags)
    if role:
        user.memberships.create(ward=ward, role=role)
    client = Client()
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    # Tests move the clock by days, and count queries, so the idle limit never begins to run.
    session = client.session
    session["active_at"] = float("inf")
    session.save()
    client.user = user
    return client


@pytest.fixture
def ward():
    return make_ward()


@pytest.fixture
def roster(ward):
    return periods.create_roster(ward, ward.first_start, None)


@pytest.fixture
def head(ward):
    return signed_in("head", ward, Role.HEAD_NURSE)


@pytest.fixture
def colleague(ward):
    return signed_in("colleague", ward, Role.HEAD_NURSE)


@pytest.fixture
def nurse(ward):
    client = signed_in("nurse")
    client.post_held = ward.nurses.by_grade()[0]
    give_account(client.post_held, client.user)
    return client


def give_account(post, user):
    Person.objects.filter(posts=post).update(user=user)


@pytest.fixture
def outsider():
    return signed_in("outsider", make_ward("Hazel"), Role.HEAD_NURSE)


@pytest.fixture
def admin():
    return signed_in("admin", is_superuser=True)


def fresh(roster):
    return Roster.objects.select_related("ward").get(pk=roster.pk)


def rows(roster):
    """Each nurse's row as letters, with a dot for off."""
    scored = ScoredRoster(fresh(roster))
    return ["".join(scored.compiled.letters(duty) or "." for duty in row) for row in scored.grid]


def edit(client, roster, *changes, **values):
    """A change is a nurse's position, a day, and what to set."""
    ids = list(roster.ward.nurses.by_grade().values_list("pk", flat=True))
    edits = [{"nurse": ids[nurse], "day": day, **what} for nurse, day, what in changes]
    return client.post(reverse("edit", args=[roster.pk]), {"edits": json.dumps(edits), **values})


def optimised(roster, user=None, **options):
    job = jobs.request_job(roster, user, jobs.Options(**{"seconds": 120} | options))
    runner.run_job(job.pk)
    job.refresh_from_db()
    return job


def published(roster):
    optimised(roster)
    return versions.publish(roster, None, fresh(roster).revision)


def publish_rows(roster, *letters, **options):
    """Sets the first rows, a dot being a day off, and publishes whatever they score."""
    ids = roster.ward.nurses.by_grade().values_list("pk", flat=True)
    edits = [
        editing.Edit(nurse=nurse, day=day, duty=letter.strip("."))
        for nurse, row in zip(ids, letters, strict=False)
        for day, letter in enumerate(row)
    ]
    editing.edit(roster, None, edits)
    return versions.publish(roster, None, fresh(roster).revision, reason="A test", **options)


def api(*wards, **limits):
    secret = accounts.create_token("Payroll", wards, None, **limits)
    return Client(headers={"Authorization": f"Bearer {secret}"})


def text(response):
    return " ".join(response.content.decode().split())


def initial_values(form):
    """What a browser would send for a form that nobody has touched."""
    values = {field.html_name: field.value() for field in form}
    return {
        name: value for name, value in values.items() if value is not None and value is not False
    }


def pool_member(name, skills=(), senior=False):
    person = Person(name=name, in_pool=True)
    grade = grades.usual_grade(senior=senior)
    guests.save_pool_member(
        person, TermValues(grade.pk, skills=frozenset(s.pk for s in skills)), None
    )
    return person


def make_senior(post):
    Terms.objects.filter(person=post.person_id).update(grade=grades.usual_grade(senior=True))


def terms_of(ward):
    """Each nurse's name, staff number, grade, share and skills, in the order of the roster."""
    posts = list(ward.nurses.by_grade())
    terms = present_terms(posts, ward.today)
    return [
        (
            post.name,
            post.staff_number,
            own.grade.name,
            own.share,
            [s.name for s in own.skills.all()],
        )
        for post in posts
        for own in [terms[post.pk]]
    ]


@pytest.fixture
def at():
    """Sets the clock to an hour of one of a ward's days, and signs an admin in."""

    def sign_in(ward, number=0, hour=9):
        date = ward.first_start + dt.timedelta(number)
        clock.set_to(dt.datetime.combine(date, dt.time(hour), ward.zone))
        return signed_in(f"admin-{number}-{hour}", is_superuser=True)

    return sign_in
