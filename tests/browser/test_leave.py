"""Leave on a published day, from two phones to the API and the calendar."""

import datetime as dt
import json

from playwright.sync_api import expect

from tests.browser.conftest import button, expect_no_sideways_scrolling, look
from tests.browser.test_first_roster import PHONE
from tests.support.server import Visitor, in_django

NURSE, HEAD = (
    {"username": name, "password": "a long enough password"} for name in ("on-sgy5", "heads-sgy5")
)
# On a ward of the demo that no other test changes.
ACCOUNTS = f"""
import json
from roster_app.models import Role, User, Ward
from roster_app.services.own.schedule import Schedule

ward = Ward.objects.get(name__contains="SGY5")
User.objects.create_user(**{HEAD!r}).memberships.create(ward=ward, role=Role.HEAD_NURSE)
shifts = Schedule(list(ward.nurses.filter(leave=None)), ward.today).shifts
post = ward.nurses.get(pk=shifts[-1].worked.nurse["id"])
post.person.user = User.objects.create_user(**{NURSE!r})
post.person.save()
print(json.dumps([post.pk, str(shifts[-1].date)]))
"""


def link(page, name):
    return page.get_by_role("link", name=name)


def test_leave_on_a_published_day_reaches_the_api_and_the_calendar(demo, visit):
    post, iso_date = json.loads(in_django(demo.backing, ACCOUNTS))
    date, program = dt.date.fromisoformat(iso_date), Visitor(demo.url, demo.logins["api_token"])
    phone = visit(demo, NURSE, **PHONE)
    expect(phone.locator(".next-shift")).to_be_in_viewport(ratio=1)
    expect(phone.locator(".next-shift")).to_contain_text("With ")
    expect(phone.locator(".month tbody tr").nth(3)).to_be_in_viewport()
    expect_no_sideways_scrolling(phone)
    look(phone, "own-shifts")
    link(phone, "Add to my calendar").tap()
    feed = phone.locator(".secret").inner_text().removeprefix(demo.url)

    def worked():
        """The days of the nurse's shifts in the API, and how many the calendar has."""
        found = program.get(f"/api/v1/assignments/?nurse={post}").json()["results"]
        return [shift["date"] for shift in found], program.get(feed).text.count("BEGIN:VEVENT")

    days, events = worked()
    assert iso_date in days
    phone.goto(f"/me/?month={date - dt.timedelta(date.day):%Y-%m}")
    link(phone, "Next month").tap()
    expect(phone.locator("#month-title")).to_have_text(f"{date:%B %Y}")
    cell = phone.locator(f'.month a[href="/me/days/{date}/"]')
    cell.tap()
    sheet = phone.get_by_role("dialog")
    expect(link(sheet, "Ask for this day off")).to_be_in_viewport(ratio=1)
    look(phone, "own-day")
    link(sheet, "Ask for this day off").tap()
    expect(phone.locator("form.card")).to_contain_text("It falls on 1 published shift.")
    button(phone, "Ask").tap()
    expect(cell).to_contain_text("Annual leave, Waiting")
    assert worked() == (days, events)

    head = visit(demo, HEAD, **PHONE)
    link(head, "Notices").tap()
    link(head, "asks for leave").tap()
    expect(head.get_by_text("Approving takes these published shifts")).to_be_visible()
    expect_no_sideways_scrolling(head)
    look(head, "leave-review")
    button(head, "Approve").tap()
    expect(head.get_by_role("status")).to_contain_text("Approved")

    assert worked() == ([day for day in days if day != iso_date], events - 1)
    link(phone, "Notices").tap()
    link(phone, "Your leave is approved").tap()
    expect(phone.get_by_text("Granted")).to_be_visible()
