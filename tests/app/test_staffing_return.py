"""The staffing return: fill rates, care hours, red flags and monthly averages."""

import datetime as dt

import pytest
from django.urls import reverse

from roster_app.models import Nurse
from roster_app.services.reports.table import percent
from roster_app.services.wards.demand import replace_weekly_demand
from tests.app.conftest import pool_member, text
from tests.app.live_scenes import call_in_sick, needs
from tests.app.patient_scenes import count_on, give_standard, graded_ward, the_return
from tests.app.scenes import day, lend, post_of, roster_of

PARTS = ("Day, registered", "Day, not registered", "Night, registered", "Night, not registered")
MONDAYS = [
    {"shift": "E", "min": 3},
    {"shift": "E", "min": 2, "grade": "Nurse"},
    {"shift": "N", "min": 1},
]


@pytest.fixture
def ward():
    demand = [entry | {"weekdays": ["mon"]} for entry in MONDAYS]
    return graded_ward(demand=demand, Ann="E", Bo="E", Cy="L", Di="N", Xia="E", Xu="N")


def hours(row):
    return [(row[f"{part}: planned hours"], row[f"{part}: actual hours"]) for part in PARTS]


def test_the_worked_example_of_a_fill_rate():
    assert round(percent(1517, 1527), 1) == 99.3


def test_planned_against_actual_by_day_and_night_registered_and_not(ward, admin):
    row = the_return(admin, ward)
    assert hours(row) == [(16, 24), (8, 8), (8, 8), (0, 8)]
    assert [row[f"{part}: fill rate (%)"] for part in PARTS] == [150, 100, 100, None]
    query = {"first": day(ward, 0), "last": day(ward, 6)}
    page = text(admin.get(reverse("reports"), query))
    assert "Lowest fill rate: 100%" in page
    assert "Shifts filled against demand" not in page


def test_the_bank_counts_and_the_sick_and_the_supernumerary_do_not(ward, admin):
    Nurse.objects.filter(name="Cy").update(supernumerary=True)
    call_in_sick(admin, ward, "Di", 0)
    assert hours(the_return(admin, ward))[::2] == [(16, 16), (8, 0)]
    needs(ward, "L", 2)
    lend(admin, roster_of(ward), pool_member("Pat"), [2])
    assert hours(the_return(admin, ward))[0] == (24, 24)


def test_recorded_times_replace_published_ones(ward, admin):
    start = dt.datetime.combine(day(ward, 0), dt.time(22), ward.zone)
    times = {"start": start, "end": start + dt.timedelta(hours=10), "paid_hours": 10}
    post_of(ward, "Di").recorded_times.create(
        date=day(ward, 0), shift=ward.shifts.get(key="N"), **times
    )
    assert hours(the_return(admin, ward))[2] == (8, 10)


def test_planned_hours_do_not_change_afterwards(ward, at):
    admin = at(ward, 3)
    replace_weekly_demand(ward, [], [], admin.user, start_roster=False)
    assert hours(the_return(admin, ward))[0] == (16, 24)


def test_care_hours_leave_out_a_day_without_a_count(at):
    ward = graded_ward(Ann="EEE", Bo="NNN", Xia="LL")
    give_standard(ward)
    count_on(ward, 0, 10, dt.time(7))
    count_on(ward, 2, 6)
    row = the_return(at(ward, 5), ward)
    assert (row["Care hours per patient day"], row["Days without a count of patients"]) == (2.5, 1)


def test_a_red_flag_is_a_day_or_a_night_with_fewer_than_two_nurses_at_any_time(at):
    ward = graded_ward(Ann="EE", Bo="EE", Cy="LL", Di="L", Ed="NN", Flo="NN", Xia=".L")
    give_standard(ward, "nice", day_starts=dt.time(6), night_starts=dt.time(22))
    assert the_return(at(ward, 5), ward)["Days or nights with a red flag"] == 1


def test_the_monthly_average_caps_the_assistants(at):
    ward = graded_ward(Ann="E", Bo="E", Cy="L", Di="L", Ed="N", Xa="E", Xb="E", Xc="L", Xd="L")
    give_standard(ward, "ppugv", day_assistants=0.2)
    count_on(ward, 0, 30, dt.time(11))
    count_on(ward, 0, 20)
    row = the_return(at(ward, 5), ward)
    assert (row["Patients for each nurse by day"], row["The most allowed by day"]) == (12, 10)
    assert (row["Patients for each nurse at night"], row["The most allowed at night"]) == (20, 22)
