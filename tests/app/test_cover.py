"""One story about cover: places, who is in charge, and who is really there."""

import csv
import io
import json
import re

import openpyxl
import pytest
from django.urls import reverse

from roster_app.models import Person
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.facts.employment import employments
from roster_app.services.facts.timeline import Timeline
from roster_app.services.platform.writing import writing
from roster_app.services.wards.ward_export import export_ward
from tests.app.conftest import fresh, pool_member, text
from tests.app.live_scenes import (
    account,
    call_in_sick,
    offer,
    openings,
    press,
    vacancies,
)
from tests.app.night_scenes import NIGHT, REST, STAFF, draft, full, live, long_days, published
from tests.app.previews import Preview
from tests.app.scenes import (
    add_leave,
    change,
    day,
    hours_of,
    lend,
    move,
    post_of,
    roster_of,
    submit,
    three_shifts,
)
from tests.app.test_reports import summed


def open_everywhere(admin, ward):
    """The open places by the grid, Today, Find cover, the wall sheet and the report."""
    roster = roster_of(ward)
    grid = re.search(r"(\d+) shifts? unfilled", text(admin.get(roster.get_absolute_url())))
    today = admin.get(reverse("today"), {"ward": ward.pk}).context["shortages"]
    wall = admin.get(reverse("print", args=[roster.pk])).context["grid"].cover
    return {
        int(grid[1]) if grid else 0,
        sum(item[0].shift.missing for item in today["first"]),
        sum(vacancy.shift.missing for vacancy in vacancies(admin, ward).values()),
        sum(
            f.need - f.have
            for line, days in wall
            if not line.team
            for f, _ in days
            if f.mark == "short"
        ),
        *summed(report(admin, ward), "Unfilled"),
    }


def report(admin, ward, first=0, last=13):
    query = {"ward": ward.pk, "first": day(ward, first), "last": day(ward, last)}
    content = admin.get(reverse("report_file", args=["cover"]), query).content.decode("utf-8-sig")
    return dict(enumerate(csv.DictReader(io.StringIO(content))))


def give(admin, ward, key, name):
    vacancy, roster = vacancies(admin, ward)[key], roster_of(ward)
    (choice,) = (own.choice for own in vacancy.can if own.name == name)
    values = {"revision": roster.revision, "day": vacancy.shift.day, "choice": choice}
    return press(admin, "take_shift", roster.pk, **values)


def test_the_sick_call_of_the_nurse_in_charge_opens_one_place(at):
    admin = at(ward := published(long_days(), full()))
    assert open_everywhere(admin, ward) == {0}
    call_in_sick(admin, ward, "Ann", 2)
    assert open_everywhere(admin, ward) == {1}
    ((key, vacancy),) = vacancies(admin, ward).items()
    assert vacancy.title.startswith("Night (Nurse or above, able to take charge) on Wed")
    assert [(own.name, bool(own.warnings)) for own in vacancy.can] == [("Ed", False), ("Flo", True)]
    give(admin, ward, key, "Ed")
    assert (live(ward, "Ed"), vacancies(admin, ward)) == ({2: "N/In charge"}, {})
    assert summed(report(admin, ward), "Needed", "Filled", "Above the minimum") == [8, 8, 0]


def test_someone_on_the_shift_is_offered_the_charge_first_and_the_offer_outlives_that(at):
    admin = at(ward := published(long_days(), full(NIGHT | {"Bo": {}, "Ed": {2: "N"}})))
    call_in_sick(admin, ward, "Ann", 2)
    (key, task), (place_key, place) = vacancies(admin, ward).items()
    assert ([own.name for own in task.can], place.shift.role) == (["Ed"], None)
    press(admin, "offer_shift", roster_of(ward).pk, shift=place_key)
    assert "Ed is in charge" in give(admin, ward, key, "Ed")
    assert open_everywhere(admin, ward) == {1}
    assert len(openings(account(ward, "Flo"))) == 1


def test_a_head_nurse_may_fill_the_place_with_someone_who_cannot_take_charge(at):
    admin = at(ward := published(long_days(), full()))
    call_in_sick(admin, ward, "Ann", 2)
    offer(admin, ward)
    assert [len(openings(account(ward, name))) for name in ("Flo", "Ed")] == [0, 1]
    give(admin, ward, next(iter(vacancies(admin, ward))), "Flo")
    assert (live(ward, "Flo"), open_everywhere(admin, ward)) == ({2: "N"}, {0})
    (task,) = vacancies(admin, ward).values()
    assert [own.name for own in task.can] == ["Ed"]


