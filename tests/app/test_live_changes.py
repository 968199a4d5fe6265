"""A sick call on a published roster: the new version, the draft, and who learns why."""

import datetime as dt
import re

import pytest
from django.urls import reverse

from roster_app.models import Leave, Mail, Role
from roster_app.models.live import Cause
from roster_app.services.drafts import editing, jobs
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.publishing import calendars
from roster_app.services.publishing.amendments import amend
from solver.problem import Duty
from tests.app.conftest import api, pool_member, signed_in, text
from tests.app.live_scenes import (
    account,
    call_in_sick,
    draft_rows,
    live_rows,
    needs,
    offer,
    running_ward,
    told,
    vacancies,
)
from tests.app.scenes import day, hours_of, lend, post_of, publish, roster_of, write


@pytest.fixture
def ward():
    return running_ward(Ann="EEE", Bo="L.L", Cy="")


def test_a_sick_call_is_a_version_at_once_and_leaves_nothing_to_publish(ward, head):
    ann, client = account(ward, "Ann"), api(ward)
    feed = calendars.link_of(post_of(ward)).get_absolute_url()
    for _click in range(2):
        call_in_sick(head, ward, "Ann", 1)
    roster = roster_of(ward)
    assert (roster.published.number, roster.is_draft, roster.history_warning) == (2, False, "")
    assert (live_rows(ward)["Ann"], draft_rows(ward)["Ann"]) == ("E.E", "E.E")
    assert hours_of(Leave.objects.get()) == 8
    assert len(client.get(f"/api/v1/rosters/{roster.pk}/").json()["assignments"]) == 4
    assert len(client.get("/api/v1/changes/").json()["results"]) == 2
    assert text(ann.get(feed)).count("BEGIN:VEVENT") == 2
    assert "off, instead of Early" in told(ann)[-1]
    assert "Sick call</span> Ann" in text(head.get(reverse("versions", args=[roster.pk])))


def test_an_unfinished_draft_stays_unpublished_and_takes_the_change_up(ward, head):
    roster, ann = roster_of(ward), post_of(ward).pk
    editing.edit(roster, head.user, [editing.Edit(nurse=ann, day=1, duty="L", locked=True)])
    write(ward, 0, Cy="NN")
    job = jobs.request_job(roster, head.user, jobs.Options())
    call_in_sick(head, ward, "Ann", 1)
    assert live_rows(ward) == {"Ann": "E.E", "Bo": "L.L", "Cy": ""}
    assert draft_rows(ward) == {"Ann": "E.E", "Bo": "L.L", "Cy": "NN"}
    roster = roster_of(ward)
    assert roster.is_draft
    assert "replaced what the draft had for Ann" in roster.history_warning
    assert roster.cells.get(nurse=ann, date=day(ward, 1)).revision > job.revision
    assert "having changed since" in editing.undo(roster, head.user)
    assert draft_rows(ward)["Ann"] == "E.E"


def test_new_times_and_names_wait_for_the_head_nurse_to_publish(ward, head):
    before = roster_of(ward).published.snapshot
    with audited_change(ward, None):
        ward.shifts.filter(key="E").update(end=dt.time(12), name="Short")
    call_in_sick(head, ward, "Ann", 1)
    assert roster_of(ward).published.snapshot["shifts"] == before["shifts"]
    assert roster_of(ward).is_draft


def test_an_absence_runs_on_into_the_next_roster_and_flags_nothing(ward, head):
    publish(ward, 0, Ann="." * 12 + "EE")
    publish(ward, 1, Ann="EEE")
    call_in_sick(head, ward, "Ann", 13, 14)
    call_in_sick(head, ward, "Ann", 16)
    assert (live_rows(ward)["Ann"], live_rows(ward, 1)["Ann"]) == ("." * 12 + "E", ".E")
    assert roster_of(ward, 1).history_warning == ""


@pytest.mark.parametrize(
    ("row", "number", "is_flagged"), [("..E", 12, True), (".E.", 13, True), ("..E", 10, False)]
)
def test_the_next_roster_is_flagged_only_if_a_change_breaks_a_must_there(row, number, is_flagged):
    most = {"rule": "consecutive_days", "most": 3, "hard": True}
    ward = running_ward("Hazel", [most], Ann="." * 11 + row, Bo="E")
    write(ward, 1, Ann="EE", Bo="EE")
    amend(roster_of(ward), {(post_of(ward).pk, number): Duty.parse("E")}, Cause.SWAP, None)
    warning = roster_of(ward, 1).history_warning
    assert warning.endswith("Rescored, it breaks 1 rule.") if is_flagged else warning == ""


