"""Single sign-on against a provider on loopback, and what it must refuse."""

import datetime as dt

import pytest
from django.contrib.auth import get_user
from django.test import Client
from django.urls import reverse

from roster_app.models import Identity, Mail, User
from roster_app.services.platform import accounts, links
from tests.app.conftest import signed_in, text
from tests.support.certificates import Authority
from tests.support.provider import Provider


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
    ann.identities.create(issuer=provider.issuer, subject="ann-1")
    return ann


def sign_on(provider, subject="ann-1", client=None, **query):
    """Returns who is then signed in, and the page that they see."""
    client = client or Client()
    return come_back(client, provider.authorise(client.get(reverse("sign_on"), query).url, subject))


def come_back(client, address):
    page = text(client.get(address, follow=True))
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
