"""Open shifts of a published roster: giving, offering and claiming them, and loans."""

import pytest
from django.urls import reverse

from roster_app.models import Nurse, Person, Role, Ward
from roster_app.models.live import Offer
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.live_roster import LiveRoster
from solver.i18n import format_date_range
from tests.app.conftest import pool_member, signed_in, text
from tests.app.live_scenes import (
    account,
    call_in_sick,
    draft_rows,
    live_rows,
    needs,
    offer,
    openings,
    press,
    running_ward,
    set_clock,
    told,
    vacancies,
)
from tests.app.scenes import FULL_TIME, balance, day, post_of, publish, roster_of

EARLY = "2/E/None/None"
NO_OVERTIME = {"rule": "target_hours", "hours": 40, "for_days": 7, "most_overtime": 4, "weight": 1}


@pytest.fixture
def ward():
    """Nobody works the early on the third day. Cy comes off a night."""
    ward = running_ward(Ann="", Bo="", Cy=".N")
    needs(ward, "E", 2)
    return ward


def bank_account(name="Kit", **more):
    client = signed_in(name.lower())
    Person.objects.filter(pk=pool_member(name, **more).pk).update(user=client.user)
    return client


def test_it_is_offered_to_those_who_may_take_it_and_goes_to_the_first(ward, head):
    ann, bo, cy = (account(ward, name) for name in ("Ann", "Bo", "Cy"))
    offered = offer(head, ward)
    assert [openings(client) for client in (ann, bo, cy)] == [[offered], [offered], []]
    assert [len(told(client)) for client in (ann, bo, cy)] == [1, 1, 0]
    assert "rest" in press(cy, "my_open_shifts", claim=offered.pk)
    assert "The shift is yours" in press(ann, "my_open_shifts", claim=offered.pk, cell="E")
    assert "no longer open" in press(bo, "my_open_shifts", claim=offered.pk)
    assert (live_rows(ward)["Ann"], live_rows(ward)["Bo"]) == ("..E", "")
    assert (draft_rows(ward)["Ann"], roster_of(ward).is_draft) == ("..E", False)
    assert "Ann has taken the open shift" in told(head)[-1]
    call_in_sick(head, ward, "Ann", 2)
    assert openings(bo) == []


def test_an_offer_stays_until_nobody_is_missing(ward, head):
    ward.demand.update(minimum=2)
    ann, bo, offered = account(ward, "Ann"), account(ward, "Bo"), offer(head, ward)
    press(ann, "my_open_shifts", claim=offered.pk)
    assert "already" in press(ann, "my_open_shifts", claim=offered.pk)
    press(bo, "my_open_shifts", claim=offered.pk)
    assert (live_rows(ward)["Bo"], Offer.objects.open().count()) == ("..E", 0)


def test_the_head_nurse_chooses_among_those_who_ask_and_the_rest_are_told(ward, head):
    bo, kit = account(ward, "Bo"), bank_account()
    offered = offer(head, ward, goes_to="chosen", to_bank="on")
    for client in (kit, bo, bo):
        press(client, "my_open_shifts", claim=offered.pk)
    assert (roster_of(ward).published.number, len(told(head))) == (1, 2)
    assert "Choose who gets" in text(head.get(reverse("today")))
    ranked = [(r.name, r.has_claimed) for r in vacancies(head, ward)[EARLY].can]
    assert ranked == [("Bo", True), ("Kit", True), ("Ann", False)]
    press(head, "take_shift", roster_of(ward).pk, shift=EARLY, book=kit.user.person.pk)
    assert live_rows(ward)["Kit"] == "..E"
    assert "no longer open" in told(bo)[-1]
    assert ["no longer open" in words for words in told(kit)] == [False, False]


def test_giving_it_is_published_at_once_but_not_from_a_stale_page(ward, head):
    roster, (ann, bo) = roster_of(ward), vacancies(head, ward)[EARLY].can
    sent = {"revision": roster.revision, "day": 2}
    assert "it is published" in press(head, "take_shift", roster.pk, choice=ann.choice, **sent)
    assert "has changed since" in press(head, "take_shift", roster.pk, choice=bo.choice, **sent)
    assert live_rows(ward) == {"Ann": "..E", "Bo": "", "Cy": ".N"}


