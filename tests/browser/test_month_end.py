"""From choosing a pay scheme to payroll's file, and a nurse's statement on a phone."""

import csv
import datetime as dt

from playwright.sync_api import expect

from tests.browser.conftest import button, cell, expect_no_sideways_scrolling, look, sign_in
from tests.support.server import in_django

LOGIN = {"username": "admin", "password": "a long enough password"}
WARD = f"""
from roster_app.models import User
from tests.app.conftest import give_account
from tests.app.scenes import post_of, publish, three_shifts

rows = {{
    "Ann Fictional": "NNN..EE..LLLLL",
    "Bo Fictional": "..LLL..NNNN..E",
    "Cy Fictional": "EEEEE..EEEEE..",
}}
nurses = [{{"id": f"10{{n}}", "name": name, "grade": "Nurse"}} for n, name in enumerate(rows)]
demand = [{{"shift": "L", "min": 1}}]
ward = three_shifts(nurses=nurses, grades=["Nurse"], weeks_ahead=-10, demand=demand)
ward.rules.filter(definition__rule="fair_requests").delete()
for number in range(7):
    publish(ward, number, **rows)
give_account(post_of(ward, "Ann Fictional"), User.objects.create_superuser(**{LOGIN!r}))
"""


def test_a_month_goes_from_the_ward_to_payroll(empty, visit):
    in_django(empty.backing, WARD)
    last = dt.date.today().replace(day=1) - dt.timedelta(1)
    first = last.replace(day=1)
    page = visit(empty)
    sign_in(page, LOGIN)
    page.goto("/wards/1/pay/")
    page.get_by_label("Pay scheme").select_option("agenda-for-change")
    page.get_by_label("First day that goes to payroll").fill(str(first))
    page.get_by_label("Budget for a month").fill("12000")
    button(page, "Save").click()
    look(page, "pay-scheme")
    page.get_by_role("link", name="Rates", exact=True).click()
    page.locator("[name^=hourly_]").fill("20")
    page.locator("[name^=band_]").fill("5")
    look(page, "pay-rates")
    button(page, "Save").click()

    page.goto("/rosters/7/")
    cost = page.get_by_text("Costs £")
    before = cost.inner_text()
    cell(page, 2, 12).click()
    page.keyboard.press("n")
    expect(cost).not_to_have_text(before)
    look(page, "pay-roster")
    page.goto("/rosters/7/open/")
    # Ann would move from a night, of which all is enhanced, to a late.
    expect(page.get_by_text("Saves £36").first).to_be_visible()
    look(page, "pay-cover")

    page.goto("/wards/1/month-end/")
    look(page, "month-end")
    button(page, "Sign off").click()
    page.goto("/payroll/")
    look(page, "payroll")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as CSV").first.click()
    rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    weekdays = sum((first + dt.timedelta(n)).weekday() < 5 for n in range(last.day))
    [basic] = [row for row in rows if (row["staff_number"], row["wage_code"]) == ("102", "basic")]
    assert float(basic["quantity"]) == 8 * weekdays

    for report in ("cost", "sickness"):
        page.goto(f"/reports/{report}/")
        look(page, f"report-{report}")
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(f"/me/hours/?day={first}")
    page.locator("details.wage summary").nth(1).click()
    expect(page.locator("details.wage[open] dt").first).to_be_visible()
    expect_no_sideways_scrolling(page)
    look(page, "pay-statement")
