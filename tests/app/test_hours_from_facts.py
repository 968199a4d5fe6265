"""Hours and leave follow from the facts, in whatever order those were entered."""

import csv
import datetime as dt
import io

import pytest
from django.urls import reverse

from roster_app.models import Leave, LogEntry, PendingUpgrade, Person, Role, Version
from roster_app.services.facts.employment import employment_of
from roster_app.services.leave.entitlement import entitlements
from roster_app.services.staff import joining
from roster_app.services.upgrade.steps import finish_upgrade
from tests.app.conftest import signed_in, text
from tests.app.live_scenes import call_in_sick, needs, press
from tests.app.scenes import (
    FULL_TIME,
    add_leave,
    balance,
    change,
    day,
    hours_of,
    lend,
    move,
    post_of,
    publish,
    roster_of,
    submit,
    three_shifts,
    totals,
)


def long_days(name="Rowan", **more):
    return three_shifts(name, preset="uk-long-days", **more)


def letter(ward, *, night=False):
    return next(s.key for s in ward.shifts.all() if s.is_night == night and s.paid_hours > 11)


def with_entitlement(admin, ward, hours=200):
    kind = ward.leave_kinds.get(code="AL")
    change(admin, kind, "leave-kinds", yearly_hours=hours, year_starts=ward.first_start.month)
    return ward


def left(ward, number=0, name="Ann"):
    (year,) = entitlements(employment_of(post_of(ward, name).person_id), day(ward, number))
    return year.left


def report(client, name, ward, first, last):
    query = {"ward": ward.pk, "first": first, "last": last}
    content = client.get(reverse("report_file", args=[name]), query).content
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def record(client, ward, number, key, **times):
    shift = ward.shifts.get(key=key).pk
    url = reverse("record_time", args=[ward.pk, post_of(ward).pk, day(ward, number), shift])
    submit(client, url, **times)


def test_leave_is_worth_more_once_its_neighbour_is_deleted(admin):
    ward = long_days()
    add_leave(admin, ward, "AL", 0, 2)
    add_leave(admin, ward, "AL", 3, 4)
    assert [hours_of(leave) for leave in Leave.objects.all()] == [34.5, 3]
    press(admin, "section_delete", ward.pk, "leave", Leave.objects.first().pk)
    assert hours_of(Leave.objects.get()) == 23


def test_a_new_holiday_under_leave_changes_no_balance_and_costs_no_leave(admin):
    ward = with_entitlement(admin, three_shifts(preset="german-three-shifts"))
    add_leave(admin, ward, "AL", 0, 6)
    publish(ward, 0, Bo=ward.shifts.first().key)
    before = balance(ward), left(ward)
    submit(
        admin, reverse("section_new", args=[ward.pk, "holidays"]), date=day(ward, 2), name="Feast"
    )
    assert (balance(ward), left(ward)) == (before[0], pytest.approx(before[1] + 7.7))


@pytest.mark.parametrize("is_cut_first", [True, False])
def test_leave_that_turns_into_sickness_keeps_the_balance(admin, is_cut_first):
    ward = three_shifts(preset="german-three-shifts")
    add_leave(admin, ward, "AL", 0, 13)
    publish(ward, 0, Bo=ward.shifts.first().key)
    leave = Leave.objects.get()
    steps = [
        lambda: change(admin, leave, "leave", last=day(ward, 6)),
        lambda: add_leave(admin, ward, "SL", 7, 13),
    ]
    for step in steps if is_cut_first else reversed(steps):
        step()
    assert balance(ward) == 0


@pytest.mark.parametrize(("answer", "hours"), [("give", 176), ("keep", 160)])
def test_the_head_nurse_is_asked_about_sickness_during_leave(admin, answer, hours):
    ward = with_entitlement(admin, three_shifts(weeks_ahead=2))
    add_leave(admin, ward, "AL", 0, 4)
    publish(ward, 0, Ann=".......EEEEE")
    add_leave(admin, ward, "SL", 1, 2)
    question = "Is the leave given back?"
    assert question in text(admin.get(reverse("today")))
    press(admin, "give_back_leave", ward.pk, Leave.objects.latest("pk").pk, answer=answer)
    assert question not in text(admin.get(reverse("today")))
    assert (left(ward), balance(ward)) == (hours, 0)


