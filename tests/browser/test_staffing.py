"""From a count of patients on a phone to the month's return, and a printed case for more staff."""

import re

from playwright.sync_api import expect

from tests.browser.conftest import button, expect_no_sideways_scrolling, look
from tests.support.server import in_django

LOGIN = {"username": "admin", "password": "a long enough password"}
WARD = f"""
from roster_app.models import Grade, User
from tests.app.scenes import publish, three_shifts

pattern = "EELLNN...."
rows = {{f"Nurse {{n + 1}} (fictional)": (pattern * 3)[n : n + 14] for n in range(10)}}
rows |= {{f"Assistant {{n + 1}} (fictional)": ("EEE.." * 4)[3 * n : 3 * n + 14] for n in range(2)}}
nurses = [{{"id": name, "grade": name.split()[0]}} for name in rows]
demand = [{{"shift": shift, "min": 2, "grade": "Nurse"}} for shift in "ELN"]
demand += [{{"shift": shift, "min": 2 + (shift == "E")}} for shift in "ELN"]
ward = three_shifts(nurses=nurses, grades=["Assistant", "Nurse"], weeks_ahead=-1, demand=demand)
publish(ward, 0, **rows)
Grade.objects.filter(name="Assistant").update(is_registered=False)
User.objects.create_superuser(**{LOGIN!r})
"""


def test_from_today_to_the_return_and_a_case_for_more_people(empty, visit):
    in_django(empty.backing, WARD)
    page = visit(empty, LOGIN)
    page.goto("/wards/1/settings/")
    page.get_by_role("link", name="staffing standard").click()
    page.get_by_role("link", name="A ratio at all times").click()
    page.get_by_label("The usual number of patients").fill("14")
    look(page, "standard")
    button(page, "Save").click()
    look(page, "patients")
    button(page, "Use it on every day of the week").click()

    phone = visit(empty, LOGIN, viewport={"width": 390, "height": 844})
    phone.get_by_label("Patients", exact=True).fill("18")
    phone.keyboard.press("Enter")
    expect(phone.locator("main")).to_contain_text("Now: 2 present, 4 needed")
    expect_no_sideways_scrolling(phone)
    look(phone, "patients-today")
    button(phone, "Open the missing places").first.click()
    expect(phone.locator("main")).to_contain_text("2 missing")

    page.goto("/today/")
    page.get_by_role("link", name="This month's return").click()
    expect(page.locator("#return")).to_contain_text("Lowest fill rate")
    look(page, "return")
    page.go_back()
    page.get_by_role("link", name="How many people do I need?").click()
    button(page, "Work it out").click()
    expect(page.locator(".answer")).to_contain_text(re.compile(r"\d more people"), timeout=240_000)
    page.get_by_text("More people join").click()
    page.locator("#joins_grade").select_option("Nurse")
    button(page, "Try it").first.click()
    expect(page.get_by_role("columnheader", name="1 more at full time")).to_be_visible(
        timeout=120_000
    )
    page.get_by_text("The roster that shows it").click()
    look(page, "staffing")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) == 1
    page.emulate_media(media="print")
    look(page, "staffing-print")
