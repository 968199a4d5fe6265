"""Single sign-on against a provider on loopback, and what it must refuse."""

import datetime as dt
import time

import pytest
from django.contrib.auth import get_user
from django.test import Client
from django.urls import reverse

from roster_app.models import Identity, Mail, User
from roster_app.services.platform import accounts, links
from roster_app.services.publishing import calendars
from tests.app.conftest import signed_in, text
from tests.support import provider as providers
from tests.support.certificates import Authority
from tests.support.provider import CLIENT_ID, Provider, tunnel


def use(provider, settings):
    for name, value in provider.settings.items():
        setattr(settings, name, value)


@pytest.fixture
def provider(settings):
    with Provider() as provider:
        use(provider, settings)
        yield provider


@pytest.fixture
def ann():
    return User.objects.create_user("ann", "ann@example.org")


@pytest.fixture
def bound(ann, provider):
    ann.identities.create(issuer=provider.issuer, subject="ann-1", client_id=CLIENT_ID)
    return ann


def sign_on(provider, subject="ann-1", client=None, **query):
    """Returns who is then signed in, and the page that they see."""
    client = client or Client()
    return come_back(client, provider.authorise(client.get(reverse("sign_on"), query).url, subject))


def come_back(client, address):
    """Someone who is asked whether that is them says yes."""
    if "Is this you?" in (page := text(client.get(address, follow=True))):
        page = text(client.post(reverse("sign_on_confirm"), {"mine": ""}, follow=True))
    return get_user(client).get_username(), page


def open_invitation(client, path):
    """Returns the provider's address."""
    return client.post(client.get(path).url, {"sign_on": ""}).context["address"]


def accept(provider, path, subject):
    client = Client()
    return come_back(client, provider.authorise(open_invitation(client, path), subject))


def test_an_invitation_binds_once_and_grants_no_role(provider, ann, ward):
    path = links.invitation_path(ann)
    provider.claims = {"groups": ["admin"], "roles": ["admin"]}
    assert accept(provider, path, "ann-1")[0] == "ann"
    assert "no longer works" in text(Client().get(path))
    client = Client()
    assert sign_on(provider, client=client)[0] == "ann"
    assert client.get(reverse("people")).status_code == 403
    assert client.get(reverse("rosters", args=[ward.pk])).status_code == 404
    ann.refresh_from_db()
    who, page = accept(provider, links.invitation_path(ann), "someone-else")
    assert (who, "linked to another" in page) == ("", True)


def test_the_same_address_with_another_subject_is_nobody(provider, bound):
    provider.claims = {"email": bound.email, "email_verified": True, "preferred_username": "ann"}
    who, page = sign_on(provider, "ann-2")
    assert (who, "not linked to an account" in page, User.objects.count()) == ("", True, 1)


def test_the_same_subject_of_another_provider_is_nobody(bound, settings):
    with Provider() as other:
        use(other, settings)
        assert sign_on(other)[0] == ""


@pytest.mark.parametrize(
    "claims",
    [
        {"nonce": "another"},
        {"nonce": None},
        {"iss": "https://elsewhere.example"},
        {"aud": "another"},
        {"aud": "another", "azp": "wardroster"},
        {"exp": 1_000_000_000},
        {"sub": None},
        {"sub": ["ann-1"]},
    ],
    ids=str,
)
def test_a_wrong_claim_is_refused(provider, bound, claims):
    provider.claims = claims
    who, page = sign_on(provider)
    assert (who, "did not confirm who you are" in page) == ("", True)


@pytest.mark.parametrize("signer", ["another key", "nobody", None])
def test_a_token_that_the_provider_did_not_sign_is_refused(provider, bound, signer):
    provider.signer = signer
    who, page = sign_on(provider)
    assert (who, "did not confirm who you are" in page) == ("", True)


def test_an_answer_works_once_and_only_in_the_browser_that_asked(provider, bound):
    client = Client()
    answer = provider.authorise(client.get(reverse("sign_on")).url, "ann-1")
    for visitor, address in ((Client(), answer), (client, f"{answer}0")):
        who, page = come_back(visitor, address)
        assert (who, "not begun here" in page) == ("", True)
    assert come_back(client, answer)[0] == "ann"
    assert "not begun here" in come_back(client, answer)[1]


def test_a_provider_that_declines_is_away_or_has_another_name_signs_nobody_in(bound, settings):
    with Provider() as provider:
        use(provider, settings)
        client = Client()
        answer = provider.authorise(client.get(reverse("sign_on")).url, "ann-1")
        assert "did not confirm" in come_back(client, f"{answer}&error=access_denied")[1]
        provider.metadata["issuer"] = "https://elsewhere.example"
        assert "did not confirm" in come_back(client, reverse("sign_on"))[1]
    assert "cannot be reached" in come_back(client, reverse("sign_on"))[1]


