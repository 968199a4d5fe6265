"""Whose business it is, once someone has moved, is borrowed, or is the head nurse."""

import pytest
from django.db import transaction
from django.test import Client
from django.urls import reverse

from roster_app.models import Adjustment, Leave, Role, Safeguards, Status, User, Version
from roster_app.services.personal_data import erasure
from roster_app.services.publishing import calendars
from tests.app.conftest import give_account, signed_in, terms_of, text
from tests.app.live_scenes import live_rows, told
from tests.app.previews import Preview
from tests.app.privacy_scenes import LOAN, MOVE, TODAY, absence, attempt, two_wards, ward_pages
from tests.app.scenes import add_leave, change, day, post_of, roster_of, submit


@pytest.fixture
def scene():
    return two_wards()


def leave_url(ward):
    return reverse("section_new", args=[ward.pk, "leave"])


def edit_url(ward, leave):
    return reverse("section_edit", args=[ward.pk, "leave", leave.pk])


def sick_url(ward, number=1):
    return reverse("sick_call", args=[roster_of(ward, number).pk])


def log_of(ward):
    return " ".join(map(str, ward.log.all()))


def test_a_borrowing_ward_reads_only_away(scene):
    rowan, hazel = scene.rowan, scene.hazel
    submit(scene.old, sick_url(rowan), **absence(rowan, "Gus", "SL", LOAN, LOAN))
    (leave,) = Leave.objects.all()
    assert "Sick leave" in log_of(hazel)
    assert ("Gus: Away" in log_of(rowan), "Sick leave" in log_of(rowan)) == (True, False)
    kind = hazel.leave_kinds.create(code="MT", name="Maternity", yearly_hours=321)
    submit(scene.new, edit_url(hazel, leave), kind=kind.pk, note="Hyperemesis")
    assert "Hyperemesis" in ward_pages(scene.new, hazel, "Gus")
    seen = ward_pages(scene.old, rowan, "Gus")
    assert ("Gus: Away" in seen, "Hyperemesis" in seen, "Maternity" in seen) == (True, False, False)
    for url in (edit_url(rowan, leave), leave_url(rowan)):
        values = absence(rowan, "Gus", "AL", LOAN, LOAN)
        assert "h left" not in text(scene.old.post(url, values, headers={"HX-Request": "true"}))
    assert attempt(scene.old, edit_url(rowan, leave), **values) == 403
    deleted = scene.old.post(reverse("section_delete", args=[rowan.pk, "leave", leave.pk]))
    assert "Maternity" not in text(scene.old.get(deleted.url))
    assert Leave.objects.get().kind == kind


def test_a_borrowing_ward_can_take_back_its_own_mistaken_sick_call(scene):
    submit(scene.old, sick_url(scene.rowan), **absence(scene.rowan, "Gus", "SL", LOAN, LOAN))
    url = reverse("section_delete", args=[scene.rowan.pk, "leave", Leave.objects.get().pk])
    scene.old.post(url)
    assert (Leave.objects.count(), live_rows(scene.rowan, 1)["Gus"]) == (0, ".....E")


@pytest.mark.parametrize(
    ("code", "first", "last"), [("AL", LOAN, LOAN), ("SL", LOAN, LOAN + 60), ("SL", 23, 24)]
)
def test_a_borrowing_ward_records_only_a_short_sickness_around_its_shift(scene, code, first, last):
    attempt(scene.old, sick_url(scene.rowan), **absence(scene.rowan, "Gus", code, first, last))
    assert not Leave.objects.exists()


