"""The reports, on cases that are small enough to check in the head."""

import csv
import datetime as dt
import io

import pytest
from django.urls import reverse

from roster_app.models import Status, Version
from roster_app.services.open_shifts import filling
from roster_app.services.reports import REPORTS
from roster_app.services.reports.chart import chart_of
from roster_app.services.reports.table import Column, Report, Row
from solver.explain import OpenShift
from tests.app.conftest import pool_member, text
from tests.app.scenes import (
    FULL_TIME,
    add_leave,
    balance,
    day,
    move,
    post_of,
    publish,
    roster_of,
    three_shifts,
)


@pytest.fixture
def ward():
    return three_shifts(demand=[{"shift": "E", "weekdays": ["mon", "tue"], "min": 2}])


def table(client, name, ward, first=0, last=13, **query):
    """The download's rows, by their first cell."""
    query |= {"first": day(ward, first), "last": day(ward, last)}
    content = client.get(reverse("report_file", args=[name]), query).content.decode("utf-8-sig")
    return {next(iter(row.values())): row for row in csv.DictReader(io.StringIO(content))}


def summed(rows, *headings):
    return [sum(float(row[heading]) for row in rows.values()) for heading in headings]


def test_leave_left_is_drawn_as_people_by_how_much_is_left(ward, head):
    month = ward.first_start.month
    ward.leave_kinds.filter(code="AL").update(yearly_hours=2000, year_starts=month)
    query = {"ward": ward.pk, "first": day(ward, 0), "last": day(ward, 0)}
    reports = head.get(reverse("reports"), query).context["reports"]
    (chart,) = (shown["chart"] for shown in reports if shown["name"] == "leave")
    drawn = [(bar.label, bar.figure) for bar in chart.bars if bar.segments]
    assert drawn == [("More than three quarters are left", str(ward.nurses.count()))]


def test_hours_are_those_of_the_account_over_any_dates(ward, head):
    publish(ward, 0, Ann="EEEEEE.EEEEE..", Bo="EEEEE..EEE....")
    publish(ward, 1, Ann=FULL_TIME, Bo=FULL_TIME)
    add_leave(head, ward, "AL", 10, 10, name="Bo")
    post_of(ward).adjustments.create(date=day(ward, 20), hours=-3, reason="Paid out")
    whole = table(head, "hours", ward, -5000, 5000)
    assert [float(whole[name]["Over or under"]) for name in ("Ann", "Bo")] == [5, -8]
    assert [balance(ward, name) for name in ("Ann", "Bo")] == [5, -8]
    week = table(head, "hours", ward, 7, 13)["Bo"]
    assert list(week.values())[3:] == ["40", "24", "8", "0", "-8"]


def test_absence_is_split_by_kind_and_a_day_counts_once(ward, head):
    add_leave(head, ward, "AL", 0, 1)
    add_leave(head, ward, "SL", 1, 1, hours=8)
    add_leave(head, ward, "ST", 2, 2, start="08:00", end="12:00")
    add_leave(head, ward, "AL", 2, 2, start="13:00", end="15:00")
    add_leave(head, ward, "UP", 3, 3)
    add_leave(head, ward, "AL", 14, 18)
    publish(ward, 0, Ann="....E..EEEEE..", Bo=FULL_TIME)
    add_leave(head, ward, "SL", 7, 7, name="Bo")
    rows = table(head, "absence", ward, 0, 27)
    kinds = ("Hours of leave", "Hours of sickness", "Hours of study")
    assert summed(rows, "Hours worked", *kinds, "Hours unpaid") == [120, 10, 16, 4, 8]
    assert [sum(summed(rows, *kinds))] == summed(table(head, "hours", ward, 0, 27), "Credited")
    assert [float(row["Lost in all (%)"]) for row in rows.values()] == [38.46, 10]


def test_leave_taken_and_left(ward, head, admin):
    month = ward.first_start.month
    ward.leave_kinds.filter(code="AL").update(yearly_hours=200, year_starts=(month + 5) % 12 + 1)
    for name in ("Ann", "Bo"):
        add_leave(head, ward, "AL", 7, 18, name=name)
    add_leave(head, ward, "SL", 0, 0)
    move(admin, post_of(ward, "Bo"), three_shifts("Hazel", ["Cy"]), 10)
    rows = table(head, "leave", ward)
    assert list(rows["Ann"].values())[3:] == ["Annual leave", "40", "200", "80", "120"]
    assert list(rows["Bo"].values())[3:] == ["Annual leave", "24", "", "", ""]