def test_other_wards_and_the_bank_see_it_only_if_it_is_offered_to_them(ward, head):
    hazel = running_ward("Hazel", Di="", Ed="..L")
    di, ed, kit = account(hazel, "Di"), account(hazel, "Ed"), bank_account()
    narrow = offer(head, ward)
    assert openings(di) == openings(kit) == []
    assert "no longer open" in press(di, "my_open_shifts", claim=narrow.pk)
    press(head, "offer_shift", roster_of(ward).pk, withdraw=narrow.pk)
    wide = offer(head, ward, to_other_wards="on", to_bank="on")
    assert [openings(client) for client in (di, ed, kit)] == [[wide], [], [wide]]
    assert not Nurse.objects.filter(is_guest=True).exists()
    press(di, "my_open_shifts", claim=wide.pk)
    assert (live_rows(ward)["Di"], draft_rows(ward)["Di"]) == ("..E", "..E")


def test_a_skill_that_is_asked_for_is_needed(ward, head):
    skill = ward.skills.create(name="Ventilator")
    ward.demand.update(skill=skill)
    ann, kit = account(ward, "Ann"), bank_account(skills=[skill])
    offered = offer(head, ward, to_bank="on")
    assert (openings(ann), openings(kit)) == ([], [offered])


@pytest.mark.parametrize("at_home", [True, False])
def test_the_limit_on_overtime_is_checked_again_at_the_claim(admin, at_home):
    home = running_ward("Hazel", [NO_OVERTIME], Di=FULL_TIME.replace("E", ".", 1))
    ward = home if at_home else running_ward("Alder", Ed="")
    needs(ward, "E", 5)
    di, offered = account(home, "Di"), offer(admin, ward, to_other_wards="on")
    assert openings(di) == [offered]
    publish(home, 0, Di=FULL_TIME)
    assert "hours of overtime" in press(di, "my_open_shifts", claim=offered.pk)


def test_on_a_ward_with_split_duties_it_is_worked_besides_the_own_shift(ward, head):
    Ward.objects.update(shifts_per_day=2)
    publish(ward, 0, Ann="..N")
    press(account(ward, "Ann"), "my_open_shifts", claim=offer(head, ward).pk)
    assert live_rows(ward)["Ann"] == "..E+N"


def test_last_nights_shift_can_be_covered_until_it_ends(ward, monkeypatch):
    needs(ward, "N", 1)
    set_clock(monkeypatch, ward, 2, 1)
    head, ann = signed_in("head", ward, Role.HEAD_NURSE), account(ward, "Ann")
    call_in_sick(head, ward, "Cy", 1)
    offered = offer(head, ward)
    assert (offered.need[0], openings(ann)) == ("N", [offered])
    set_clock(monkeypatch, ward, 2, 6)
    assert (list(vacancies(head, ward)), openings(ann)) == ([EARLY], [])


class TestLoans:
    @pytest.fixture
    def hazel(self):
        hazel = running_ward("Hazel", [NO_OVERTIME], Di=FULL_TIME, Ed="..E")
        needs(hazel, "E", 2)
        return hazel

    def lend(self, client, ward, post):
        return press(client, "take_shift", roster_of(ward).pk, shift=EARLY, lend=post.person_id)

    def test_both_rosters_change_and_the_hours_stay(self, ward, hazel, admin):
        lent = [r.name for r in vacancies(admin, ward)[EARLY].can if r.is_loan]
        assert lent == ["Di", "Ed"]
        self.lend(admin, ward, post_of(hazel, "Di"))
        assert (live_rows(ward)["Di"], live_rows(hazel)["Di"][:5]) == ("..E", "EE.EE")
        assert (balance(hazel, "Di"), roster_of(hazel).history_warning) == (0, "")

    def test_it_needs_someone_to_spare_and_the_say_on_both_wards(self, ward, hazel, head, admin):
        assert not any(r.is_loan for r in vacancies(head, ward)[EARLY].can)
        assert "both wards" in self.lend(head, ward, post_of(hazel, "Di"))
        call_in_sick(admin, hazel, "Ed", 2)
        assert "it needs 1" in self.lend(admin, ward, post_of(hazel, "Di"))
        assert roster_of(ward).published.number == 1


def test_a_stretch_that_began_before_today_is_named_by_its_own_days(monkeypatch):
    ward = running_ward(
        "Elm", [{"rule": "consecutive_days", "most": 4, "hard": True}], Ann="..EEEE"
    )
    set_clock(monkeypatch, ward, 6, 1)
    live = LiveRoster(roster_of(ward))
    (objection,) = Eligibility(live).objections({(0, 6): live.model.duties.numbers["E"]})
    assert format_date_range(day(ward, 2), day(ward, 6)) in objection.sentence
