"""A swap, and a claim after a sick call: from phones to the API and the calendars."""

import datetime as dt
import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import button, expect_no_sideways_scrolling, look
from tests.browser.test_first_roster import PHONE
from tests.support.server import Visitor, in_django


@pytest.fixture(scope="module")
def ward(demo):
    return json.loads(in_django(demo.backing, "import tests.browser.running_ward as w; w.make()"))


def phone(visit, demo, ward, name):
    return visit(demo, ward["logins"][name], **PHONE)


def seen(page, name):
    expect_no_sideways_scrolling(page)
    look(page, name)


def days_of(demo, ward, name):
    """Counted from the ward's today. The API and the person's calendar must agree."""
    today = dt.date.fromisoformat(ward["today"])
    answer = Visitor(demo.url, ward["token"]).get(f"/api/v1/rosters/{ward['roster']}/").json()
    own = (a for a in answer["assignments"] if a["nurse"] == ward["posts"][name])
    starts = sorted(dt.datetime.fromisoformat(a["start"]) for a in own)
    events = re.findall(r"DTSTART:(\w+Z)", Visitor(demo.url).get(ward["calendars"][name]).text)
    assert sorted(map(dt.datetime.fromisoformat, events)) == starts
    return [(start.date() - today).days for start in starts]


def test_a_swap_is_asked_for_accepted_and_approved(demo, ward, visit):
    assert (days_of(demo, ward, "Ann"), days_of(demo, ward, "Bo")) == ([3], [5])
    ann = phone(visit, demo, ward, "Ann")
    ann.get_by_role("link", name="Swaps").click()
    ann.get_by_role("link", name="Early").click()
    seen(ann, "swap-choices")
    another_day = ann.locator(".card", has_text="Work at another time instead")
    another_day.get_by_role("button", name="Bo").click()
    expect(ann.get_by_text("Bo has been asked.")).to_be_visible()

    bo = phone(visit, demo, ward, "Bo")
    bo.get_by_role("link", name="Swaps").click()
    expect(bo.get_by_role("heading", name="Ann asks you")).to_be_visible()
    seen(bo, "swap-asked")
    button(bo, "Accept").click()
    expect(bo.get_by_text("Waiting for the head nurse")).to_be_visible()

    head = phone(visit, demo, ward, "head")
    head.goto("/today/")
    head.get_by_role("link", name="Ann would like to swap with Bo").click()
    seen(head, "swap-approval")
    button(head, "Approve").click()
    expect(head.get_by_text("The roster and the calendars have changed.")).to_be_visible()
    assert (days_of(demo, ward, "Ann"), days_of(demo, ward, "Bo")) == ([5], [3])


def test_after_a_sick_call_the_shift_is_offered_and_claimed(demo, ward, visit):
    assert (days_of(demo, ward, "Cy"), days_of(demo, ward, "Di")) == ([1], [])
    head = phone(visit, demo, ward, "head")
    head.goto("/today/")
    seen(head, "today-phone")
    head.get_by_role("link", name="Sick call: Cy").click()
    seen(head, "sick-call-phone")
    button(head, "Record and find cover").click()
    expect(head.get_by_role("heading", name="1 missing")).to_be_visible()
    assert days_of(demo, ward, "Cy") == []
    seen(head, "open-shifts-phone")
    button(head, "Offer this shift").click()
    expect(head.get_by_text("On offer")).to_be_visible()

    di = phone(visit, demo, ward, "Di")
    di.get_by_role("link", name="Open shifts").click()
    expect(button(di, "Take this shift")).to_be_visible()
    seen(di, "my-open-shifts")
    button(di, "Take this shift").click()
    expect(di.get_by_text("The shift is yours.")).to_be_visible()
    assert days_of(demo, ward, "Di") == [1]
    head.goto("/today/")
    expect(head.get_by_text("No published shift of the next seven days is short.")).to_be_visible()
