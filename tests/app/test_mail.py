"""The outbox against a real SMTP server."""

import datetime as dt
import socket
from contextlib import ExitStack

import pytest
from django.urls import reverse
from django.utils import timezone

from roster_app import environment
from roster_app import settings as product
from roster_app.models import Mail, User
from roster_app.services.platform import mail, senders, smtp
from tests.app.conftest import text
from tests.support.certificates import Authority
from tests.support.mail_server import MailServer

PASSWORD = "£5 für's Café"


@pytest.fixture
def serve(settings):
    """Starts a server, and points the product's own backend at it."""
    with ExitStack() as stack:

        def start(**options):
            server = stack.enter_context(MailServer(**options))
            settings.EMAIL_BACKEND = product.EMAIL_BACKEND
            settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
            settings.EMAIL_USE_TLS = "tls_context" in options
            settings.EMAIL_USE_SSL = "ssl_context" in options
            return server

        yield start


@pytest.fixture
def authority(tmp_path, monkeypatch):
    authority = Authority(tmp_path)
    monkeypatch.setenv("SSL_CERT_FILE", authority.file)
    return authority


def enqueue(*names):
    for name in names:
        Mail.objects.create(address=f"{name}@example.org", subject=f"For {name}", text="Hello")


def send_all_that_waits():
    Mail.objects.update(due_at=timezone.now())
    mail.send_due()


def try_it(admin):
    return text(admin.post(reverse("outbox"), {"email": "me@example.org"}, follow=True))


@pytest.mark.parametrize("password", ["plain", PASSWORD])
@pytest.mark.parametrize(
    ("tls", "without"), [("tls_context", []), ("tls_context", ["PLAIN"]), ("ssl_context", [])]
)
def test_each_kind_of_tls_takes_any_password(
    serve, authority, admin, settings, tls, without, password
):
    server = serve(
        password=password, auth_exclude_mechanism=without, **{tls: authority.server_context()}
    )
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "roster", f"{password}!"
    assert "The mail server answered: 535" in try_it(admin)
    settings.EMAIL_HOST_PASSWORD = password
    assert "took the test for me@example.org" in try_it(admin)
    assert len(server.received) == 1


@pytest.mark.parametrize("tls", ["tls_context", "ssl_context"])
def test_an_unknown_authority_is_named_as_the_cause(serve, admin, tmp_path, tls):
    server = serve(**{tls: Authority(tmp_path).server_context()})
    assert "set SSL_CERT_FILE" in try_it(admin)
    assert server.received == []


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("Rosters, St Mary's <roster@example.org>", "Rosters, St Mary's"),
        ('"Rosters, Ward 7" <roster@example.org>', "Rosters, Ward 7"),
        ("Dienstpläne, Süd <roster@example.org>", "Dienstpläne, Süd"),
        ("roster@example.org", ""),
    ],
)
def test_the_senders_name_arrives_whole(serve, settings, given, name):
    server, settings.DEFAULT_FROM_EMAIL = serve(), environment.sender(given)
    mail.send_test("me@example.org")
    (sender,) = server.received[0]["From"].addresses
    assert (sender.display_name, sender.addr_spec) == (name, "roster@example.org")


def test_a_550_is_tried_once_and_a_450_again_and_admins_see_both(serve, admin):
    server = serve()
    enqueue("550", "450", "ann")
    send_all_that_waits()
    send_all_that_waits()
    assert [address[:3] for address in server.recipients] == ["550", "450", "ann", "450"]
    page = text(admin.get(reverse("outbox")))
    for words in ("Failed", "550 Not this one", "Waiting", "450 Not this one"):
        assert words in page

    admin.post(reverse("retry_mail"))
    mail.send_due()
    assert [address[:3] for address in server.recipients[4:]] == ["550", "450"]
    admin.post(reverse("discard_mail"))
    assert Mail.objects.get().address == "450@example.org"


