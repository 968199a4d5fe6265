"""A person's rest, rules, leave and hours follow them across rosters, posts and wards."""

import pytest
from django.urls import reverse

from roster_app.models import Grade, Leave, Nurse, Person, Role
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.explain import candidates
from tests.app.conftest import (
    api,
    fresh,
    give_account,
    optimised,
    pool_member,
    rows,
    signed_in,
    text,
)
from tests.app.live_scenes import live_rows
from tests.app.scenes import (
    FULL_TIME,
    add_leave,
    balance,
    broken,
    change,
    day,
    lend,
    move,
    post_of,
    publish,
    roster_of,
    submit,
    three_shifts,
    totals,
    write,
)


@pytest.fixture
def ward():
    return three_shifts(weeks_ahead=2)


@pytest.fixture
def hazel():
    return three_shifts("Hazel", ["Hal"], weeks_ahead=2)


def need(ward, key, *days, **more):
    for number in days:
        ward.demand.create(
            shift=ward.shifts.get(key=key), date=day(ward, number), minimum=1, **more
        )


def second_post(admin, ward, other, part=40):
    url = reverse("new_post", args=[post_of(ward).person_id])
    submit(admin, url, contract=other.contracts.get().pk, first_day=day(other, 0), part=part)


def test_the_last_night_is_not_offered_to_someone_whose_published_early_follows(ward):
    need(ward, "N", 13)
    publish(ward, 1, Ann=FULL_TIME)
    scored = ScoredRoster(roster_of(ward))
    offered = [
        c.nurse
        for c in candidates(Eligibility(scored), scored.open_shifts[0])
        if not c.effect.blocks
    ]
    assert offered == [1]
    assert "rest_hours" in broken(write(ward, 0, Ann=".............N"))


class TestAMove:
    def test_rest_is_checked_across_it(self, ward, hazel, admin):
        publish(ward, 0, Ann="......N.......")
        move(admin, post_of(ward), hazel, 7)
        assert "rest_hours" in broken(write(hazel, 0, Ann=".......E......"))
        assert not broken(write(hazel, 0, Ann="........E....."))

    def test_nobody_is_on_both_wards_at_once(self, ward, hazel, admin):
        roster = publish(ward, 0, Ann=FULL_TIME)
        move(admin, post_of(ward), hazel, 7)
        assert rows(roster)[0] == "EEEEE........."
        assert live_rows(ward)["Ann"] == "EEEEE"
        assert broken(write(hazel, 0, Ann="E............."))

    def test_rules_requests_and_hours_follow(self, ward, hazel, admin):
        ann = post_of(ward)
        ward.rules.create(
            nurse=ann, definition={"rule": "shift_count", "shifts": ["N"], "most": 0, "hard": True}
        )
        ann.requests.create(date=day(ward, 16), hard=True)
        ann.requests.create(weekdays=["fri"], hard=True)
        publish(ward, 0, Ann="EEEE.EEEEEE.EE")
        move(admin, ann, hazel, 14)
        assert totals(hazel, 1).target_hours == 72
        for row in ("........NN....", "..E...........", "....E........."):
            assert broken(write(hazel, 1, Ann=row))
        assert not broken(write(hazel, 1, Ann="........EE...."))

    def test_leave_that_is_asked_for_goes_to_the_ward_of_its_day(self, ward, hazel, admin, nurse):
        move(admin, post_of(ward), hazel, 28)
        for first in (21, 35):
            kind = ward.leave_kinds.get(code="AL").pk
            submit(
                nurse,
                reverse("ask", args=["leave"]),
                kind=kind,
                first=day(ward, first),
                last=day(ward, first),
            )
        assert [leave.nurse.ward for leave in Leave.objects.all()] == [ward, hazel]

    def test_a_double_click_makes_one_post(self, ward, hazel, admin):
        for _click in range(2):
            move(admin, post_of(ward), hazel, 7)
        assert hazel.nurses.filter(name="Ann").count() == 1


@pytest.mark.parametrize("what", ["AL", "SL", "last day"])
def test_an_absence_on_published_rosters_opens_their_shifts(ward, head, what):
    need(ward, "E", 11, 14)
    rosters = [publish(ward, number, Ann=FULL_TIME) for number in (0, 1)]
    if what == "last day":
        change(head, post_of(ward), "nurses", last_day=day(ward, 10))
    else:
        add_leave(head, ward, what, 11, 14)
    assert [[s.day for s in ScoredRoster(fresh(r)).open_shifts] for r in rosters] == [[11], [0]]
    flagged = text(head.get(reverse("rosters", args=[ward.pk]))).count("Please check")
    versions = [fresh(roster).published.number for roster in rosters]
    assert (flagged, versions) == (0, [2, 2])