def test_a_full_shift_without_anyone_in_charge_is_filled_and_names_nobody(at):
    admin = at(ward := published(long_days(), full(NIGHT | {"Ann": {2: "N"}})), 2)
    assert open_everywhere(admin, ward) == {0}
    today = text(admin.get(reverse("today")))
    assert ("In charge:" in today, "Nobody is in charge" in today) == (False, True)
    assert "1 shift with nobody in charge" in text(admin.get(roster_of(ward).get_absolute_url()))
    give(admin, ward, next(iter(vacancies(admin, ward))), "Ann")
    assert "In charge: Ann" in text(admin.get(reverse("today")))


def test_only_whoever_is_in_charge_is_named_where_shifts_overlap(at):
    times = {"D": ("07:00", "20:00"), "E": ("07:00", "14:00"), "L": ("13:00", "20:00")}
    shifts = [{"id": key, "start": start, "end": end} for key, (start, end) in times.items()]
    whole = {"start": "07:00", "end": "20:00", "weekdays": ["wed"]}
    demand = [whole | {"min": 2}, whole | {"role": "In charge", "min": 1}]
    ward = long_days(shifts=shifts, demand=demand)
    published(ward, {"Ann": {2: "D/In charge"}, "Ed": {2: "E"}, "Cy": {2: "L"}})
    today = text(at(ward, 2).get(reverse("today")))
    assert re.findall(r"In charge: (\w+)", today) == ["Ann"]
    assert re.search(r"Cy <span[^>]*>Assistant", today)


def test_the_role_stays_in_charge_under_a_new_name_and_a_name_alone_makes_nobody_so(at):
    staff = [STAFF[0], STAFF[1] | {"skills": ["Team leader"]}, *STAFF[2:]]
    admin = at(ward := published(long_days(staff=staff), full()), 2)
    change(admin, ward.skills.get(name="In charge"), "skills", name="Red keys")
    assert re.findall(r"In charge: (\w+)", text(admin.get(reverse("today")))) == ["Ann"]
    assert vacancies(admin, ward) == {}
    assert "<sup>★</sup>" in text(admin.get(reverse("print", args=[roster_of(ward).pk])))
    assert json.loads(export_ward(fresh(roster_of(ward)).ward))["in_charge"] == ["Red keys"]


def test_whoever_was_published_in_charge_stays_so_when_demand_stops_asking(at):
    admin = at(ward := published(long_days(), full()), 2)
    with writing(ward):
        ward.demand.filter(as_role=True).delete()
    assert re.findall(r"In charge: (\w+)", text(admin.get(reverse("today")))) == ["Ann"]
    assert "<sup>★</sup>" in text(admin.get(reverse("print", args=[roster_of(ward).pk])))
    assert open_everywhere(admin, ward) == {0}


def test_the_wall_sheet_has_grades_and_their_counts(at):
    admin = at(ward := published(long_days(week_starts="sun"), full()))
    sheet = admin.get(reverse("print", args=[roster_of(ward).pk]))
    grid = sheet.context["grid"]
    assert re.findall(r'class="grade"> <th[^>]*><span>(\w+)', text(sheet)) == ["Nurse", "Assistant"]
    assert [(line.team, days[2][0].have) for line, days in grid.cover] == [
        ("", 4),
        ("Nurse or above", 2),
    ]
    calendar = admin.get(reverse("calendar", args=[ward.pk])).context["days"]
    assert {date.weekday() for date, marks in (*grid.days, *calendar) if "divider" in marks} == {6}


def hours_exported(admin, ward, name):
    sums = []
    for file, column in (("hours.csv", "worked_here"), ("payroll.csv", "worked_hours")):
        content = admin.get(reverse("export_roster", args=[roster_of(ward).pk, file])).content
        rows = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
        sums.append(sum(float(row[column]) for row in rows if row["name"] == name))
    return sums


@pytest.mark.parametrize("how", ["move", "last day"])
def test_the_shifts_after_a_posts_end_leave_the_live_version_at_once(at, how):
    ward, other = published(long_days(), full()), long_days("Hazel", [{"id": "Gus"}])
    admin = at(ward, 4)
    if how == "move":
        move(admin, post_of(ward, "Ann"), other, 7)
    else:
        change(admin, post_of(ward, "Ann"), "nurses", last_day=day(ward, 6))
    assert (live(ward, "Ann"), roster_of(ward).is_draft) == ({2: "N/In charge"}, False)
    assert open_everywhere(admin, ward) == {1}
    assert hours_exported(admin, ward, "Ann") == [11.5, 11.5]


def test_a_postponed_last_day_gives_the_shifts_back(at):
    admin = at(ward := published(long_days(), full()))
    for last in (6, 12):
        change(admin, post_of(ward, "Ann"), "nurses", last_day=day(ward, last))
    assert live(ward, "Ann") == {2: "N/In charge", 9: "N/In charge"}


