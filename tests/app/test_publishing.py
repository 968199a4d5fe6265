"""Publishing, comparing and withdrawing versions, and who is told."""

import datetime as dt
import socket

import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import timezone

from roster_app.models import Mail, Roster
from roster_app.services.drafts import periods
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.platform import mail
from roster_app.services.publishing import versions
from tests.app.conftest import (
    api,
    edit,
    fresh,
    make_ward,
    optimised,
    publish_rows,
    published,
    rows,
    text,
)


def publish(client, roster, **values):
    return client.post(
        reverse("publish", args=[roster.pk]), {"revision": fresh(roster).revision} | values
    )


def test_a_broken_rule_needs_a_reason_and_the_form_keeps_what_was_typed(roster, head):
    refused = text(publish(head, roster, note="See the board"))
    assert "Say why it is published all the same" in refused
    assert 'value="See the board"' in refused
    publish(head, roster, reason="Bank nurses fill the gaps")
    assert fresh(roster).published.reason == "Bank nurses fill the gaps"


def test_nobody_publishes_what_they_have_not_seen_nor_the_same_twice(roster, head):
    optimised(roster)
    assert "has changed since you looked" in text(publish(head, roster, revision=0))
    publish(head, roster)
    publish(head, roster)
    assert roster.versions.count() == 1
    assert "Best possible" in text(head.get(roster.get_absolute_url()))


def test_publishing_again_shows_who_is_affected(roster, head):
    published(roster)
    day = rows(roster)[3].index(".")
    edit(head, roster, (3, day, {"duty": "E"}))
    shown = text(head.get(reverse("publish", args=[roster.pk])))
    assert "affects 1 nurse:" in shown
    assert (
        f"N3</strong><br>{roster.dates[day]:%a %-d %b}: Evening 14:00–21:00, instead of off"
        in shown
    )


def test_a_wards_rosters_cannot_overlap_even_past_the_services(ward, roster):
    day = dt.timedelta(1)
    for start, end in [(roster.end, roster.end + day), (roster.start - day, roster.end + day)]:
        with pytest.raises(IntegrityError, match="cannot_overlap"), transaction.atomic():
            ward.rosters.create(start=start, end=end)
    following = ward.rosters.create(start=roster.end + day, end=roster.end + 7 * day)
    with pytest.raises(IntegrityError, match="cannot_overlap"), transaction.atomic():
        Roster.objects.filter(pk=following.pk).update(start=roster.end)
    make_ward("Hazel").rosters.create(start=roster.start, end=roster.end)


def test_any_two_versions_or_the_draft_are_compared_on_the_grid(ward, roster, head):
    publish_rows(roster, "MM", "N")
    publish_rows(roster, "ME", "N")
    publish_rows(roster, "MN", ".")
    edit(head, roster, (2, 0, {"duty": "E"}))
    ward.shifts.filter(key="M").update(name="Renamed")

    def compared(old, new):
        shown = head.get(reverse("compare", args=[roster.pk]), {"old": old, "new": new})
        cells = (s for row in shown.context["grid"].rows for s in row.cells)
        return [(s.was, s.letters) for s in cells if s.was is not None]

    assert compared(1, 3) == [("M", "N"), ("N", "")]
    assert compared(2, 1) == [("E", "M")]
    assert compared(3, "draft") == [("", "E")]
    assert head.get(reverse("compare", args=[roster.pk]), {"old": 9}).status_code == 404


def test_new_times_for_a_shift_make_a_draft_and_leave_worked_days_alone(admin):
    ward = make_ward("Hazel", weeks_ahead=-1)
    roster = periods.create_roster(ward, ward.first_start, None)
    publish_rows(roster, "M" * 14)
    looked_at = admin.get(reverse("publish", args=[roster.pk])).context["form"].initial
    with audited_change(ward, None):
        ward.shifts.filter(key="M").update(start=dt.time(7, 30))
    assert fresh(roster).is_draft
    assert "changed since you looked" in text(publish(admin, roster, reason="x", **looked_at))

    publish(admin, roster, reason="x")
    past = (ward.today - roster.start).days + 1  # Today's shift has begun.
    hours = [
        a["paid_hours"]
        for a in api(ward).get(f"/api/v1/rosters/{roster.pk}/").json()["assignments"]
    ]
    assert hours == [7] * past + [6.5] * (14 - past)
    compared = text(admin.get(reverse("compare", args=[roster.pk]), {"old": 1}))
    assert compared.count("<del>07:00–14:00</del> <ins>07:30–14:00</ins>") == 14 - past
    assert publish_rows(roster, "M").number == 2


def test_a_nurse_sees_neither_drafts_nor_old_versions(roster, nurse):
    publish_rows(roster, "M")
    publish_rows(roster, "E")
    for name in ("published", "print"):
        address = reverse(name, args=[roster.pk])
        statuses = [nurse.get(address, {"version": v}).status_code for v in (1, 2, "draft")]
        assert statuses == [403, 200, 403]


