"""A hospital that has only single sign-on, from its first admin to the way back in."""

import re
import secrets

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import button, look
from tests.support.backing import backing, free_port
from tests.support.provider import Provider
from tests.support.server import WARDROSTER, Process, run

PHONE = {"viewport": {"width": 390, "height": 844}}


@pytest.fixture
def hospital(tmp_path):
    """The provider is another site to the browser, so cookies and `form-action` count."""
    with Provider("localhost") as provider, backing(tmp_path / "data") as backed:
        url = f"http://127.0.0.1:{(port := free_port())}"
        backed.environment |= provider.settings | {
            "OIDC_NAME": "St Mary's",
            "WARDROSTER_PASSWORDS": "0",
            "WARDROSTER_URL": url,
            "WARDROSTER_SECRET_KEY": secrets.token_hex(32),
            "WARDROSTER_WEB_PROCESSES": "1",
        }
        with Process(backed, [*WARDROSTER, "run", "web"], "is running", PORT=str(port)) as web:
            web.url, web.provider = url, provider
            yield web
    assert "Traceback" not in web.output


def at_the_provider(page, subject):
    page.fill("[name=subject]", subject)
    button(page, "Continue").click()


def sign_on(page, subject):
    page.goto("/accounts/login/")
    page.get_by_role("link", name="Sign in with St Mary's").click()
    at_the_provider(page, subject)


def expect_refusal(page, words):
    expect(page.locator(".message.error")).to_contain_text(words)
    expect(page.locator(".account")).to_have_count(0)


def test_from_the_first_admin_to_the_way_back_in(hospital, visit):
    admin = visit(hospital)
    admin.goto(re.search(r"http\S+/first/\S+", hospital.output)[0])
    admin.fill("[name=username]", "admin")
    button(admin, "Continue").click()
    expect(admin.get_by_text("Passwords are turned off")).to_be_visible()
    button(admin, "Link my hospital sign-in").click()
    at_the_provider(admin, "admin-1")
    button(admin, "Yes, this is me").click()
    expect(admin.get_by_text("linked to your hospital sign-in")).to_be_visible()

    admin.goto("/wards/new/")
    country, region = admin.locator("[name=country]"), admin.locator("[name=region]")
    country.select_option("AU")
    region.select_option(label="Tasmania")
    country.select_option("NL")
    expect(region).to_be_hidden()

    admin.goto("/people/new/")
    admin.fill("[name=username]", "ann")
    admin.fill("[name=email]", "ann@example.org")
    button(admin, "Invite").click()
    invitation = admin.locator(".secret").inner_text()

    ann = visit(hospital, **PHONE)
    hospital.provider.claims = {"email": "ann@example.org", "email_verified": True}
    sign_on(ann, "ann-1")
    expect_refusal(ann, "not linked to an account")
    ann.goto(invitation)
    look(ann, "sign-on-invitation")
    button(ann, "Sign in with St Mary's").click()
    at_the_provider(ann, "ann-1")
    expect(ann.locator(".headline")).to_have_text("ann@example.org")
    look(ann, "sign-on-confirm")
    button(ann, "Yes, this is me").click()
    expect(ann.locator(".account")).to_contain_text("ann")

    ann.context.clear_cookies()
    ann.goto(invitation)
    expect(ann.get_by_role("heading", name="This link no longer works")).to_be_visible()
    ann.goto("/accounts/sign-on/return/?code=1&state=1")
    expect_refusal(ann, "not begun here")
    for claim in ("nonce", "iss", "aud"):
        hospital.provider.claims = {claim: "another"}
        sign_on(ann, "ann-1")
        expect_refusal(ann, "did not confirm who you are")
    hospital.provider.claims = {}
    sign_on(ann, "ann-1")
    expect(ann.locator(".account")).to_contain_text("ann")

    admin.goto("/people/")
    admin.get_by_role("link", name="ann", exact=True).click()
    admin.get_by_label("May sign in").uncheck()
    button(admin, "Save").click()
    expect(admin.get_by_text("May not sign in")).to_be_visible()
    sign_on(ann, "ann-1")
    expect_refusal(ann, "may not sign in")

    link = run(hospital.backing.environment, *WARDROSTER, "sign-in-link", "admin").stdout.split()[
        -1
    ]
    ann.goto(link)
    button(ann, "Sign in").click()
    expect(ann.locator(".account")).to_contain_text("admin")
    assert link.split("/")[-2] not in hospital.output