class TestTwoPosts:
    def test_each_has_its_part_of_the_hours(self, ward, hazel, admin):
        second_post(admin, ward, hazel)
        assert (totals(ward, 0).target_hours, totals(hazel, 0).target_hours) == (48, 32)
        publish(ward, 0, Ann="EEE....EEE....")
        publish(hazel, 0, Ann="...EE.....EEE.")
        assert balance(ward) == 8

    def test_stretches_and_days_hold_across_both(self, ward, hazel, admin):
        second_post(admin, ward, hazel)
        publish(ward, 0, Ann="EEEE..........")
        assert "consecutive_days" in broken(write(hazel, 0, Ann="....EEE......."))
        assert broken(write(hazel, 0, Ann="...L.........."))
        assert "works elsewhere" in text(admin.get(roster_of(hazel).get_absolute_url()))

    def test_the_optimiser_keeps_clear_of_the_other_ward(self, ward, hazel, admin):
        second_post(admin, ward, hazel, part=50)
        publish(ward, 0, Ann="NNN......NN...")
        need(hazel, "E", *range(14))
        optimised(roster_of(hazel))
        ann = rows(roster_of(hazel))[0]
        assert not broken(roster_of(hazel))
        assert ann[:4] + ann[9:12] == "......."
        assert "E" in ann

    def test_the_home_contract_governs(self, ward, hazel, admin):
        ward.rules.create(
            contract=ward.contracts.get(),
            definition={"rule": "consecutive_days", "most": 2, "hard": True},
        )
        second_post(admin, ward, hazel)
        assert not broken(write(hazel, 0, Hal="EEE..........."))
        assert broken(write(hazel, 0, Ann="EEE...........")) == {"consecutive_days"}

    def test_publishing_a_clash_needs_a_reason_and_flags_the_other_ward(self, ward, hazel, admin):
        second_post(admin, ward, hazel)
        draft = write(hazel, 0, Ann="E.............")
        publish(ward, 0, Ann="E.............")
        assert "A roster of Rowan has changed" in fresh(draft).history_warning
        url = reverse("publish", args=[draft.pk])
        assert admin.post(url, {"revision": draft.revision}).status_code == 200
        assert not fresh(draft).published

    def test_an_admin_can_part_and_join_them(self, ward, hazel, admin):
        second_post(admin, ward, hazel)
        admin.post(reverse("part_post", args=[post_of(hazel).pk]))
        assert post_of(ward).person != post_of(hazel).person
        assert (totals(ward, 0).target_hours, totals(hazel, 0).target_hours) == (48, 32)
        submit(
            admin,
            reverse("join_people", args=[post_of(ward).person_id]),
            other=post_of(hazel).person_id,
        )
        assert post_of(ward).person == post_of(hazel).person
        assert (totals(ward, 0).target_hours, totals(hazel, 0).target_hours) == (48, 32)


class TestALoan:
    @pytest.fixture
    def borrower(self, hazel):
        need(hazel, "E", 1, 5)
        return signed_in("borrower", hazel, Role.HEAD_NURSE)

    def test_it_counts_for_rest_and_hours_at_home(self, ward, hazel, borrower):
        publish(ward, 0, Ann="N......EEEEE..")
        person = post_of(ward).person
        assert "would break a rule" in text(lend(borrower, roster_of(hazel), person, [1]))
        assert lend(borrower, roster_of(hazel), person, [5]).status_code == 302
        publish(hazel, 0)
        assert balance(ward) == 56 - 80
        assert totals(ward, 0).target_hours == 72
        assert "rest_hours" in broken(write(ward, 0, Ann="N...N..EEEEE.."))

    def test_the_borrowing_ward_is_never_told_why_someone_is_away(
        self, ward, hazel, borrower, head
    ):
        ward.leave_kinds.filter(code="SL").update(name="Migraine", code="MIG")
        lend(borrower, roster_of(hazel), post_of(ward).person, [5])
        roster, guest = publish(hazel, 0), post_of(hazel)
        add_leave(head, ward, "MIG", 3, 3, note="Secret")
        add_leave(head, ward, "MIG", 8, 9, note="Secret")
        write(hazel, 0, Ann="........E.....")
        pages = [
            *(
                reverse(name, args=[roster.pk])
                for name in ("roster", "open_shifts", "publish", "fairness")
            ),
            *(
                reverse(name, args=[hazel.pk])
                for name in ("calendar", "ward_log", "ward_hours", "rosters")
            ),
            *(
                reverse("export_roster", args=[roster.pk, f"{name}.csv"]) + "?version=draft"
                for name in ("roster", "payroll", "hours")
            ),
            reverse("print", args=[roster.pk]) + "?version=draft",
            reverse("section", args=[hazel.pk, "leave"]),
            reverse("nurse_hours", args=[hazel.pk, guest.pk]),
            *(reverse("picker", args=[roster.pk, guest.pk, number]) for number in (3, 8)),
        ]
        for url in pages:
            response = borrower.get(url)
            assert response.status_code == 200
            for word in ("Migraine", "MIG", "Secret", "on leave"):
                assert word not in text(response), url
        assert "away" in text(borrower.get(pages[0]))
        publish(ward, 0)
        assert "Migraine" in text(
            head.get(reverse("nurse_hours", args=[ward.pk, post_of(ward).pk]))
        )

    def test_the_nurse_sees_the_shift_among_their_own(self, ward, hazel, borrower, nurse):
        lend(borrower, roster_of(hazel), post_of(ward).person, [5])
        publish(hazel, 0)
        assert [shift.date for shift in nurse.get(reverse("my_shifts")).context["shifts"]] == [
            day(ward, 5)
        ]