def test_a_late_finish_does_not_undo_a_mornings_leave(admin):
    ward = long_days()
    publish(ward, 0, Ann=[key := letter(ward)])
    before = balance(ward)
    add_leave(admin, ward, "AL", 0, 0, start="07:30", end="11:30")
    assert balance(ward) == before
    record(admin, ward, 0, key, end="20:30")
    assert balance(ward) == before + 0.5


@pytest.mark.parametrize(("code", "start", "worked"), [("SL", "02:00", 4), ("AL", "04:00", 6)])
def test_a_night_that_is_left_counts_only_until_then(at, code, start, worked):
    ward = three_shifts(weeks_ahead=2)
    needs(ward, "N", 0)
    publish(ward, 0, Ann="N")
    admin, before = at(ward, 0, 23), balance(ward)
    add_leave(admin, ward, code, 1, 1, start=start, end="06:00")
    (row, _bo) = sorted(report(admin, "hours", ward, day(ward, 0), day(ward, 13)), key=str)
    assert (float(row["Worked"]), float(row["Credited"])) == (worked, 8 - worked)
    assert balance(ward) == before
    assert f"1 of 1, but 0 from {start}" in text(admin.get(reverse("today")))


@pytest.mark.parametrize("is_cancelled", [False, True])
def test_a_move_that_is_put_off_leaves_the_old_contract(admin, is_cancelled):
    old, new = long_days("Elm", weeks_ahead=2), three_shifts("Oak", ["Cy"], 2)
    move(admin, post_of(old), new, 14)
    if is_cancelled:
        press(admin, "section_delete", new.pk, "nurses", post_of(new).pk)
        change(admin, post_of(old), "nurses", last_day="")
    else:
        change(admin, post_of(new), "nurses", first_day=day(new, 28))
        change(admin, post_of(old), "nurses", last_day=day(old, 27))
        assert totals(new, 2).target_hours == 80
    assert totals(old, 1).target_hours == 75


def test_a_shift_on_an_older_ward_brings_no_leave(admin):
    ward, older = three_shifts(weeks_ahead=2), three_shifts("Oak", ["Cy"], -52)
    change(
        admin, ward.leave_kinds.get(code="AL"), "leave-kinds", yearly_hours=200, carry_over_hours=40
    )
    needs(older, "E", 27 * 14)
    assert lend(admin, publish(older, 27, Cy=".E"), post_of(ward).person, [0]).status_code == 302
    assert left(ward) == 200


def test_a_move_carries_no_leave_out_of_a_year_that_was_used_up(admin):
    old = with_entitlement(admin, three_shifts("Elm", weeks_ahead=2))
    new = with_entitlement(admin, three_shifts("Oak", ["Cy"], 2), 240)
    change(admin, new.leave_kinds.get(code="AL"), "leave-kinds", carry_over_hours=40)
    add_leave(admin, old, "AL", 0, 34)
    anniversary = (
        old.first_start.replace(year=old.first_start.year + 1, day=1) - old.first_start
    ).days
    move(admin, post_of(old), new, anniversary)
    assert (left(old), left(new, anniversary)) == (0, 240)


def test_joining_and_parting_posts_changes_no_hours(admin):
    wards = [three_shifts(name, [{"id": "Ann", "share": 0.5}, "Bo"]) for name in ("Elm", "Oak")]
    for ward, row in zip(wards, (".......EE", ".........EEE"), strict=True):
        add_leave(admin, ward, "AL", 0, 6)
        publish(ward, 0, Ann=row)
    apart = [balance(ward) for ward in wards]
    joining.join_people(*Person.objects.filter(name="Ann"), admin.user)
    assert balance(wards[0]) == sum(apart) == 0
    joining.part_post(post_of(wards[1]), admin.user)
    assert [balance(ward) for ward in wards] == apart == [-4, 4]


