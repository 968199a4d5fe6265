"""A nurse's phone: the next shift, the month, a day, a late finish and notices."""

import datetime as dt
import json
import re
import struct
from pathlib import Path

import pytest
from django.contrib.staticfiles import finders
from django.urls import reverse
from django.utils.html import strip_tags

from roster_app.models import LateFinish, NoticeKind
from roster_app.services.platform import notices
from tests.app.conftest import give_account, signed_in, text
from tests.app.scenes import (
    FULL_TIME,
    add_leave,
    balance,
    day,
    post_of,
    publish,
    three_shifts,
    write,
)
from tests.support import clock


@pytest.fixture
def ward():
    return three_shifts(nurses=("Ann", "Bo", "Cy"), weeks_ahead=-6)


@pytest.fixture
def ann(ward):
    client = signed_in("ann")
    give_account(post_of(ward), client.user)
    return client


@pytest.fixture
def at(ward):
    def set_clock(number, hour):
        clock.set_to(dt.datetime.combine(day(ward, number), dt.time(hour), ward.zone))

    return set_clock


def report(client, ward, number, letter, end):
    shift = ward.shifts.get(letter=letter)
    url = reverse("late_finish", args=[post_of(ward).pk, day(ward, number), shift.pk])
    return client.post(url, {"end": end, "note": "An admission"})


def test_it_opens_on_the_shift_that_is_going_on_or_comes_next(ward, ann, at):
    publish(ward, 0, Ann="N.E", Bo="N.L", Cy="E.E")
    write(ward, 0, Bo="N.E")
    at(1, 3)
    shown = text(ann.get(reverse("my_shifts")))
    assert all(words in shown for words in ("On duty now", "With Bo </p>"))
    at(1, 12)
    shown = text(ann.get(reverse("my_shifts")))
    assert all(words in shown for words in ("Next shift", "Tomorrow", "With Cy </p>"))


def test_the_month_shows_ones_own_shifts_and_leave(ward, head, ann):
    publish(ward, 0, Ann="E", Bo="NN")
    add_leave(head, ward, "AL", 1, 1)
    add_leave(head, ward, "SL", 2, 2, name="Bo")
    days = {}
    for number in (0, 2):
        month = ann.get(reverse("my_shifts"), {"month": f"{day(ward, number):%Y-%m}"})
        days |= {d.date: d for week in month.context["month"].weeks for d in week}
    assert [
        ([s.worked.shift["letter"] for s in d.shifts], [leave.kind.code for leave in d.leave])
        for d in (days[day(ward, number)] for number in range(3))
    ] == [(["E"], []), ([], ["AL"]), ([], [])]
    for nonsense in ("0001-01", "9999-12", "2027-13", "x"):
        shown = ann.get(reverse("my_shifts"), {"month": nonsense}).context["month"]
        assert shown.first == ward.today.replace(day=1)


@pytest.mark.parametrize(
    ("number", "offered"),
    [
        (0, ["Report a late finish"]),
        (1, []),
        (4, ["Swap or give away", "Ask for this day off"]),
        (5, ["Ask for leave"]),
        (30, ["Ask for this day off", "Ask to work a shift", "Ask for leave"]),
    ],
)
def test_a_day_offers_what_can_be_done_with_it(ward, ann, at, number, offered):
    publish(ward, 0, Ann="E...E")
    at(2, 12)
    sheet = text(ann.get(reverse("my_day", args=[day(ward, number)]), headers={"HX-Request": "1"}))
    links = re.findall(r'<a class="button".*?</a>', sheet)
    assert [strip_tags(link).strip() for link in links] == offered


def test_a_late_finish_counts_once_it_is_confirmed(ward, head, ann):
    publish(ward, 0, Ann=FULL_TIME)
    for end in ("14:45", "15:30", "15:30"):
        assert report(ann, ward, 0, "E", end).status_code == 302
    assert (balance(ward), head.user.notices.count()) == (0, 2)
    page = head.user.notices.first().path
    assert "changed meanwhile" in text(head.post(page, {"answer": "approved", "end": "14:45"}))
    head.post(page, {"answer": "approved", "end": "15:30"})
    assert balance(ward) == 1.5
    told = ann.user.notices.first()
    assert "is confirmed" in told.text
    assert "from 06:00 to 15:30" in text(ann.get(told.path))
    assert "answered already" in text(report(ann, ward, 0, "E", "18:00"))


def test_a_declined_late_finish_changes_no_hours(ward, head, ann):
    publish(ward, 0, Ann=FULL_TIME)
    report(ann, ward, 0, "E", "15:00")
    head.post(head.user.notices.get().path, {"answer": "declined", "end": "15:00", "reply": "No"})
    assert balance(ward) == 0
    assert ann.user.notices.first().text.endswith("60 min late. “No”")


def test_a_finish_must_be_late_and_past(ward, ann, at):
    publish(ward, 0, Ann="N")
    at(1, 7)
    for end in ("06:00", "05:00", "21:00"):
        assert "in the hours after it" in text(report(ann, ward, 0, "N", end))
    assert "still to come" in text(report(ann, ward, 0, "N", "07:30"))
    report(ann, ward, 0, "N", "06:40")
    assert LateFinish.objects.get().minutes == 40


def test_notices_are_ones_own_and_are_new_once(ann, head):
    notices.notify([ann.user, None, ann.user], NoticeKind.SWAPS, "Tom & <Co>", "/me/hours/")
    assert "Tom" not in text(head.get(reverse("notices")))
    first, again = (text(ann.get(reverse("notices"))) for _visit in range(2))
    assert (first.count("Tom &amp; &lt;Co&gt;"), "unread" in first) == (1, True)
    assert "unread" not in again


def test_the_home_screen_gets_a_manifest_and_its_icons(ann):
    assert 'rel="manifest"' in text(ann.get(reverse("my_shifts")))
    manifest = Path(finders.find("wardroster/manifest.json"))
    for icon in json.loads(manifest.read_text())["icons"]:
        size = struct.unpack(">II", manifest.with_name(icon["src"]).read_bytes()[16:24])
        assert icon["sizes"] == "{}x{}".format(*size)