class TestThePool:
    def test_a_known_name_is_offered_and_not_doubled(self, ward, hazel, admin):
        for own in (ward, hazel):
            need(own, "E", 0, 3)
        url = reverse("open_shifts", args=[roster_of(ward).pk])
        submit(admin, url, name="Kit Agency", shifts=list(admin.get(url).context["form"].open)[:1])
        kit = Person.objects.get(in_pool=True)
        publish(ward, 0)

        url = reverse("open_shifts", args=[roster_of(hazel).pk])
        assert '<option value="Kit Agency">' in text(admin.get(url))
        typed = {"name": "kit agency", "shifts": list(admin.get(url).context["form"].open)[1:]}
        assert "This name is known" in text(admin.post(url, typed))
        assert "would break a rule" in text(lend(admin, roster_of(hazel), kit, [0]))
        assert admin.post(url, typed | {"who": kit.pk}).status_code == 302
        assert (Person.objects.filter(name__iexact="Kit Agency").count(), kit.posts.count()) == (
            1,
            2,
        )

    def test_its_people_have_skills(self, ward, head):
        skill = ward.skills.create(name="Ventilator")
        need(ward, "E", 0, skill=skill)
        assert "does not have the skill" in text(
            lend(head, roster_of(ward), pool_member("Kit"), [0])
        )
        submit(head, reverse("new_pool_member", args=[ward.pk]), name="Lou", skills=[skill.pk])
        assert lend(head, roster_of(ward), Person.objects.get(name="Lou"), [0]).status_code == 302
        assert not ScoredRoster(roster_of(ward)).open_shifts

    def test_a_new_nurse_of_a_known_name_is_asked_about(self, ward, hazel, admin):
        url = reverse("section_new", args=[hazel.pk, "nurses"])
        values = {
            "name": "ann",
            "grade": Grade.objects.last().pk,
            "contract": hazel.contracts.get().pk,
            "share": 100,
        }
        assert "Known already: Ann (Rowan)" in text(admin.post(url, values))
        assert admin.post(url, values | {"is_namesake": "on"}).status_code == 302


def test_a_senior_grade_gives_seniority_and_the_skill_from_its_day(ward, admin):
    submit(admin, reverse("new_grade"), name="Charge nurse", is_senior="on")
    charge = Grade.objects.first()
    assert charge.name == "Charge nurse"
    need(ward, "E", 0, 7, skill=ward.skills.get(name="senior"))
    change(admin, post_of(ward, "Bo"), "nurses", grade=charge.pk, since=day(ward, 7))
    roster = write(ward, 0, Bo="E......E......")
    assert [shift.day for shift in ScoredRoster(roster).open_shifts] == [0]
    snapshot = publish(ward, 1, Bo=FULL_TIME).published.snapshot
    assert [(n["name"], n["seniority"], n["skills"]) for n in snapshot["nurses"]] == [
        ("Bo", "senior", ["senior"]),
        ("Ann", "junior", []),
    ]
    admin.post(reverse("delete_grade", args=[charge.pk]))
    assert Grade.objects.filter(pk=charge.pk).exists()


def test_the_api_names_the_person_behind_each_post(ward, hazel, admin):
    second_post(admin, ward, hazel)
    publish(ward, 0, Ann="E.............", Bo="E.............")
    publish(hazel, 0, Ann="..E...........")
    person = post_of(ward).person_id
    found = api(ward, hazel).get(reverse("api-assignments"), {"person": person}).json()["results"]
    assert [(a["person"], a["nurse"]) for a in found] == [
        (person, post.pk) for post in Nurse.objects.filter(person=person)
    ]


def test_a_former_ward_is_not_told_of_later_absences(admin):
    ward, hazel = three_shifts(), three_shifts("Hazel", ["Hal"])
    head = signed_in("head", ward, Role.HEAD_NURSE)
    give_account(post_of(ward), (own := signed_in("ann")).user)
    move(admin, post_of(ward), hazel, 14)
    publish(hazel, 1, Ann=FULL_TIME)
    add_leave(admin, hazel, "SL", 15, 15)
    query = {"day": day(ward, 15)}
    former = text(head.get(reverse("nurse_hours", args=[ward.pk, post_of(ward).pk]), query))
    assert "There are no hours yet" in former
    assert "Sick" not in former
    assert "Sick leave" in text(own.get(reverse("my_hours"), query))