def test_a_providers_certificate_must_be_trusted(ann, settings, tmp_path, monkeypatch):
    authority = Authority(tmp_path)
    with Provider(tls=authority.server_context()) as provider:
        use(provider, settings)
        provider.metadata["token_endpoint_auth_methods_supported"] = ["client_secret_post"]
        assert "cannot be reached" in come_back(Client(), reverse("sign_on"))[1]
        monkeypatch.setenv("SSL_CERT_FILE", authority.file)
        assert accept(provider, links.invitation_path(ann), "ann-1")[0] == "ann"


@pytest.mark.parametrize("fate", ["expired", "used", "deactivated"])
def test_an_invitation_must_still_hold_on_coming_back(provider, ann, monkeypatch, fate):
    path, client = links.invitation_path(ann), Client()
    address = open_invitation(client, path)
    if fate == "expired":
        later = dt.datetime.now() + dt.timedelta(days=3, hours=1)
        monkeypatch.setattr(links.invitation_tokens, "_now", lambda: later)
    elif fate == "used":
        accounts.set_password(ann, "a long enough password")
    else:
        User.objects.update(is_active=False)
    who, page = come_back(client, provider.authorise(address, "ann-1"))
    assert (who, "works once" in page, Identity.objects.count()) == ("", True, 0)
    assert "no longer works" in text(Client().get(path))


def test_a_deactivated_account_is_refused(provider, bound):
    User.objects.update(is_active=False)
    who, page = sign_on(provider)
    assert (who, "may not sign in" in page) == ("", True)


def test_an_owner_binds_an_identity_that_is_nobody_elses_and_an_admin_unbinds(
    provider, bound, admin
):
    bea = signed_in("bea")

    def link(subject):
        address = bea.post(reverse("sign_on_link")).context["address"]
        assert "prompt=login" in address
        return come_back(bea, provider.authorise(address, subject))

    who, page = link("ann-1")
    assert (who, "belongs to another account" in page) == ("bea", True)
    link("bea-1")
    assert sign_on(provider, "bea-1")[0] == "bea"
    admin.post(reverse("unbind", args=[bea.user.pk]))
    assert (sign_on(provider, "bea-1")[0], get_user(bea).get_username()) == ("", "")


@pytest.mark.parametrize(
    ("asked", "reached"), [("/me/hours/", "/me/hours/"), ("https://elsewhere.example/", "/today/")]
)
def test_it_leads_on_to_our_own_pages_only(provider, bound, asked, reached):
    client = Client()
    answer = provider.authorise(client.get(reverse("sign_on"), {"next": asked}).url, "ann-1")
    assert client.get(answer).url == reached


def test_after_signing_out_the_provider_asks_again(provider, bound):
    client = Client()
    assert "prompt" not in client.get(reverse("sign_on")).url
    sign_on(provider, client=client)
    client.post(reverse("logout"))
    assert "prompt=login" in client.get(reverse("sign_on")).url


def test_with_passwords_off_none_is_taken_or_set(provider, ann, settings):
    settings.EMAIL_HOST, settings.PUBLIC_URL = "localhost", "http://testserver"
    settings.PASSWORDS = False
    bea, client, password = signed_in("bea"), Client(), "a long enough password"
    assert 'type="password"' not in text(client.get(reverse("login")))
    assert (
        client.post(reverse("login"), {"username": "bea", "password": password}).status_code == 403
    )
    assert {bea.get(reverse(n)).status_code for n in ("forgotten", "change_password")} == {404}
    form = client.get(links.invitation_path(ann)).url
    client.post(form, {"new_password1": password, "new_password2": password})
    ann.refresh_from_db()
    assert (ann.has_usable_password(), get_user(client).get_username()) == (False, "")


def test_a_forgotten_password_is_no_way_round_the_provider(bound, settings):
    settings.EMAIL_HOST, settings.PUBLIC_URL = "localhost", "https://roster.example"
    User.objects.create_user("bea", bound.email, "a long enough password")
    Client().post(reverse("forgotten"), {"email": bound.email})
    assert "You sign in as bea" in Mail.objects.get().text


def answer_to(client, provider, subject="ann-1"):
    return client.get(provider.authorise(client.get(reverse("sign_on")).url, subject))