def test_a_leaver_who_is_paid_out_has_one_figure(admin):
    ward = three_shifts()
    publish(ward, 0, Ann="EEEEEE.EEEEEE.")
    change(admin, post_of(ward), "nurses", last_day=day(ward, 13))
    url = reverse("adjust_hours", args=[ward.pk, post_of(ward).pk])
    submit(admin, url, hours=-16, reason="Paid out", date=day(ward, 20))
    rows = report(admin, "hours", ward, day(ward, 0), day(ward, 27))
    shown = admin.get(reverse("nurse_hours", args=[ward.pk, post_of(ward).pk])).context
    (row,) = (row for row in rows if row["Name"] == "Ann")
    assert float(row["Over or under"]) == shown["final"].balance == balance(ward) == 0


def test_sickness_on_loan_beyond_ones_own_rosters_has_one_figure(admin):
    home, other = three_shifts(weeks_ahead=0), three_shifts("Oak", ["Cy"], 2)
    publish(home, 0, Ann=FULL_TIME)
    needs(other, "E", 1)
    lend(admin, publish(other, 0, Cy="E"), post_of(home).person, [1])
    call_in_sick(admin, other, "Ann", 1)
    rows = report(admin, "hours", home, day(home, 0), day(home, 27))
    (row,) = (row for row in rows if row["Name"] == "Ann")
    shown = admin.get(reverse("nurse_hours", args=[home.pk, post_of(home).pk])).context
    listed = admin.get(reverse("ward_hours", args=[home.pk])).context["rows"][0][2]
    assert float(row["Over or under"]) == shown["final"].balance == listed == 8


def test_new_times_leave_that_mornings_shift_alone(at):
    ward = three_shifts(weeks_ahead=2)
    publish(ward, 0, Ann="EE")
    before = balance(ward)
    change(at(ward, 0, 16), ward.shifts.get(key="E"), "shifts", end="15:00")
    publish(ward, 0)
    assert balance(ward) == before + 1


def test_a_month_of_maternity_leave_is_neither_over_nor_under(admin):
    ward = long_days(weeks_ahead=-10)
    ward.leave_kinds.get_or_create(code="ML", defaults={"name": "Maternity leave"})
    add_leave(admin, ward, "ML", 0, 83)
    for number in range(6):
        publish(ward, number, Bo=[letter(ward)])
    rows = report(admin, "hours", ward, dt.date(2027, 5, 1), dt.date(2027, 5, 31))
    assert [row["Over or under"] for row in rows if row["Name"] == "Ann"] == ["0"]


def test_leave_is_worth_its_published_shifts_and_study_its_own_day(admin):
    shifts = [{"id": "S", "start": "08:00", "end": "17:30"}]
    ward = long_days(shifts=shifts)
    ward.leave_kinds.get_or_create(code="ST", defaults={"name": "Study", "is_study": True})
    publish(ward, 0, Ann="SS")
    add_leave(admin, ward, "AL", 0, 1)
    add_leave(admin, ward, "ST", 9, 9)
    assert [hours_of(leave) for leave in Leave.objects.all()] == [19, 7.5]


def test_typed_hours_stay_as_typed(admin):
    ward = long_days()
    add_leave(admin, ward, "AL", 0, 4, hours=30)
    publish(ward, 0, Bo=[letter(ward)])
    add_leave(admin, ward, "AL", 5, 6)
    assert hours_of(Leave.objects.first()) == 30


def test_the_upgrade_lists_each_balance_that_it_changes(admin):
    ward = long_days()
    head = signed_in("head", ward, Role.HEAD_NURSE)
    for name in ("Ann", "Bo"):
        add_leave(admin, ward, "AL", 3, 4, name)
    publish(ward, 0, Bo=[letter(ward)])
    for name, stored in (("Ann", [3, 0]), ("Bo", [11.5, 11.5])):
        post_of(ward, name).leave.update(former_worth={"daily_hours": stored, "displaced": {}})
    version = roster_of(ward).published
    unmarked = {
        post: {key: value for key, value in own.items() if key not in ("taken", "away")}
        for post, own in version.totals.items()
    }
    Version.objects.update(totals=unmarked)
    PendingUpgrade.objects.create(name="hours")
    finish_upgrade()
    (entry,) = (e.what for e in LogEntry.objects.all() if e.what.startswith("The upgrade"))
    assert "Ann from -72 h to -52 h. The cause is what absences are worth" in entry
    assert "corrected 1 balance" in head.user.notices.latest("pk").text
    assert not Leave.objects.exclude(former_worth=None).exists()
