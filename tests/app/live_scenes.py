"""A published ward whose nurses have accounts, and what they do there through the pages."""

import datetime as dt

from django.urls import reverse

from roster_app.models.live import Offer, Swap
from roster_app.services.platform.writing import writing
from tests.app.conftest import give_account, signed_in, text
from tests.app.scenes import day, post_of, publish, roster_of, submit, three_shifts
from tests.support import clock

REST = {"rule": "rest_hours", "hours": 11, "hard": True}


def running_ward(name="Rowan", rules=(), demand=(), nurses=None, grades=(), **rows):
    """It starts in two weeks. The only musts are 11 hours of rest and these `rules`."""
    contracts = [{"id": "Standard", "rules": [REST, *rules]}]
    staff = nurses or list(rows)
    ward = three_shifts(name, staff, 2, contracts=contracts, demand=list(demand), grades=grades)
    publish(ward, 0, **rows)
    return ward


def needs(ward, shift, *days, minimum=1, **more):
    for number in days:
        found = ward.shifts.get(key=shift)
        with writing(ward):
            ward.demand.create(shift=found, date=day(ward, number), minimum=minimum, **more)


def account(ward, name):
    client = signed_in(name.lower())
    give_account(post_of(ward, name), client.user)
    return client


def set_clock(_monkeypatch, ward, number, hour):
    """Sessions last two weeks, so sign in afterwards."""
    clock.set_to(dt.datetime.combine(day(ward, number), dt.time(hour), ward.zone))


def live_rows(ward, number=0):
    """The published rows by name, without the days off at their ends."""
    rows = roster_of(ward, number).published.snapshot["nurses"]
    return {row["name"]: "".join(c or "." for c in row["cells"]).rstrip(".") for row in rows}


def draft_rows(ward, number=0):
    roster, rows = roster_of(ward, number), {}
    for cell in roster.cells.exclude(duty=""):
        rows.setdefault(cell.nurse.name, ["."] * 14)[(cell.date - roster.start).days] = cell.duty
    return {name: "".join(row).rstrip(".") for name, row in rows.items()}


def call_in_sick(head, ward, name, first, last=None, **more):
    dates = {"first": day(ward, first), "last": day(ward, last or first)}
    url = reverse("sick_call", args=[roster_of(ward).pk])
    return submit(head, url, nurse=post_of(ward, name).pk, **dates, **more)


def choices_url(ward, name, number):
    return reverse("swap_choices", args=[post_of(ward, name).pk, day(ward, number)])


def choices(client, ward, name, number):
    """By the colleague and the number of the day taken in return, or None for a gift."""
    shown = client.get(choices_url(ward, name, number)).context
    found = [
        *shown["same_day"],
        *shown["takers"],
        *(e for _, on in shown["other_days"] for e in on),
    ]
    return {
        (e.colleague.name, (e.takes[0].date - ward.first_start).days if e.takes else None): e
        for e in found
    }


def ask(client, ward, name, number, choice):
    key = choices(client, ward, name, number)[choice].key
    client.post(choices_url(ward, name, number), {"exchange": key})
    return Swap.objects.latest("pk")


def press(client, name, /, *arguments, **values):
    """Posts, and returns the text of the page that follows."""
    response = client.post(reverse(name, args=arguments), values, follow=True)
    assert response.status_code == 200
    return text(response)


def vacancies(head, ward):
    return dict(head.get(reverse("open_shifts", args=[roster_of(ward).pk])).context["vacancies"])


def offer(head, ward, **terms):
    """The first open shift."""
    press(head, "offer_shift", roster_of(ward).pk, shift=next(iter(vacancies(head, ward))), **terms)
    return Offer.objects.latest("pk")


def openings(client):
    return [opening.offer for opening in client.get(reverse("my_open_shifts")).context["openings"]]


def told(client):
    return [str(notice.text) for notice in client.user.notices.order_by("pk")]