def test_the_old_ward_learns_nothing_after_the_move(scene):
    rowan, hazel = scene.rowan, scene.hazel
    add_leave(scene.old, rowan, "AL", 1, 1, note="A wedding")
    add_leave(scene.admin, rowan, "SL", 10, MOVE)
    leave = Leave.objects.get(kind__code="SL")
    submit(scene.new, edit_url(hazel, leave), last=day(rowan, 45), note="Depression")
    url = reverse("adjust_hours", args=[hazel.pk, post_of(hazel).pk])
    submit(scene.new, url, hours=-37.25, reason="Disciplinary")
    submit(scene.new, url, hours=1, date=day(rowan, 3), reason="Backdated")
    change(scene.new, post_of(hazel), "nurses", share=61)
    secrets = ("Depression", "Disciplinary", "Backdated", "37.25", "61%", "5 Aug")
    assert all(secret in ward_pages(scene.new, hazel, "Ann") for secret in secrets)
    seen = ward_pages(scene.old, rowan, "Ann") + text(
        scene.old.get(post_of(rowan).get_absolute_url())
    )
    assert ([secret for secret in secrets if secret in seen], "A wedding" in seen) == ([], True)


def state():
    rows = (Leave, Adjustment, Version)
    return [model.objects.count() for model in rows]


CHANGES = {
    "leave": lambda ward, name: (leave_url(ward), absence(ward, name, "AL", 22, 23)),
    "sick call": lambda ward, name: (sick_url(ward), absence(ward, name, "SL", LOAN - 1, LOAN)),
    "adjustment": lambda ward, name: (
        reverse("adjust_hours", args=[ward.pk, post_of(ward, name).pk]),
        {"hours": -40, "reason": "Taken"},
    ),
    "name": lambda ward, name: (
        reverse("section_edit", args=[ward.pk, "nurses", post_of(ward, name).pk]),
        {"name": "Renamed"},
    ),
    "share": lambda ward, name: (
        reverse("section_edit", args=[ward.pk, "nurses", post_of(ward, name).pk]),
        {"share": 50, "since": day(ward, 0)},
    ),
}
ALLOWED = {
    ("old", "Bo"): set(CHANGES),
    ("old", "Ann"): set(),
    ("old", "Gus"): {"sick call"},
    ("lead", "Bo"): {"sick call"},
    ("lead", "Ann"): set(),
    ("lead", "Gus"): {"sick call"},
    ("payroll", "Bo"): set(),
    ("new", "Bo"): set(),
    ("old", "erased"): set(),
    ("admin", "erased"): set(),
}
"""What each visitor may change through Rowan's pages: Bo is its own, Ann has moved, Gus is lent."""


def test_who_may_change_what_of_whom(scene):
    Safeguards.objects.create(pk=1, pay_record_years=0)
    change(scene.admin, post_of(scene.rowan, "Cy"), "nurses", last_day=day(scene.rowan, MOVE))
    cy = post_of(scene.rowan, "Cy")
    erasure.erase(cy.person, scene.admin.user)
    cy.refresh_from_db()
    for (visitor, name), allowed in ALLOWED.items():
        done = set()
        for what, form in CHANGES.items():
            with transaction.atomic():
                before = state(), terms_of(scene.rowan), terms_of(scene.hazel)
                url, values = form(scene.rowan, cy.name if name == "erased" else name)
                attempt(getattr(scene, visitor), url, **values)
                if before != (state(), terms_of(scene.rowan), terms_of(scene.hazel)):
                    done.add(what)
                transaction.set_rollback(True)
        assert done == allowed, (visitor, name)


def test_the_old_ward_can_put_its_own_days_right_but_not_reach_past_the_move(scene):
    rowan = scene.rowan
    page = attempt(scene.old, leave_url(rowan), **absence(rowan, "Ann", "SL", 11, MOVE))
    assert "Ann is with Rowan only until" in page
    add_leave(scene.old, rowan, "SL", 11, 11)
    assert live_rows(rowan)["Ann"] == "EEEEE..EEEE"
    assert "Sick leave" in log_of(scene.hazel)


def test_a_new_ward_changes_terms_from_the_move_at_the_earliest(scene):
    change(scene.new, post_of(scene.hazel), "nurses", share=50, since=day(scene.hazel, 0))
    terms = post_of(scene.hazel).person.terms.values_list("start", "share")
    assert list(terms)[-1] == (day(scene.hazel, MOVE), 0.5)
    assert terms[0][1] == 1


