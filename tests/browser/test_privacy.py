"""A shared computer, a shift lead's phone, payroll's page, and an erasure."""

import pyotp
import pytest
from playwright.sync_api import expect

from tests.browser.conftest import button, cell, expect_no_sideways_scrolling, look, row_of, sign_in
from tests.support.server import in_django

PASSWORD = "a long enough password"
WARD = f"""
from roster_app.models import Person, Role, Safeguards, User
from tests.app.scenes import day, publish, three_shifts

names = ["Ann Fictional", "Bo Fictional", "Cy Fictional", "Di Fictional"]
ward = three_shifts(nurses=names, weeks_ahead=0, demand=[{{"shift": "E", "min": 1}}])
publish(ward, 0, **{{names[0]: "EEEEE..EEEEE", names[1]: ".....EE.....EE", names[2]: ".N"}})
ward.nurses.filter(name=names[3]).update(last_day=day(ward, 0))
for number, person in enumerate(Person.objects.all()):
    Person.objects.filter(pk=person.pk).update(phone=f"07700 90000{{number}}")
Safeguards.objects.create(pk=1, pay_record_years=0)
User.objects.create_superuser("admin", password={PASSWORD!r})
for name, role in (("head", Role.HEAD_NURSE), ("lead", Role.SHIFT_LEAD), ("payroll", Role.PAYROLL)):
    User.objects.create_user(name, password={PASSWORD!r}).memberships.create(ward=ward, role=role)
"""
FALL_IDLE = """
from django.contrib.sessions.models import Session
for row in Session.objects.all():
    Session.objects.save(row.pk, row.get_decoded() | {"ends_at": 1}, row.expire_date)
"""


@pytest.fixture
def as_(empty, visit):
    in_django(empty.backing, WARD)
    return lambda name, **device: visit(empty, {"username": name, "password": PASSWORD}, **device)


def test_an_edit_and_a_form_outlive_the_session_and_a_code_follows_the_password(as_, empty):
    page, login = as_("head", expects_errors=True), {"username": "head", "password": PASSWORD}
    page.goto("/rosters/1/")
    cell(page, 2, 8).click()
    in_django(empty.backing, FALL_IDLE)
    page.keyboard.press("l")
    expect(page.locator("#connection-error")).to_contain_text("1 change is NOT saved")
    other = page.context.new_page()
    sign_in(other, login)
    expect(page.locator("#connection-error")).to_be_hidden()
    assert row_of(page, 2) == ".N......L....."
    other.close()

    page.goto("/wards/1/nurses/1/hours/adjust/")
    page.get_by_label("Hours", exact=True).fill("2")
    page.get_by_label("Reason").fill("Stayed for a handover")
    in_django(empty.backing, FALL_IDLE)
    button(page, "Save").click()
    look(page, "privacy-signed-out")
    sign_in(page, login)
    look(page, "privacy-send-again")
    button(page, "Send it now").click()
    expect(page.locator(".message.success")).to_contain_text("Stayed for a handover")

    page.goto("/accounts/authenticator/")
    look(page, "privacy-authenticator")
    page.get_by_label("Code", exact=True).fill(
        pyotp.TOTP(page.locator(".secret").inner_text().replace(" ", "")).now()
    )
    page.get_by_label("Your password").fill(PASSWORD)
    button(page, "Turn it on").click()
    code = page.locator(".secret div").first.inner_text()
    look(page, "privacy-recovery")
    page.context.clear_cookies()
    page.goto("/accounts/login/")
    for name, value in login.items():
        page.fill(f"[name={name}]", value)
    button(page, "Sign in").click()
    page.get_by_label("Code").fill(code)
    button(page, "Continue").click()
    expect(page.get_by_role("heading", name="Today")).to_be_visible()


def test_a_shift_lead_payroll_and_an_admin_each_do_their_part(as_):
    lead = as_("lead", viewport={"width": 390, "height": 844})
    look(lead, "privacy-lead-today")
    lead.get_by_role("link", name="Sick call: Ann Fictional").first.click()
    look(lead, "privacy-lead-call")
    button(lead, "Record and find cover").click()
    ring = lead.get_by_role("link", name="Ring Bo Fictional")
    expect(ring).to_have_attribute("href", "tel:07700900001")
    expect_no_sideways_scrolling(lead)
    look(lead, "privacy-lead-cover")
    button(lead, "Give it to Bo Fictional").click()
    expect(lead.get_by_text("Every shift is filled.")).to_be_visible()

    payroll = as_("payroll")
    look(payroll, "privacy-payroll")
    with payroll.expect_download():
        payroll.get_by_role("link", name="Hours (CSV)").click()
    payroll.get_by_role("link", name="Everyone's hours").click()
    payroll.get_by_role("link", name="Ann Fictional").click()
    expect(payroll.get_by_text("Off sick")).to_be_visible()
    look(payroll, "privacy-payroll-hours")

    admin = as_("admin")
    admin.goto("/staff/4/erase/")
    admin.get_by_label("Type their name").fill("di fictional")
    look(admin, "privacy-erase")
    button(admin, "Erase").click()
    admin.goto("/rosters/1/print/")
    expect(admin.get_by_role("rowheader", name="Erased person 4")).to_be_visible()
    admin.goto("/access/")
    expect(admin.get_by_text("Read a sickness of Ann Fictional")).to_be_visible()
    for name in ("access", "safeguards", "backups"):
        admin.goto(f"/{name}/")
        look(admin, f"privacy-{name}")
