"""Web Push against a push service of our own, and how each person chooses to be told."""

import datetime as dt

import pytest
from django.urls import reverse
from django.utils import timezone

from roster_app.models import Device, Mail, NoticeKind, Push, User
from roster_app.services.platform import notices, push
from tests.app.conftest import text
from tests.app.live_scenes import account, call_in_sick, needs, offer, press, running_ward
from tests.support import clock
from tests.support.certificates import Authority
from tests.support.push_service import PushService

PREFERENCES = "notice_preferences"


@pytest.fixture
def service(tmp_path, settings, monkeypatch):
    authority = Authority(tmp_path)
    monkeypatch.setenv("SSL_CERT_FILE", authority.file)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with PushService(authority.server_context()) as running:
        settings.PUSH_HOSTS = [running.host]
        yield running


@pytest.fixture
def ward():
    return running_ward(Ann="..E", Bo="....L")


@pytest.fixture
def ann(ward):
    return account(ward, "Ann")


def subscribe(service, client):
    phone = service.new_phone(client.get(reverse(PREFERENCES)).context["key"])
    assert "now gets push messages" in press(client, PREFERENCES, **phone.subscription)
    return phone


@pytest.fixture
def phone(service, admin, ann):
    press(admin, "push_switch", push="on")
    return subscribe(service, ann)


def tell(client, words="Hello, Zoë.", kind=NoticeKind.SWAPS, **more):
    notices.notify([User.objects.get(pk=client.user.pk)], kind, words, "/me/", **more)
    push.send_due()


def later(time):
    clock.set_to(timezone.now() + time)
    push.send_due()


def test_it_is_off_until_an_admin_turns_it_on(service, ann):
    assert "How notices reach me" not in text(ann.get(reverse("notices")))
    assert "not switched on" in press(ann, PREFERENCES, **service.new_phone("").subscription)
    assert not Device.objects.exists()


def test_a_message_is_signed_and_encrypted_and_arrives_once(phone, ann):
    tell(ann)
    later(dt.timedelta(hours=1))
    assert phone.messages == [{"text": "Hello, Zoë.", "path": "/me/"}]


def test_switching_off_stops_it_and_subscriptions_outlast_that(phone, admin, ann):
    press(admin, "push_switch", push="off")
    tell(ann, "One.")
    press(admin, "push_switch", push="on")
    tell(ann, "Two.")
    assert [message["text"] for message in phone.messages] == ["Two."]


def test_no_message_holds_the_reason_for_an_absence(service, phone, ward, head, ann):
    phones = [phone, subscribe(service, account(ward, "Bo")), subscribe(service, head)]
    needs(ward, "E", 2)
    call_in_sick(head, ward, "Ann", 2, note="Migraine")
    offer(head, ward)
    tell(ann, "Your leave was refused.", NoticeKind.ANSWERS, reply="Sorry about the migraine")
    sent = str([own.messages for own in phones]).lower()
    assert phones[1].messages
    assert "migraine" not in sent
    assert "sick" not in sent


@pytest.mark.parametrize(
    "endpoint",
    [
        "http://{host}/0",
        "https://{host}.example.invalid/0",
        "https://{host}@example.invalid/0",
        "https://example.invalid/{host}",
        "https://example.invalid\\@{host}/0",
    ],
)
def test_only_a_known_service_can_be_subscribed_to(service, phone, ann, endpoint):
    given = phone.subscription | {"endpoint": endpoint.format(host=service.host)}
    assert "not one that your hospital allows" in press(ann, PREFERENCES, **given)
    assert Device.objects.count() == 1


def test_keys_that_are_none_are_refused(phone, ann):
    given = phone.subscription | {"p256dh": "A" * 87}
    assert "could not be read" in press(ann, PREFERENCES, **given)


def test_nothing_goes_to_a_service_that_has_left_the_list(service, phone, ann, settings):
    settings.PUSH_HOSTS = []
    tell(ann)
    assert (service.paths, Device.objects.count()) == ([], 0)


def test_a_redirect_is_not_followed(service, phone, ann):
    phone.status = 307
    tell(ann)
    assert service.paths == ["/0"]


@pytest.mark.parametrize("status", [404, 410])
def test_a_dead_subscription_is_dropped(phone, ann, status):
    phone.status = status
    tell(ann)
    assert (Device.objects.count(), Push.objects.count()) == (0, 0)


def test_a_busy_service_is_tried_again(phone, ann):
    phone.status = 503
    tell(ann)
    phone.status = 201
    later(2 * push.RETRY_AFTER)
    assert len(phone.messages) == 1


def test_a_phone_that_changes_hands_gets_only_its_new_owners_messages(phone, ward, ann):
    bo = account(ward, "Bo")
    press(bo, PREFERENCES, **phone.subscription)
    tell(ann, "For Ann.")
    tell(bo, "For Bo.")
    assert [message["text"] for message in phone.messages] == ["For Bo."]


class TestPreferences:
    @pytest.fixture(autouse=True)
    def _mail(self, settings, ann):
        settings.EMAIL_HOST = "127.0.0.1"
        User.objects.filter(pk=ann.user.pk).update(email="ann@example.invalid")

    def test_each_kind_goes_by_push_by_mail_or_by_neither(self, phone, ann):
        press(ann, PREFERENCES, swaps="push", shifts="mail")
        for kind in (NoticeKind.SWAPS, NoticeKind.SHIFTS, NoticeKind.OPEN_SHIFTS):
            tell(ann, kind.value, kind)
        assert [message["text"] for message in phone.messages] == ["swaps"]
        assert [mail.subject for mail in Mail.objects.all()] == ["shifts"]
        assert ann.user.notices.count() == 3

    @pytest.mark.parametrize(("hour", "waits"), [(21, 0), (23, 8), (3, 4), (7, 0)])
    def test_quiet_hours_hold_both_back(self, phone, ward, ann, hour, waits):
        press(ann, PREFERENCES, swaps=["push", "mail"], start="22:00", end="07:00")
        now = dt.datetime.combine(ward.today + dt.timedelta(1), dt.time(hour), ward.zone)
        clock.set_to(now)
        tell(ann)
        assert len(phone.messages) == (not waits)
        assert round((Mail.objects.get().due_at - now) / dt.timedelta(hours=1)) == waits
        later(dt.timedelta(hours=waits))
        assert len(phone.messages) == 1
