"""Rosters as a head nurse means them: begun late, after a change of staff, and over Christmas."""

import datetime as dt

import pytest
from django.urls import reverse

from roster_app.models import Arrangement
from roster_app.services.drafts import editing
from roster_app.services.platform.writing import writing
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing import versions
from roster_app.services.staff import arrangements
from tests.app.conftest import fresh, optimised, pool_member, text
from tests.app.live_scenes import account, call_in_sick, choices, draft_rows, vacancies
from tests.app.night_scenes import full, long_days, published
from tests.app.scenes import (
    FULL_TIME,
    balance,
    change,
    day,
    lend,
    post_of,
    publish,
    roster_of,
    submit,
    three_shifts,
    totals,
    write,
)
from tests.app.test_cover import report
from tests.app.test_reports import summed

EARLIES = [{"shift": "E", "weekdays": ["mon", "tue", "wed", "thu", "fri"], "min": 1}]


def page(client, ward, number=0):
    return text(client.get(roster_of(ward, number).get_absolute_url()))


def publish_draft(ward, number=0):
    roster = roster_of(ward, number)
    versions.publish(roster, None, roster.revision)


def test_an_empty_past_owes_nothing_and_is_not_short(at):
    admin = at(ward := three_shifts(demand=EARLIES), 7)
    assert "This roster has already begun" in page(admin, ward)
    optimised(roster_of(ward))
    assert set(draft_rows(ward).values()) == {".......EEEEE"}
    assert ScoredRoster(roster_of(ward)).distance_from_best == 0
    publish_draft(ward)
    assert (balance(ward), summed(report(admin, ward), "Unfilled")) == (0, [0])
    assert "This roster has already begun" not in page(admin, ward)
    later = at(ward, 9)
    call_in_sick(later, ward, "Ann", 10)
    assert (balance(ward, "Bo"), totals(ward, 1, "Bo").target_hours) == (0, 80)


def test_the_bank_can_be_booked_in_a_draft_with_an_empty_past(at):
    admin = at(ward := three_shifts(demand=EARLIES), 7)
    lend(admin, roster_of(ward), pool_member("Di"), [8])
    assert draft_rows(ward) == {"Di": "........E"}


def test_a_past_day_that_is_entered_counts_and_a_rest_day_beside_it_too(at):
    at(ward := three_shifts(demand=EARLIES), 7)
    assert ScoredRoster(write(ward, 0, Ann="EEE")).unknown_days == (3, 4)
    assert ScoredRoster(write(ward, 0, Ann="EEEEE")).unknown_days == ()


def test_days_that_were_published_empty_are_known(at):
    at(ward := three_shifts(demand=EARLIES), -1)
    publish(ward, 0, Ann="." * 7 + "EEEEE")
    at(ward, 7)
    assert (ScoredRoster(roster_of(ward)).unknown_days, balance(ward)) == ((), -40)


def test_a_draft_that_has_begun_can_start_today(at):
    admin = at(ward := three_shifts(demand=EARLIES), 3)
    roster = write(ward, 0, Ann="....E")
    admin.post(reverse("start_today", args=[roster.pk]))
    scored = ScoredRoster(roster := fresh(roster))
    assert (roster.start, roster.end) == (day(ward, 3), day(ward, 13))
    assert (scored.unknown_days, [bool(duty) for duty in scored.grid[0][:2]]) == ((), [False, True])


def test_a_draft_with_a_shift_in_the_past_keeps_its_days(at):
    admin = at(ward := three_shifts(), 3)
    roster = write(ward, 0, Ann="E")
    assert admin.post(reverse("start_today", args=[roster.pk])).status_code == 400
    assert fresh(roster).start == day(ward, 0)


@pytest.mark.parametrize("why", ["past", "locked"])
def test_whoever_is_behind_catches_up_slowly_and_the_page_says_what_is_left(at, why):
    admin = at(ward := three_shifts(demand=EARLIES), 7 if why == "past" else -1)
    roster, bo = write(ward, 0, Ann="EEEEE"), post_of(ward, "Bo").pk
    if why == "locked":
        editing.edit(roster, None, [editing.Edit(nurse=bo, day=n, locked=True) for n in range(7)])
    optimised(fresh(roster))
    own = totals(ward, 0, "Bo")
    assert (own.target_hours, own.hours <= 48) == (48, True)
    assert f"Bo will still owe {80 - own.hours:.0f} h" in page(admin, ward)
    assert ScoredRoster(roster_of(ward)).distance_from_best == 0