def test_bank_hours_loans_and_cover(ward, head):
    lent = post_of(three_shifts("Hazel", ["Cy"]), "Cy").person
    for person, number in ((pool_member("Lou"), 1), (lent, 7)):
        filling.book_in_draft(
            roster_of(ward), head.user, person, [OpenShift(number, "E", None, None, 1)]
        )
    publish(ward, 0, Ann="EEE....EE", Bo="E.L")
    add_leave(head, ward, "SL", 8, 8)
    headings = ("The ward's own people", "Bank and agency", "Lent by other wards")
    assert summed(table(head, "bank", ward), *headings) == [48, 8, 8]
    headings = ("Needed", "Filled", "Unfilled", "Above the minimum")
    assert summed(table(head, "cover", ward), *headings) == [8, 6, 2, 1]
    assert summed(table(head, "cover", ward, 1, 7), *headings) == [4, 4, 0, 1]


@pytest.mark.parametrize(
    ("demand", "figures"),
    [
        ([{"shift": "E", "skill": "ICU", "min": 1}, {"shift": "E", "min": 2}], [4, 1]),
        ([{"shift": "E", "skill": skill, "min": 1} for skill in ("ICU", "Wounds")], [4, 1]),
        ([{"shift": "E", "min": 3, "hard": False, "weight": 5}], [6, 2]),
    ],
)
def test_cover_knows_skills_and_the_demand_of_its_time(admin, demand, figures):
    nurses = [{"id": "Ann", "skills": ["ICU"]}, {"id": "Bo", "skills": ["Wounds"]}, "Cy"]
    ward = three_shifts(nurses=nurses, demand=[row | {"weekdays": ["mon"]} for row in demand])
    publish(ward, 0, Ann="E......E", Bo="E......E", Cy=".......E")
    add_leave(admin, ward, "SL", 7, 7)
    ward.demand.all().delete()
    assert summed(table(admin, "cover", ward), "Needed", "Unfilled") == figures


def test_notice_leaves_out_history_and_changes_go_by_cause(ward, head):
    for number, days_ahead in enumerate((-20, 45, 15)):
        roster = publish(ward, number, Ann="EEE", Bo="EE")
        moment = dt.datetime.combine(roster.start - dt.timedelta(days_ahead), dt.time(12), dt.UTC)
        Version.objects.filter(roster=roster).update(published_at=moment)
    rows = table(head, "notice", ward, 0, 41)
    assert [list(row.values())[1:] for row in rows.values()] == [
        ["1", "1", "45", "45"],
        ["1", "0", "15", "15"],
    ]
    add_leave(head, ward, "SL", 0, 1)
    for row in ("EL", "EE", "EEN"):
        publish(ward, 0, Bo=row)
    (changes,) = table(head, "changes", ward).values()
    assert list(changes.values())[1:] == ["3", "1", "0", "0", "3", "4"]
    assert summed(table(head, "changes", ward, 1, 13), "People's days changed") == [2]


def test_requests_are_granted_by_what_is_published(ward, head):
    late, requests = ward.shifts.get(letter="L"), post_of(ward).requests
    for number, more in (
        (0, {}),
        (0, {"shift": late}),
        (1, {"want": "on", "shift": late}),
        (2, {"start": dt.time(5), "end": dt.time(9)}),
        (3, {}),
        (4, {"status": Status.DECLINED}),
        (20, {}),
    ):
        requests.create(date=day(ward, number), **more)
    publish(ward, 0, Ann="EN")
    headings = ("Requests", "Granted", "Could not be met", "Declined")
    assert summed(table(head, "requests", ward, 0, 27), *headings) == [6, 2, 3, 1]


def test_a_head_nurse_sees_only_their_wards_and_names_stay_text(ward, head, admin):
    other = three_shifts("=Hazel", ["=1+1"])
    publish(ward, 0, Ann="E")
    publish(other, 0, **{"=1+1": "E"})
    query = {"first": day(ward, 0), "last": day(ward, 13)}
    assert "Hazel" not in text(head.get(reverse("reports"), query))
    assert "Hazel" in text(admin.get(reverse("reports"), query))
    assert all("Hazel" not in str(table(head, name, ward)) for name in REPORTS)
    assert "'=1+1" in table(admin, "hours", ward)
    assert set(table(admin, "cover", ward)) == {"'=Hazel", "Rowan"}


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"first": "2031-02-01", "last": "2031-01-01"}, "The last day is before the first"),
        ({"first": "soon"}, "Enter a valid date"),
        ({"first": "2000-01-01", "last": "2000-01-01"}, "No roster is published"),
        ({"first": "2199-12-31", "last": "2199-12-31"}, "No roster is published"),
    ],
)
def test_odd_dates(ward, head, query, words):
    publish(ward, 0, Ann="E")
    assert words in text(head.get(reverse("reports"), query))


def test_bars_stack_away_from_zero_on_one_scale():
    columns = [Column("Who"), Column("A", "main"), Column("B", "pale")]
    chart = chart_of(Report("", "", "", columns, [Row(["x", 10, 20]), Row(["y", 5, -10])]))
    assert chart.zero == 25
    assert [[(s.start, s.width) for s in bar.segments] for bar in chart.bars] == [
        [(25, 25), (50, 50)],
        [(25, 12.5), (0, 25)],
    ]