@pytest.mark.parametrize("seconds_ago", [None, 30, 3600])
def test_a_provider_that_did_not_ask_afresh_is_not_taken_at_its_word(provider, bound, seconds_ago):
    client = Client()
    sign_on(provider, client=client)
    client.post(reverse("logout"))
    provider.claims = {"auth_time": seconds_ago and int(time.time()) - seconds_ago}
    asked = text(answer_to(client, provider))
    assert (provider.asked["prompt"], provider.asked["max_age"]) == ("login", "0")
    assert ("Is this you?" in asked, ">ann<" in asked) == (True, True)
    refused = text(client.post(reverse("sign_on_confirm"), follow=True))
    assert "Someone else is still signed in" in refused
    client.post(reverse("sign_on_confirm"), {"mine": ""})
    assert not get_user(client).is_authenticated
    assert sign_on(provider, client=client)[0] == "ann"


def test_linking_always_shows_whose_identity_it_is(provider, ann):
    provider.metadata["scopes_supported"] = ["openid", "profile", "email", "phone"]
    provider.claims, client = {"name": "Bea <Colleague>", "email": "bea@example.org"}, Client()
    address = open_invitation(client, path := links.invitation_path(ann))
    asked = text(client.get(provider.authorise(address, "bea-1")))
    assert provider.asked["scope"] == "openid profile email"
    assert "Bea &lt;Colleague&gt;, bea@example.org" in asked
    client.post(reverse("sign_on_confirm"))
    assert not Identity.objects.exists()
    assert accept(provider, path, "ann-1")[0] == "ann"


@pytest.mark.parametrize("setting", ["0", "1", "return"])
def test_signing_out_goes_on_to_the_provider(provider, bound, settings, setting):
    settings.OIDC_SIGN_OUT, client = setting, Client()
    provider.metadata["end_session_endpoint"] = f"{provider.issuer}/out?tenant=1"
    sign_on(provider, client=client)
    onward = client.post(reverse("logout")).get("Refresh", "")
    assert not get_user(client).is_authenticated
    assert ("/out?tenant=1&id_token_hint=ey" in onward) == (setting != "0")
    assert ("post_logout_redirect_uri" in onward) == (setting == "return")


def test_the_scopes_and_the_way_of_sending_the_secret_can_be_set(provider, bound, settings):
    provider.metadata["token_endpoint_auth_methods_supported"] = ["client_secret_post"]
    sign_on(provider)
    assert (provider.asked["scope"], provider.secret_came_in) == ("openid", "body")
    settings.OIDC_SCOPES, settings.OIDC_AUTH_METHOD = "email", "client_secret_basic"
    assert sign_on(provider)[0] == "ann"
    assert (provider.asked["scope"], provider.secret_came_in) == ("openid email", "header")


@pytest.mark.parametrize("oid", ["lasting", None])
def test_a_new_app_registration_ends_no_calendar(
    provider, bound, ward, admin, settings, monkeypatch, oid
):
    settings.EMAIL_HOST, settings.PUBLIC_URL = "localhost", "http://testserver"
    provider.claims = {"oid": oid}
    sign_on(provider)
    calendar = calendars.link_of(ward, bound).get_absolute_url()
    monkeypatch.setattr(providers, "CLIENT_ID", "another")
    settings.OIDC_CLIENT_ID = "another"
    assert sign_on(provider, "pairwise")[0] == ("ann" if oid else "")
    if not oid:
        assert "another app registration" in text(admin.get(reverse("people")))
        admin.post(reverse("relink"))
        path = "/accounts/" + Mail.objects.get().text.split("/accounts/")[1].split()[0]
        assert accept(provider, path, "pairwise")[0] == "ann"
    assert (Identity.objects.get().subject, Client().get(calendar).status_code) == ("pairwise", 200)
    assert "another app registration" not in text(admin.get(reverse("people")))


def test_an_admin_lets_someone_link_afresh(provider, bound, admin):
    link = admin.post(reverse("password_link", args=[bound.pk]), {"afresh": ""}).context["link"]
    assert accept(provider, link, "ann-2")[0] == "ann"
    assert sign_on(provider, "ann-1")[0] == ""


def test_a_private_authority_is_trusted_through_a_proxy_too(ann, settings, tmp_path, monkeypatch):
    authority = Authority(tmp_path)
    with Provider(tls=authority.server_context()) as provider, tunnel(provider) as proxy:
        use(provider, settings)
        for name in ("no_proxy", "NO_PROXY", "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("https_proxy", f"http://127.0.0.1:{proxy.server_address[1]}")
        assert "cannot be reached" in come_back(Client(), reverse("sign_on"))[1]
        monkeypatch.setenv("SSL_CERT_FILE", authority.file)
        assert accept(provider, links.invitation_path(ann), "ann-1")[0] == "ann"
        assert proxy.tunnels