@pytest.mark.parametrize("name", ["Gus", "Ann"])
@pytest.mark.parametrize("who", ["old", "admin"])
def test_a_list_that_names_another_wards_person_leaves_them_out(scene, name, who):
    rowan, client, first = scene.rowan, getattr(scene, who), str(day(scene.rowan, 22))
    before = terms_of(scene.hazel)
    staff = [["Name", "Grade", "FTE"], [name, "Senior", "0.5"], ["Bo", "Senior", "0.5"]]
    leave = [["Name", "From", "To", "Type"], [name, first, first, "AL"], ["Bo", first, first, "AL"]]
    for rows in (staff, leave):
        preview = Preview(client, rowan, rows)
        assert f"Left out for {name}: " in text(preview.response)
        preview.confirm()
    assert terms_of(scene.hazel) == before
    assert [leave.nurse.name for leave in Leave.objects.all()] == ["Bo"]
    assert post_of(rowan, "Bo").person.terms.last().share == 0.5


@pytest.mark.parametrize("name", ["Gus", "Ann"])
def test_a_former_or_borrowing_wards_calendar_address_is_that_wards_only(scene, name):
    def calendar(link):
        return Client().get(link.get_absolute_url())

    there, home = (calendars.link_of(post_of(ward, name)) for ward in (scene.rowan, scene.hazel))
    assert {ward: ward in text(calendar(there)) for ward in ("Rowan", "Hazel")} == {
        "Rowan": True,
        "Hazel": False,
    }
    assert all(ward in text(calendar(home)) for ward in ("Rowan", "Hazel"))
    scene.old.post(reverse("nurse_feed", args=[scene.rowan.pk, there.nurse_id]))
    assert (calendar(there).status_code, calendar(home).status_code) == (404, 200)


def test_a_head_nurses_own_leave_and_hours_are_for_someone_else(scene):
    rowan, head, post = scene.rowan, scene.old, post_of(scene.rowan, "Bo")
    give_account(post, head.user)
    asked = absence(rowan, "Bo", "AL", 40, 41)
    submit(head, reverse("ask", args=["leave"]), **asked)
    assert (told(head), len(told(scene.admin))) == ([], 1)
    decide = reverse("decide", args=[rowan.pk, "leave", Leave.objects.get().pk])
    adjust = reverse("adjust_hours", args=[rowan.pk, post.pk])
    times = reverse("record_time", args=[rowan.pk, post.pk, day(rowan, 0), rowan.shifts.first().pk])
    pages = [
        text(head.post(decide, {"answer": "approved"}, follow=True)),
        attempt(head, adjust, hours=500, reason="Mine"),
        attempt(head, times, end="20:00"),
        attempt(head, leave_url(rowan), **absence(rowan, "Bo", "AL", 50, 51)),
        attempt(head, reverse("section_edit", args=[rowan.pk, "nurses", post.pk]), share=50),
    ]
    assert all("are for another head nurse or an admin" in page for page in pages)
    assert (Leave.objects.get().status, Adjustment.objects.count()) == (Status.WAITING, 0)
    submit(head, sick_url(rowan), **absence(rowan, "Bo", "SL", TODAY, TODAY))

    User.objects.filter(is_superuser=True).update(is_active=False)
    head.post(decide, {"answer": "approved"})
    submit(head, adjust, hours=2, reason="Mine")
    assert Leave.objects.get(kind__code="AL").status == Status.APPROVED
    assert log_of(rowan).count("since nobody else can") == 2


def test_a_second_posts_change_is_in_the_home_wards_log(scene):
    hal = post_of(scene.hazel, "Hal")
    contract = scene.rowan.contracts.first()
    url = reverse("new_post", args=[hal.person_id])
    submit(scene.admin, url, contract=contract.pk, first_day=day(scene.rowan, TODAY), part=20)
    add_leave(scene.old, scene.rowan, "AL", 40, 40, "Hal")
    url = reverse("adjust_hours", args=[scene.rowan.pk, post_of(scene.rowan, "Hal").pk])
    submit(scene.old, url, hours=3, reason="Stayed on")
    assert all(words in log_of(scene.hazel) for words in ("Hal: Annual leave", "Stayed on"))