def test_leave_from_the_morning_after_a_night_is_said_and_flagged(at):
    admin = at(ward := published(long_days(), full()))
    kind, days = ward.leave_kinds.get(code="AL"), {"first": day(ward, 3), "last": day(ward, 5)}
    leave = post_of(ward, "Bo").leave.create(kind=kind, status="waiting", **days)
    review = text(admin.get(reverse("review_leave", args=[ward.pk, leave.pk])))
    assert ("It cuts into" in review, "It leaves no shift open" in review) == (True, False)
    press(admin, "decide", ward.pk, "leave", leave.pk, answer="approved")
    assert "Bo is away for part of the published shift" in str(roster_of(ward).history_warning)


def test_a_guest_gets_their_only_shift_back(at):
    admin = at(ward := published(long_days(), full(NIGHT | {"Di": {}})))
    lend(admin, roster_of(ward), pool_member("Lou"), [2])
    call_in_sick(admin, ward, "Lou", 2)
    assert live(ward, "Lou") == {}
    leave = post_of(ward, "Lou").leave.get()
    assert "Lou is back" in press(admin, "section_delete", ward.pk, "leave", leave.pk)
    assert (live(ward, "Lou"), open_everywhere(admin, ward)) == ({2: "N"}, {0})


def test_whoever_comes_back_does_not_take_the_charge_from_a_colleague(at):
    admin = at(ward := published(long_days(), full(NIGHT | {"Bo": {}, "Ed": {2: "N"}})))
    call_in_sick(admin, ward, "Ann", 2)
    give(admin, ward, next(iter(vacancies(admin, ward))), "Ed")
    press(admin, "section_delete", ward.pk, "leave", post_of(ward, "Ann").leave.get().pk)
    assert (live(ward, "Ann")[2], live(ward, "Ed")[2]) == ("N", "N/In charge")


def test_imported_sickness_is_a_sick_call(at):
    admin = at(ward := published(long_days(), full()))
    rows = [["Name", "From", "To", "Type"], ["Bo", str(day(ward, 2)), str(day(ward, 3)), "SL"]]
    Preview(admin, ward, rows).confirm()
    assert (live(ward, "Bo"), roster_of(ward).published.amendment.cause) == ({9: "N"}, "sick_call")
    assert hours_of(post_of(ward, "Bo").leave.get()) == 11.5


def test_an_imported_roster_is_checked_before_it_is_stored(at):
    admin = at(ward := long_days(staff=[STAFF[0] | {"last_day": "2020-01-01"}, *STAFF[1:]]))
    dates = [str(day(ward, n)) for n in range(7)]
    rows = [
        ["Name", *dates],
        ["Ann", "D", *[""] * 6],
        ["Bo", "N", "D", *[""] * 5],
        ["Cy", *"DD", *[""] * 5],
    ]
    page = text(Preview(admin, ward, rows).response)
    assert "while not employed on the ward" in page
    assert "Bo has two shifts at the same time" in page


@pytest.mark.parametrize("today", [4, 12])
def test_shifts_from_before_a_students_first_day_as_cover_do_not_count(at, today):
    staff = [*STAFF[:3], STAFF[3] | {"supernumerary": True}]
    admin = at(ward := published(long_days(staff=staff), full()), today)
    change(admin, post_of(ward, "Di"), "nurses", supernumerary=False, since=day(ward, 4))
    assert [summed(report(admin, ward, n, n), "Unfilled") for n in (2, 9)] == [[1], [0]]
    wall = admin.get(reverse("print", args=[roster_of(ward).pk])).context["grid"].cover
    assert [wall[0][1][n][0].have for n in (2, 9)] == [3, 4]


def test_a_past_day_keeps_the_demand_of_its_time(at):
    admin = at(ward := published(long_days(), full()), 4)
    with audited_change(ward, None):
        ward.demand.filter(minimum=4).update(minimum=5)
    assert [summed(report(admin, ward, n, n), "Needed") for n in (2, 9)] == [[4], [5]]
    assert open_everywhere(admin, ward) == {1}


@pytest.mark.parametrize(
    ("cells", "sentence"),
    [({"Flo": {0: "D"}}, "while on leave"), ({"Ed": {0: "N", 1: "D"}}, "at the same time")],
)
def test_publishing_asks_why_a_past_shift_could_not_have_been_worked(at, cells, sentence):
    admin = at(ward := long_days(), 6)
    add_leave(admin, ward, "AL", 0, 0, "Flo")
    url = reverse("publish", args=[draft(ward, full()).pk])
    assert "reason" not in admin.get(url).context["form"].fields
    draft(ward, cells)
    page = admin.get(url)
    assert ("reason" in page.context["form"].fields, sentence in text(page)) == (True, True)
    submit(admin, url, reason="It was so")
    assert roster_of(ward).published.reason == "It was so"