def test_part_of_a_day_takes_only_a_shift_that_it_covers(ward, head):
    call_in_sick(head, ward, "Ann", 0, start="12:00", end="16:00")
    assert "is away for part of" in roster_of(ward).history_warning
    call_in_sick(head, ward, "Ann", 1, start="05:00", end="16:00")
    assert live_rows(ward)["Ann"] == "E.E"


def test_a_guest_whom_only_the_draft_has_dropped_or_added_stays_as_published(ward, head):
    needs(ward, "N", 4)
    lend(head, roster_of(ward), pool_member("Kit"), [4])
    write(ward, 0, Kit=".....")
    assert vacancies(head, ward)["4/N/None/None"].is_published is False
    lend(head, roster_of(ward), pool_member("Lou"), [4])
    call_in_sick(head, ward, "Ann", 1)
    assert live_rows(ward) == {"Ann": "E.E", "Bo": "L.L", "Cy": "", "Kit": "....N"}
    assert draft_rows(ward) == {"Ann": "E.E", "Bo": "L.L", "Lou": "....N"}


def test_the_cause_reaches_nobody_but_the_wards_own_head_nurses(ward, head, settings):
    settings.EMAIL_HOST = "127.0.0.1"
    hazel = running_ward("Hazel", Di="")
    borrower, bo = signed_in("borrower", hazel, Role.HEAD_NURSE), account(ward, "Bo")
    for client in (borrower, bo):
        client.user.email = f"{client.user.username}@example.org"
        client.user.save()
    head.user.first_name = "Matron"
    head.user.save()
    needs(ward, "E", 1)
    needs(hazel, "E", 3)
    lend(borrower, roster_of(hazel), post_of(ward).person, [3])
    call_in_sick(head, ward, "Ann", 1, 3, note="Migraine")
    assert live_rows(hazel) == {"Di": "", "Ann": ""}
    assert roster_of(hazel).published.amendment.cause == "absence"
    assert told(borrower)[-1].startswith("Ann is off the roster of Hazel")
    offer(head, ward)

    roster, other, client = roster_of(ward), roster_of(hazel), api(ward, hazel)
    for_colleagues = [
        *(bo.get(reverse(name, args=[roster.pk])) for name in ("published", "print")),
        *(bo.get(reverse(name)) for name in ("my_shifts", "my_open_shifts", "notices")),
        bo.get(calendars.link_of(post_of(ward, "Bo")).get_absolute_url()),
        *(client.get(f"/api/v1/{path}/") for path in ("changes", f"rosters/{roster.pk}")),
    ]
    assert not any("Matron" in text(response) for response in for_colleagues)
    for_the_borrower = [
        borrower.get(reverse("versions", args=[other.pk])),
        borrower.get(reverse("open_shifts", args=[other.pk])),
        borrower.get(reverse("ward_log", args=[hazel.pk])),
    ]
    assert {response.status_code for response in (*for_colleagues, *for_the_borrower)} == {200}
    said = [
        *map(text, (*for_colleagues, *for_the_borrower)),
        *Mail.objects.values_list("text", flat=True),
        *told(borrower),
        str(roster.published.snapshot),
    ]
    # Every booking offers this reason. It would give the cause away only by being selected.
    said = [re.sub('<option value="sickness" ?>Sickness<', "", words) for words in said]
    assert [words for words in said if "sick" in words.lower() or "Migraine" in words] == []


def test_a_head_nurses_swap_is_published_unless_the_draft_has_other_plans(ward, head):
    def swap(number):
        ann, bo, roster = post_of(ward).pk, post_of(ward, "Bo").pk, roster_of(ward)
        url = f"{reverse('swap', args=[roster.pk])}?one={ann}&other={bo}&days={number}"
        return text(head.post(url, {"revision": roster.revision}, follow=True))

    assert "published as a new version" in swap(2)
    write(ward, 0, Bo="N")
    assert "Publish to tell the ward" in swap(0)
    assert (live_rows(ward)["Ann"], draft_rows(ward)["Ann"]) == ("EEL", "NEL")