def test_mail_fails_after_a_day_holds_up_no_later_one_and_goes_after_a_month(serve):
    server = serve()
    enqueue("450", "450")
    Mail.objects.update(attempts=mail.MOST_ATTEMPTS - 1)
    mail.send_due()
    assert (len(server.recipients), Mail.objects.filter(has_failed=True).count()) == (2, 2)
    old = Mail.objects.filter(pk=Mail.objects.first().pk)
    old.update(created_at=timezone.now() - dt.timedelta(31))
    mail.discard_failed()
    assert (old.count(), Mail.objects.count()) == (0, 1)


def test_the_answer_to_a_mail_is_awaited_for_ten_minutes(serve, monkeypatch):
    serve()
    waits, getreply = [], smtp.smtplib.SMTP.getreply

    def noting(connection):
        wait, answer = connection.sock.gettimeout(), getreply(connection)
        waits.append((answer[0], wait))
        return answer

    monkeypatch.setattr(smtp.smtplib.SMTP, "getreply", noting)
    enqueue("ann")
    mail.send_due()
    assert waits[-3:-1] == [(354, 300), (250, 600)]


def test_mail_that_was_taken_without_an_answer_is_not_sent_again(serve, monkeypatch):
    server, settimeout = serve(), socket.socket.settimeout
    monkeypatch.setattr(
        socket.socket,
        "settimeout",
        lambda sock, wait: settimeout(sock, 0.05 if wait == 600 else wait),
    )
    enqueue("slow")
    send_all_that_waits()
    send_all_that_waits()
    assert server.recipients == ["slow@example.org"]
    assert "may have been delivered" in Mail.objects.get(has_failed=True).error


def test_mail_that_is_being_sent_does_not_fall_due_again():
    enqueue("slow", "ann")
    mail.keep_claimed([Mail.objects.first().pk])
    assert mail.due().get().address == "ann@example.org"


@pytest.mark.parametrize(
    ("given", "greeting"),
    [
        ({"PUBLIC_URL": "https://roster.example.org:8443"}, "roster.example.org"),
        (
            {"PUBLIC_URL": "http://10.0.0.7", "DEFAULT_FROM_EMAIL": "R <r@example.net>"},
            "example.net",
        ),
        ({"PUBLIC_URL": "https://roster.example.org", "SMTP_HELO": "mx.example"}, "mx.example"),
    ],
)
def test_the_greeting_is_a_full_host_name(serve, settings, given, greeting):
    server = serve()
    for name, value in given.items():
        setattr(settings, name, value)
    enqueue("ann")
    mail.send_due()
    assert server.greetings == [greeting]


@pytest.mark.parametrize(
    "refusal",
    [
        "550 5.4.5 Daily user sending limit exceeded",
        "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException",
    ],
)
def test_a_quota_holds_mail_up_and_the_health_check_says_so(serve, client, refusal):
    server = serve()
    server.refusal = refusal
    enqueue("ann", "bo")
    Mail.objects.update(attempts=mail.MOST_ATTEMPTS)
    mail.send_due()
    assert Mail.objects.filter(has_failed=False).count() == 2
    assert client.get(reverse("healthz")).json()["mail"] is False
    server.refusal = ""
    enqueue("550")
    send_all_that_waits()
    assert (len(server.received), client.get(reverse("healthz")).json()["mail"]) == (2, True)


def test_a_slow_server_gets_three_connections(monkeypatch):
    started = []
    monkeypatch.setattr(senders, "SLOW_SECONDS", 0)
    monkeypatch.setattr(senders._Sender, "start", lambda sender: started.append(sender))
    monkeypatch.setattr(senders._Sender, "is_alive", lambda sender: True)
    enqueue(*"abcdef")
    pool = senders.Senders()
    for _beat in range(6):
        pool.tend()
    assert len(started) == 3


def test_a_reply_is_in_the_text_and_not_in_the_subject(ward, head, nurse, settings):
    settings.EMAIL_HOST, day = "mail.example.org", ward.first_start
    User.objects.update(email="someone@example.org")
    leave = nurse.post_held.leave.create(
        kind=ward.leave_kinds.first(), first=day, last=day, status="waiting"
    )
    answer = {"answer": "declined", "reply": "See occupational health"}
    head.post(reverse("decide", args=[ward.pk, "leave", leave.pk]), answer)
    (sent,) = Mail.objects.all()
    assert ("occupational" in sent.subject, "occupational" in sent.text) == (False, True)