def test_booking_into_a_draft_goes_by_the_grade_of_that_day_and_by_the_home_wards_limit(at):
    limit = {"rule": "shift_count", "most": 1, "hard": True, "pro_rata": False}
    promoted = {"grade": "Assistant", "changes": [{"from": None, "grade": "Nurse"}]}
    ward = long_days(demand=[{"shift": "N", "weekdays": ["wed"], "grade": "Nurse", "min": 1}])
    promoted["changes"][0]["from"] = str(day(ward, 7))
    contracts = [{"id": "Standard", "rules": [limit]}]
    staff = [{"id": "Gus"} | promoted, {"id": "Hal", "grade": "Nurse"}]
    published(long_days("Hazel", staff, demand=[], contracts=contracts), {"Hal": {5: "D"}})
    admin, people = at(ward), {person.name: person for person in Person.objects.all()}
    assert "Gus is below the grade" in text(lend(admin, roster_of(ward), people["Gus"], [2]))
    assert "That would break a rule" in text(lend(admin, roster_of(ward), people["Hal"], [2]))
    assert lend(admin, roster_of(ward), people["Gus"], [9]).status_code == 302


def test_a_loan_says_what_it_costs_and_is_marked_on_the_wall(at):
    ward = published(
        long_days(demand=[{"shift": "D", "weekdays": ["wed"], "min": 1}]), {"Ann": {9: "D"}}
    )
    home = three_shifts(
        "Hazel",
        ["Gus", "Hal", {"id": "Ivy", "supernumerary": True}],
        2,
        contracts=REST,
        demand=[{"shift": "E", "weekdays": ["wed"], "min": 1}],
        pairs=[{"kind": "tutor", "nurse": "Ivy", "other": "Gus", "weight": 20}],
    )
    published(home, {name: {2: "E", 9: "E"} for name in ("Gus", "Hal", "Ivy")})
    admin = at(ward)
    ((key, vacancy),) = vacancies(admin, ward).items()
    warnings = {own.name: " ".join(own.warnings) for own in vacancy.can if own.is_loan}
    assert warnings.keys() == {"Gus", "Hal"}
    assert warnings["Hal"] == "Hal would work 11.5 h, instead of 8 h"
    assert "Ivy works on" in warnings["Gus"]
    press(admin, "take_shift", roster_of(ward).pk, shift=key, lend=post_of(home, "Gus").person_id)
    assert text(admin.get(reverse("print", args=[roster_of(home).pk]))).count(">↗<") == 1


def test_a_night_on_call_is_no_night_on_another_ward_either():
    call = {"id": "C", "start": "20:00", "end": "08:00", "on_call": True}
    ward = published(long_days(shifts=[call], demand=[]), {"Ann": {2: "C"}})
    post = post_of(ward)
    timeline = Timeline(employments([post.person_id]), day(ward, 0), day(ward, 13))
    (shift,) = timeline.shifts(post, day(ward, 0), day(ward, 13))
    assert (timeline.is_night(shift), ward.shifts.get(key="C").is_night) == (False, False)


def test_why_not_is_answered_at_once_where_no_roster_could_have_it(at):
    admin = at(ward := long_days())
    add_leave(admin, ward, "AL", 2, 2, "Flo")
    url, asked = (
        reverse("why", args=[draft(ward, full()).pk]),
        {"nurse_id": post_of(ward, "Flo").pk},
    )
    assert "while on leave" in text(admin.post(url, asked | {"day": 2, "duty": "N"}))
    assert "have the skill" in text(admin.post(url, asked | {"day": 4, "duty": "N/In charge"}))
    assert not roster_of(ward).jobs.exists()
    assert admin.post(url, asked | {"day": 4, "duty": "N"}).status_code == 200


def test_someone_who_is_published_while_on_leave_is_on_nobodys_list(at):
    admin = at(ward := long_days())
    add_leave(admin, ward, "AL", 2, 2, "Di")
    roster = roster_of(published(ward, full()))
    content = admin.get(f"/rosters/{roster.pk}/export/roster.xlsx").content
    sheet = openpyxl.load_workbook(io.BytesIO(content), data_only=True).active
    (nights,) = (row for row in sheet.values if row[0] == "Total Night")
    assert (nights[2 + 2], nights[2 + 9], open_everywhere(admin, ward)) == (3, 4, {1})
    page = account(ward, "Bo").get(reverse("my_day", args=[day(ward, 2)]))
    assert page.context["shifts"][0][0].colleagues() == ["Ann (In charge)", "Cy"]
