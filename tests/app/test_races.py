"""Writes that meet. Each test has a twin without the lock, which sees the damage."""

import pytest

from roster_app.models import Person, User, Ward
from roster_app.models.live import Offer, Swap
from roster_app.services.drafts import editing
from roster_app.services.open_shifts import offers
from roster_app.services.problems.live_roster import LiveRoster
from roster_app.services.publishing import versions
from roster_app.services.swaps import swaps
from roster_app.services.swaps.exchanges import Exchanges
from tests.app.conftest import give_account, pool_member
from tests.app.live_scenes import draft_rows, live_rows, needs, running_ward
from tests.app.racing import Race
from tests.app.scenes import day, post_of, roster_of, write

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(params=[True, False], ids=["locked", "twin"])
def race(request, tmp_path, monkeypatch):
    return Race(tmp_path, monkeypatch, with_lock=request.param)


def offered(ward):
    needs(ward, "E", 2)
    roster = roster_of(ward)
    offers.offer_shift(roster, None, LiveRoster(roster).open_shifts[0], to_bank=True)
    return Offer.objects.get(roster=roster)


def user_for(post):
    give_account(post, user := User.objects.create(username=post.name))
    return user


def asked(ward):
    """Ann gives Bo the early of the third day, as soon as Bo accepts."""
    Ward.objects.update(swaps_need_approval=False)
    bo, ann = user_for(post_of(ward, "Bo")), post_of(ward)
    key = Exchanges(ann, day(ward, 2)).with_anyone()[0].key
    swap = swaps.ask(ann, day(ward, 2), key)
    return lambda: swaps.answer(Swap.objects.get(pk=swap.pk), bo, accept=True).state


def test_two_claims_of_one_shift(race):
    ward = running_ward(Ann="", Bo="")
    offer, (ann, bo) = offered(ward), map(user_for, ward.nurses.all())
    first, second, rows = race.run(
        lambda: offers.claim(offer, ann), lambda: offers.claim(offer, bo), lambda: live_rows(ward)
    )
    if race.with_lock:
        assert (first, rows) == (True, {"Ann": "..E", "Bo": ""})
        assert "no longer open" in str(second)
    else:
        assert (first, second, rows) == (True, True, {"Ann": "..E", "Bo": "..E"})


def test_one_person_claiming_on_two_wards(race):
    """Someone new to the bank, whose wards therefore share no lock."""
    wards = running_ward(Ann=""), running_ward("Hazel", Bo="")
    here, there = map(offered, wards)
    kit = User.objects.create(username="kit")
    Person.objects.filter(pk=pool_member("Kit").pk).update(user=kit)
    first, second, rows = race.run(
        lambda: offers.claim(here, kit),
        lambda: offers.claim(there, kit),
        lambda: [live_rows(ward).get("Kit") for ward in wards],
    )
    if race.with_lock:
        assert (first, rows) == (True, ["..E", None])
        assert "while working elsewhere" in str(second)
    else:
        assert rows == ["..E", "..E"]


def test_a_swap_against_an_edit(race):
    ward = running_ward(Ann="..E", Bo="")
    accept, roster = asked(ward), roster_of(ward)
    edit = editing.Edit(nurse=post_of(ward, "Bo").pk, day=2, duty="L", was="")
    _notice, state, (published, drafted) = race.run(
        lambda: editing.edit(roster, None, [edit]),
        accept,
        lambda: (live_rows(ward), draft_rows(ward)),
    )
    if race.with_lock:
        assert (state, published["Ann"], drafted) == ("agreed", "..E", {"Ann": "..E", "Bo": "..L"})
    else:
        # The draft has lost the early, and nobody was told.
        assert (state, published["Bo"], drafted) == ("done", "..E", {"Bo": "..L"})


def test_a_swap_against_a_publish(race):
    ward = running_ward(Ann="..E", Bo="")
    accept, roster = asked(ward), write(ward, 0, Bo=".N")
    _version, state, rows = race.run(
        lambda: versions.publish(roster, None, roster.revision).number,
        accept,
        lambda: live_rows(ward),
    )
    # With the new version's night before it, Bo cannot take the early.
    assert rows == {"Ann": "..E", "Bo": ".N"}
    assert state == ("lapsed" if race.with_lock else "done")