def test_a_starter_gets_their_hours_and_nobody_else_changes(at):
    admin = at(ward := three_shifts(demand=EARLIES), -1)
    publish(ward, 0, Ann=FULL_TIME, Bo=FULL_TIME)
    submit(admin, reverse("section_new", args=[ward.pk, "nurses"]), name="Cy")
    optimised(roster_of(ward), stay_close=True)
    assert draft_rows(ward) == dict.fromkeys(("Ann", "Bo", "Cy"), FULL_TIME.rstrip("."))


def test_someone_can_be_supernumerary_between_two_dates(at):
    admin = at(ward := three_shifts(demand=EARLIES), -1)
    url = reverse("section_new", args=[ward.pk, "nurses"])
    submit(admin, url, name="Cy", supernumerary_until=day(ward, 2))
    change(admin, post_of(ward), "nurses", since=day(ward, 2), supernumerary_until=day(ward, 3))
    change(admin, post_of(ward), "nurses", staff_number="7")
    for name, days in (("Cy", [0, 1, 2]), ("Ann", [2, 3])):
        assert [
            n for n in range(7) if post_of(ward, name).is_supernumerary_on(day(ward, n))
        ] == days
    assert "Supernumerary, from" in text(admin.get(post_of(ward).get_absolute_url()))


def test_office_hours_are_off_on_a_holiday_and_in_no_share(at):
    demand = [{"shift": shift, "min": 1} for shift in "EN"]
    at(ward := three_shifts(nurses=["Ann", "Bo", "Cy", "Di"], demand=demand), -1)
    weekdays = ("mon", "tue", "wed", "thu", "fri")
    office = arrangements.Choice(
        kind=Arrangement.Kind.OFFICE_HOURS, weekdays=weekdays, pattern=(arrangements.OFFICE,)
    )
    with writing(ward):
        ward.holidays.create(date=day(ward, 4), name="A holiday")
        arrangements.replace_arrangements(ward, {post_of(ward): [office]})
    scored = ScoredRoster(write(ward, 0, Ann="....E"))
    own = [v for v in scored.score.violations if v.nurses == (str(post_of(ward).pk),)]
    assert any(v.rule == "rotation" and v.dates == (day(ward, 4),) for v in own)
    assert "fair_share" not in {violation.rule for violation in own}


def test_hours_within_the_contracts_leeway_are_not_far(at):
    rules = [{"rule": "target_hours", "hours": 39, "for_days": 7, "tolerance": 6, "weight": 1}]
    admin = at(ward := three_shifts(contracts=[{"id": "Standard", "rules": rules}]), -1)
    write(ward, 0, Ann="EEEEE..EEEE", Bo="EEEE...EEEE")
    shown = page(admin, ward)
    assert ("Ann is 6 h under" in shown, "Bo is 14 h under" in shown) == (False, True)


def test_last_years_christmas_is_remembered_across_a_gap(at):
    at(ward := three_shifts(nurses=["Ann", "Bo", "Cy"]), -1)
    first = -(-(dt.date(ward.first_start.year + 1, 12, 12) - ward.first_start).days // 14)
    for number in (first, first + 26):
        eve = (dt.date(day(ward, 14 * number).year, 12, 24) - day(ward, 14 * number)).days
        roster = write(ward, number, Ann="." * eve + "N", Bo="." * eve + "E", Cy="." * eve + "E")
        if number == first:
            publish(ward, number)
    again = [v for v in ScoredRoster(roster).score.violations if v.rule == "festival_again"]
    assert [violation.nurses for violation in again] == [(str(post_of(ward).pk),)]


def test_cover_and_swaps_put_the_same_grade_first_and_show_grades(at):
    staff = [
        {"id": name, "grade": "Nurse", "skills": ["In charge"]} for name in ("Ann", "Al", "Bo")
    ]
    staff += [{"id": name, "grade": "Assistant"} for name in ("Cy", "Di", "Zed")]
    admin = at(ward := published(long_days(staff=staff), full()))
    offered = choices(account(ward, "Cy"), ward, "Cy", 2)
    assert [(name, swap.grade) for (name, _day), swap in offered.items()] == [
        ("Zed", "Assistant"),
        ("Al", "Nurse"),
    ]
    call_in_sick(admin, ward, "Di", 2)
    (vacancy,) = vacancies(admin, ward).values()
    ranked = [(own.name, own.grade, own.stands_in) for own in vacancy.can]
    assert ranked == [("Zed", "Assistant", False), ("Al", "Nurse", True)]
