"""Correcting or deleting an absence after it has changed a published roster."""

import pytest

from roster_app.models import Leave
from tests.app.conftest import pool_member
from tests.app.live_scenes import (
    account,
    call_in_sick,
    draft_rows,
    live_rows,
    needs,
    press,
    running_ward,
    told,
    vacancies,
)
from tests.app.scenes import (
    add_leave,
    balance,
    change,
    day,
    hours_of,
    lend,
    publish,
    roster_of,
    three_shifts,
    write,
)


@pytest.fixture
def ward():
    """Its contract states hours, so that there is a balance to keep."""
    ward = three_shifts(nurses=("Ann", "Bo", "Cy"), weeks_ahead=2)
    publish(ward, 0, Ann="EE.E", Bo="L.L")
    assert balance(ward) == 24 - 80
    return ward


def kind(ward, code):
    return ward.leave_kinds.get(code=code).pk


def delete(head, ward, leave):
    return press(head, "section_delete", ward.pk, "leave", leave.pk)


def test_deleting_a_sick_call_gives_the_shifts_back_and_publishes_no_draft(ward, head):
    ann, before = account(ward, "Ann"), balance(ward)
    call_in_sick(head, ward, "Ann", 0, 3)
    write(ward, 0, Cy="NN")
    assert "Ann is back on the published roster" in delete(head, ward, Leave.objects.get())
    assert live_rows(ward) == {"Ann": "EE.E", "Bo": "L.L", "Cy": ""}
    assert draft_rows(ward) == {"Ann": "EE.E", "Bo": "L.L", "Cy": "NN"}
    assert balance(ward) == before
    assert "Early 06:00–14:00, instead of off" in told(ann)[-1]


def test_a_shift_stays_off_if_it_is_covered_illegal_or_replanned(head):
    ward = running_ward("Elm", Ann="E..E.E.E", Bo="")
    head.user.memberships.update(ward=ward)
    needs(ward, "E", 0)
    call_in_sick(head, ward, "Ann", 0)
    lend(head, roster_of(ward), pool_member("Di"), [0])
    assert not vacancies(head, ward)
    assert "not given back" in delete(head, ward, Leave.objects.get())
    call_in_sick(head, ward, "Ann", 3, 7)
    change(head, Leave.objects.get(), "leave", last=day(ward, 5))
    assert live_rows(ward)["Ann"] == ".......E"
    publish(ward, 0, Ann="..N")
    write(ward, 0, Ann="..N..L")
    delete(head, ward, Leave.objects.get())
    assert (live_rows(ward)["Ann"], draft_rows(ward)["Ann"]) == ("..N....E", "..N..L.E")


def test_a_sick_call_that_is_deleted_and_entered_again_keeps_a_covered_shifts_hours(ward, head):
    before = balance(ward)
    needs(ward, "E", 0)
    call_in_sick(head, ward, "Ann", 0)
    lend(head, roster_of(ward), pool_member("Di"), [0])
    assert "not given back" in delete(head, ward, Leave.objects.get())
    assert balance(ward) == before - 8
    call_in_sick(head, ward, "Ann", 0, 1)
    assert (hours_of(Leave.objects.get()), balance(ward)) == (16, before)


def test_a_sick_call_for_the_wrong_nurse_is_moved(ward, head):
    before = balance(ward), balance(ward, "Bo")
    call_in_sick(head, ward, "Ann", 0, 1)
    change(head, Leave.objects.get(), "leave", nurse=ward.nurses.get(name="Bo").pk)
    assert live_rows(ward) == {"Ann": "EE.E", "Bo": "..L", "Cy": ""}
    assert (balance(ward), balance(ward, "Bo")) == before


def test_a_sick_day_that_becomes_part_of_a_day_gives_the_shift_back(ward, head):
    before = balance(ward)
    call_in_sick(head, ward, "Ann", 0)
    change(head, Leave.objects.get(), "leave", start="12:00", end="18:00")
    assert live_rows(ward)["Ann"] == "EE.E"
    assert (hours_of(Leave.objects.get()), balance(ward)) == (2, before)


def test_an_absence_that_becomes_sickness_is_worth_the_shifts_that_it_took(ward, head):
    before = balance(ward)
    add_leave(head, ward, "AL", 0, 2)
    for values, hours in (
        ({"kind": kind(ward, "SL")}, 16),
        ({"last": day(ward, 4)}, 24),
        ({"hours": 5}, 5),
        ({"hours": ""}, 24),
        ({"kind": kind(ward, "AL")}, 40),
        ({"kind": kind(ward, "SL"), "first": day(ward, 1)}, 16),
    ):
        change(head, Leave.objects.get(), "leave", **values)
        assert hours_of(Leave.objects.get()) == hours, values
    assert (live_rows(ward)["Ann"], balance(ward)) == ("E", before)


@pytest.mark.parametrize("is_entered_anew", [False, True])
def test_sickness_in_place_of_leave_from_before_publishing_keeps_its_hours(admin, is_entered_anew):
    ward = three_shifts("Elm", weeks_ahead=2)
    add_leave(admin, ward, "AL", 0, 4)
    publish(ward, 0, Ann=".......EEEEE")
    leave = Leave.objects.get()
    if is_entered_anew:
        call_in_sick(admin, ward, "Ann", 0, 4)
        delete(admin, ward, leave)
    else:
        change(admin, leave, "leave", kind=kind(ward, "SL"))
    assert (hours_of(Leave.objects.get()), balance(ward)) == (40, 0)


def test_a_longer_sick_call_takes_over_from_one_that_is_deleted(ward, head):
    before = balance(ward)
    call_in_sick(head, ward, "Ann", 0, 1)
    call_in_sick(head, ward, "Ann", 0, 3)
    delete(head, ward, Leave.objects.earliest("pk"))
    assert (hours_of(Leave.objects.get()), balance(ward)) == (24, before)
    assert live_rows(ward)["Ann"] == ""
