"""A ward whose nurses choose their own shifts, and what they do there through the pages."""

import datetime as dt

from django.urls import reverse
from django.utils import timezone

from roster_app.models import Choice, Ward
from tests.app.live_scenes import REST
from tests.app.scenes import day, post_of, roster_of, submit, three_shifts
from tests.support import clock

SECOND = dt.timedelta(seconds=1)


def choosing_ward(name="Rowan", nurses=("Ann", "Bo", "Cy"), rules=(), **changes):
    """It starts in four weeks. The only musts are 11 hours of rest and these `rules`."""
    contracts = [{"id": "Standard", "rules": [REST, *rules]}]
    ward = three_shifts(name, nurses, 4, contracts=contracts, **changes)
    Ward.objects.filter(pk=ward.pk).update(self_rostering=True)
    return Ward.objects.get(pk=ward.pk)


def rounds_url(ward, number=0):
    return reverse("roster_choices", args=[roster_of(ward, number).pk])


def row_url(ward, name, number=0):
    return reverse("chosen_row", args=[roster_of(ward, number).pk, post_of(ward, name).pk])


def open_rounds(head, ward, number=0):
    """Choosing ends tomorrow evening, and balancing a day later."""
    today = timezone.localdate()
    days = {"choose_day": today + dt.timedelta(1), "balance_day": today + dt.timedelta(2)}
    submit(head, rounds_url(ward, number), **days)
    return roster_of(ward, number).rounds


def pass_deadline(deadline, by=SECOND):
    clock.set_to(deadline + by)


def tap(client, ward, name, letters, number=0, **more):
    """Tap a row: a dot is a day off, a star makes a day firm, and a space leaves it alone."""
    values = {shift.key: shift.pk for shift in ward.shifts.all()} | {".": "off", "*": "firm"}
    taps = [
        f"{day(ward, 14 * number + position)}:{values[letter]}"
        for position, letter in enumerate(letters)
        if letter != " "
    ]
    return send(client, ward, name, number, taps=taps, **more)


def send(client, ward, name, number=0, **values):
    """Post as the page's script does, and return the answer's context."""
    answer = client.post(row_url(ward, name, number), values, headers={"HX-Request": "true"})
    assert answer.status_code == 200
    return answer.context


def choice_of(ward, name, number=0):
    return Choice.objects.get(nurse__name=name, rounds__roster=roster_of(ward, number))


def chosen(ward, name, number=0):
    """The stored row, with a space for no preference."""
    days, dates = choice_of(ward, name, number).days, roster_of(ward, number).dates
    return "".join(days.get(str(date), " ") or "." for date in dates).rstrip()
