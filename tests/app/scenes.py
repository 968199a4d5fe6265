"""Wards on the three-shifts preset, and what people do there through the pages."""

import datetime as dt

from django.urls import reverse

from roster_app.services.drafts import editing
from roster_app.services.hours.ledger import ledger_of
from roster_app.services.hours.valuation import total_hours, worth_of
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing import versions
from tests.app.conftest import fresh, initial_values, make_ward

FULL_TIME = "EEEEE..EEEEE.."
"""The 80 hours that a fortnight is due."""


def three_shifts(name="Rowan", nurses=("Ann", "Bo"), weeks_ahead=-6, **changes):
    staff = [{"id": nurse} if isinstance(nurse, str) else nurse for nurse in nurses]
    given = {"preset": "three-shifts", "demand": []} | changes
    return make_ward(name, staff, weeks_ahead, **given)


def day(ward, number):
    """Day 0 is the ward's first, a Monday."""
    return ward.first_start + dt.timedelta(number)


def roster_of(ward, number=0):
    start, end = day(ward, 14 * number), day(ward, 14 * number + 13)
    return fresh(ward.rosters.get_or_create(start=start, end=end)[0])


def write(ward, number, **rows):
    """Rows by name, a dot being a day off."""
    roster = roster_of(ward, number)
    ids = {nurse.name: nurse.pk for nurse in ScoredRoster(roster).compiled.nurses}
    edits = [
        editing.Edit(nurse=ids[name], day=position, duty=letter.strip("."))
        for name, row in rows.items()
        for position, letter in enumerate(row)
    ]
    editing.edit(roster, None, edits)
    return fresh(roster)


def publish(ward, number, **rows):
    roster = write(ward, number, **rows)
    versions.publish(roster, None, roster.revision, reason="A test")
    return fresh(roster)


def post_of(ward, name="Ann"):
    return ward.nurses.get(name=name)


def balance(ward, name="Ann"):
    person = post_of(ward, name).person_id
    return ledger_of([person]).account(person).balance_after(dt.date.max)


def hours_of(leave):
    return total_hours(worth_of([leave])[0])


def totals(ward, number, name="Ann"):
    scored = ScoredRoster(roster_of(ward, number))
    return scored.totals[scored.compiled.position[post_of(ward, name).pk]]


def broken(roster):
    return {v.rule for v in ScoredRoster(fresh(roster)).score.violations if v.hard}


def submit(client, url, **changes):
    """Fills in a page's form as a browser would, and expects it to be accepted."""
    values = initial_values(client.get(url).context["form"]) | changes
    response = client.post(url, {name: v for name, v in values.items() if v is not False})
    assert response.status_code == 302, response.context["form"].errors
    return response


def change(client, row, section, **changes):
    return submit(
        client, reverse("section_edit", args=[row.owner().pk, section, row.pk]), **changes
    )


def add_leave(client, ward, code, first, last, name="Ann", **more):
    submit(
        client,
        reverse("section_new", args=[ward.pk, "leave"]),
        nurse=post_of(ward, name).pk,
        kind=ward.leave_kinds.get(code=code).pk,
        first=day(ward, first),
        last=day(ward, last),
        **more,
    )


def move(admin, post, to, first):
    url = reverse("move_nurse", args=[post.ward_id, post.pk])
    return submit(admin, url, contract=to.contracts.first().pk, first_day=day(to, first))


def lend(client, roster, person, days):
    """Books the person for the roster's open shifts on these days."""
    url = reverse("open_shifts", args=[roster.pk])
    offered = client.get(url).context["form"].open
    shifts = [key for key, shift in offered.items() if shift.day in days]
    return client.post(url, {"name": person.name, "who": person.pk, "shifts": shifts})
