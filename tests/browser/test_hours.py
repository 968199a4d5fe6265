"""A head nurse keeps the hours and leave of a ward, and a nurse reads their own on a phone."""

import datetime as dt

from playwright.sync_api import expect

from tests.browser.conftest import button, expect_no_sideways_scrolling, look, sign_in
from tests.support.server import in_django

LOGIN = {"username": "admin", "password": "a long enough password"}
WARD = f"""
import datetime as dt
from roster_app.models import User
from tests.app.conftest import give_account
from tests.app.scenes import FULL_TIME, post_of, publish, three_shifts

names = ["Ann Fictional", "Bo Fictional"]
ward = three_shifts(nurses=names, weeks_ahead=-5)
ward.leave_kinds.filter(code="AL").update(yearly_hours=200)
ward.rules.filter(definition__rule="fair_requests").delete()
for number, row in enumerate([FULL_TIME, "LLLL..NNN..EEE", "EEEEEE.NNNN...", FULL_TIME]):
    publish(ward, number, **dict.fromkeys(names, row))
give_account(post_of(ward, names[0]), User.objects.create_superuser(**{LOGIN!r}))
"""


def test_real_times_an_adjustment_and_leave_reach_the_statement(empty, visit):
    in_django(empty.backing, WARD)
    page = visit(empty)
    sign_in(page, LOGIN)
    page.goto("/wards/1/hours/")
    look(page, "hours-ward")
    page.get_by_role("link", name="Ann Fictional").click()
    page.get_by_role("link", name="Record times").first.click()
    page.get_by_label("Finished at").fill("16:00")
    page.get_by_label("Note").fill("Stayed for an admission")
    look(page, "hours-record")
    button(page, "Save").click()
    page.get_by_role("link", name="Adjust").click()
    page.get_by_label("Hours", exact=True).fill("-4")
    page.get_by_label("Reason").fill("Overtime paid out")
    button(page, "Save").click()
    expect(page.locator(".figures").last.locator("tbody b").first).to_have_text("-2")
    look(page, "hours")

    monday = dt.date.today() + dt.timedelta(28 - dt.date.today().weekday())
    page.goto(f"/wards/1/leave/new/?nurse=1&kind=1&first={monday}")
    page.get_by_label("Last day").fill(str(monday + dt.timedelta(6)))
    expect(page.locator("form.card")).to_contain_text("This is 40 h.")
    look(page, "hours-leave")

    for path in ("staff/", "staff/1/", "grades/", "wards/1/pool/", "wards/1/contracts/1/"):
        page.goto(f"/{path}")
        look(page, path.strip("/").replace("/", "-"))
    page.set_viewport_size({"width": 375, "height": 740})
    page.goto("/me/hours/")
    expect_no_sideways_scrolling(page)
    look(page, "hours-phone")