def test_a_withdrawn_roster_is_a_draft_again_and_keeps_its_versions(roster, head, nurse):
    publish_rows(roster, "M")
    address = reverse("withdraw_roster", args=[roster.pk])
    assert "note" in head.post(address, {"number": 1}).context["form"].errors
    assert "no longer the published one" in text(head.post(address, {"number": 2, "note": "x"}))
    head.post(address, {"number": 1, "note": "Wrong ward"})
    assert nurse.get(reverse("published", args=[roster.pk])).status_code == 404
    own = text(nurse.get(reverse("my_shifts")))
    assert all(words in own for words in ("was withdrawn", "Wrong ward", "No shifts of yours"))
    assert "Version 1 withdrawn" in text(head.get(roster.get_absolute_url()))
    assert "Wrong ward" in text(head.get(reverse("versions", args=[roster.pk])))
    assert publish_rows(roster, "M").number == 2
    assert "was published again" in text(nurse.get(reverse("my_shifts")))


def test_a_nurse_sees_what_changed_for_them_and_not_for_others(roster, nurse):
    publish_rows(roster, "MM", "EE")
    publish_rows(roster, "MM", "EN")
    assert nurse.get(reverse("my_shifts")).context["notifications"] == []
    publish_rows(roster, "M.", note="Sorry")
    shown = text(nurse.get(reverse("my_shifts")))
    assert f"{roster.dates[1]:%a %-d %b}: off, instead of Morning 07:00–14:00" in shown
    assert "“Sorry”" in shown


@pytest.fixture
def mailing(settings, ward, head, nurse):
    settings.EMAIL_HOST, settings.PUBLIC_URL = "127.0.0.1", "https://roster.example"
    for client in (head, nurse):
        client.user.email = f"{client.user.username}@example.org"
        client.user.save()


def test_only_those_affected_get_an_email(roster, mailing, head, mailoutbox):
    publish_rows(roster, "MM", "EE")
    publish_rows(roster, "MM", "EN")
    publish_rows(roster, "ME", note="Tom & <Co>")
    versions.withdraw(roster, head.user, 3, "Start again")
    mail.send_due()
    mail.send_due()
    assert [(m.to, m.subject.partition(":")[0]) for m in mailoutbox] == [
        (["nurse@example.org"], subject)
        for subject in ("Your shifts", "Your shifts have changed", "Withdrawn")
    ]
    assert f"{roster.start:%a %-d %b}: Morning 07:00–14:00" in mailoutbox[0].body
    for words in ("Evening 14:00–21:00, instead of Morning", "Tom & <Co>", ".example/me/"):
        assert words in mailoutbox[1].body


def test_mail_that_cannot_be_sent_is_kept_and_blocks_nothing(roster, mailing, settings, mailoutbox):
    working = settings.EMAIL_BACKEND
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        settings.EMAIL_PORT = not_listening.getsockname()[1]
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        assert publish_rows(roster, "M").number == 1
        mail.send_due()
    assert Mail.objects.get().attempts == 1
    settings.EMAIL_BACKEND = working
    publish_rows(roster, "E")
    mail.send_due()
    assert mailoutbox == []
    Mail.objects.update(due_at=timezone.now())
    mail.send_due()
    assert (["changed" in sent.subject for sent in mailoutbox], Mail.objects.count()) == (
        [False, True],
        0,
    )


def test_a_change_to_the_last_days_rescores_the_next_roster_and_tells_its_head_nurse(
    ward, roster, head, mailing
):
    publish_rows(roster, "M")
    following = periods.create_roster(ward, periods.next_period(ward).start, None)
    published(following)
    busy = next(n for n, row in enumerate(rows(following)) if row[0] == "M")
    publish_rows(roster, "E")
    assert fresh(following).history_warning == ""

    publish_rows(roster, *[""] * busy, "." * 13 + "N")
    told = fresh(following).history_warning
    assert "Version 3" in told
    assert "it breaks no rule" not in told
    assert told in text(head.get(following.get_absolute_url()))
    assert "Please check" in text(head.get(reverse("home")))
    assert told in Mail.objects.get(address="head@example.org").text
    head.post(reverse("noted", args=[following.pk]))
    assert (fresh(following).history_warning, following.versions.get().hard) == ("", 0)


def test_a_printed_sheet_says_what_it_is(ward, roster, head):
    ward.holidays.create(date=roster.dates[2], name="Feast <day>")
    publish_rows(roster, "N")
    publish_rows(roster, "M")
    edit(head, roster, (0, 0, {"duty": "E"}))
    own = ward.nurses.all()[0].pk
    for version, stamp in [(1, "Replaced"), (2, None), ("current", "Draft")]:
        for query in ({}, {"nurse": own}):
            shown = text(head.get(reverse("print", args=[roster.pk]), query | {"version": version}))
            assert (f'class="stamp">{stamp}<' in shown) if stamp else ("stamp" not in shown)
            assert "Feast &lt;day&gt;" in shown