def test_a_shift_lead_takes_a_call_and_finds_cover_without_reasons_or_hours(scene):
    rowan, lead, roster = scene.rowan, scene.lead, roster_of(scene.rowan, 1)
    change(scene.old, post_of(rowan, "Cy"), "nurses", phone="+44 (0)20 7946 0001")
    add_leave(scene.old, rowan, "AL", LOAN, LOAN, "Bo", note="A funeral")
    assert lead.get(reverse("home")).url == reverse("today")
    assert "Waiting for you" not in text(lead.get(reverse("today")))
    form = lead.get(sick_url(rowan)).context["form"]
    assert ({"note", "hours"} & set(form.fields), len(form.fields["kind"].queryset)) == (set(), 1)
    cover = submit(lead, sick_url(rowan), **absence(rowan, "Gus", "SL", LOAN, LOAN)).url
    answer = lead.get(cover)
    shown, heads = text(answer), text(scene.old.get(cover))
    assert 'href="tel:+442079460001"' in shown
    assert ("8 hours" in heads, "8 hours" in shown, "They are away" in shown) == (True, False, True)
    ((key, vacancy),) = answer.context["vacancies"]
    choice = {"day": vacancy.shift.day, "choice": vacancy.can[0].choice, "shift": key}
    choice["revision"] = roster_of(rowan, 1).revision
    take = reverse("take_shift", args=[roster.pk])
    assert lead.post(take, choice | {"draft": 1}).status_code == 403
    lead.post(take, choice)
    assert live_rows(rowan, 1)["Cy"] == ".....E"
    assert "A funeral" not in ward_pages(lead, rowan, "Bo")
    for name in ("sick_call", "open_shifts"):
        assert lead.get(reverse(name, args=[roster_of(rowan, 2).pk])).status_code == 403


def test_a_former_ward_no_longer_has_the_phone_number(scene):
    ann = signed_in("ann")
    give_account(post_of(scene.hazel), ann.user)
    assert "has digits" in attempt(ann, reverse("account"), phone="call me")
    submit(ann, reverse("account"), phone="020 7946 0002")
    for client, ward, sees in ((scene.new, scene.hazel, True), (scene.old, scene.rowan, False)):
        post = post_of(ward)
        urls = post.get_absolute_url(), reverse("section_edit", args=[ward.pk, "nurses", post.pk])
        assert ["7946" in text(client.get(url)) for url in urls] == [sees, sees]


def test_payroll_reads_hours_and_of_a_sickness_only_its_dates(scene):
    rowan, payroll = scene.rowan, scene.payroll
    rowan.leave_kinds.create(code="MH", name="Stress", treatment="sickness")
    add_leave(scene.old, rowan, "MH", 15, 17, "Bo", note="Burnout")
    add_leave(scene.old, rowan, "AL", 21, 21, "Bo", note="A wedding")
    seen = ward_pages(payroll, rowan, "Bo")
    assert all(words in seen for words in ("Off sick, 6–8 Jul", "Annual leave", "Hours over and"))
    assert not any(words in seen for words in ("Stress", "Burnout", "A wedding", "Record times"))
    assert payroll.get(reverse("today"), follow=True).request["PATH_INFO"] == reverse("payroll")
    url = reverse("export_roster", args=[roster_of(rowan, 1).pk, "hours.csv"])
    assert url in text(payroll.get(reverse("payroll")))
    assert [payroll.get(url + query).status_code for query in ("", "?version=draft")] == [200, 403]
    payroll.user.memberships.create(ward=scene.hazel, role=Role.HEAD_NURSE)
    absences = reverse("report_file", args=["absence"])
    queries = ("", f"?ward={rowan.pk}", f"?ward={scene.hazel.pk}")
    assert [payroll.get(absences + query).status_code for query in queries] == [403, 403, 200]
