"""No change that is accepted breaks a ward, and an old roster opens whatever has changed since."""

import json

import pytest
from django.urls import reverse

from roster_app.models import Nurse, Roster
from roster_app.services.drafts import editing
from roster_app.services.problems import compiled_rules
from roster_app.services.problems.scored_roster import ScoredRoster
from tests.app.conftest import fresh, pool_member, rows, text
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
    write,
)

GROUPED = [
    {"id": "E", "start": "06:00", "end": "14:00", "group": "Day"},
    {"id": "L", "start": "14:00", "end": "22:00", "group": "Day"},
    {"id": "N", "start": "22:00", "end": "06:00"},
]


def assert_all_opens(admin, ward):
    urls = [
        reverse(name, args=[ward.pk])
        for name in ("rosters", "demand", "calendar", "ward_hours", "export_ward")
    ]
    for roster in Roster.objects.filter(ward=ward):
        urls += [reverse(name, args=[roster.pk]) for name in ("roster", "fairness", "open_shifts")]
        urls += [
            reverse("export_roster", args=[roster.pk, name]) + "?version=draft"
            for name in ("roster.xlsx", "payroll.csv", "hours.csv")
        ]
    assert {url: status for url in urls if (status := admin.get(url).status_code) != 200} == {}


def test_renaming_a_group_that_a_far_off_request_uses(admin):
    ward = three_shifts(shifts=GROUPED, weeks_ahead=2)
    asked = post_of(ward).requests.create(date=day(ward, 300), group="Day")
    for shift in ward.shifts.filter(group="Day"):
        change(admin, shift, "shifts", group="Daytime")
    asked.refresh_from_db()
    assert asked.group == "Daytime"
    roster_of(ward, 21)
    assert_all_opens(admin, ward)


def test_a_roster_before_anyones_first_day(admin):
    ward = three_shifts()
    roster_of(ward)
    ward.nurses.update(first_day=day(ward, 100))
    assert_all_opens(admin, ward)


@pytest.mark.parametrize("what", ["no split duties", "a longer shift"])
def test_an_old_split_duty_outlasts_what_allowed_it(admin, what):
    ward = three_shifts(shifts_per_day=2, weeks_ahead=-2)
    roster = publish(ward, 0, Ann=[*"EEEEE..EEE...", "E+L"])
    roster_of(ward, 1)
    if what == "no split duties":
        submit(admin, reverse("settings", args=[ward.pk]), shifts_per_day=1)
    else:
        change(admin, ward.shifts.get(key="E"), "shifts", end="15:00")
    assert_all_opens(admin, ward)
    assert publish(ward, 0, Bo=FULL_TIME).published.snapshot["nurses"][0]["cells"][-1] == "E+L"
    assert balance(ward) == 0
    assert "entered as E L" in text(admin.get(roster.get_absolute_url()))


def booked(admin):
    ward = three_shifts(weeks_ahead=2, demand=[{"shift": "E", "weekdays": ["mon"], "min": 1}])
    lend(admin, roster_of(ward), pool_member("Kit"), [0])
    return ward, roster_of(ward), post_of(ward, "Kit")


def test_exporting_a_ward_with_a_locked_bank_cell(admin):
    ward, roster, kit = booked(admin)
    editing.edit(roster, None, [editing.Edit(nurse=kit.pk, day=0, locked=True)])
    exported = json.loads(admin.get(reverse("export_ward", args=[ward.pk])).content)
    assert [nurse["id"] for nurse in exported["nurses"]] == ["Ann", "Bo"]


def test_every_process_drops_a_guest_whose_only_shift_is_cleared(admin):
    ward, roster, kit = booked(admin)
    assert len(rows(roster)) == 3
    edits = [{"nurse": kit.pk, "day": 0, "duty": ""}]
    admin.post(reverse("edit", args=[roster.pk]), {"edits": json.dumps(edits)})
    cached = ScoredRoster(fresh(roster)).compiled.nurses
    assert cached == compiled_rules.CompiledRules(fresh(roster)).nurses == list(ward.nurses.own())
    admin.post(reverse("undo", args=[roster.pk]))
    assert len(rows(roster)) == 3


def test_renaming_a_skill_leaves_the_roles_in_a_draft(admin):
    demand = [{"shift": "E", "role": role, "min": 1} for role in ("Desk", "Triage")]
    ward = three_shifts(
        nurses=[{"id": "Ann", "skills": ["Desk", "Triage"]}], demand=demand, weeks_ahead=2
    )
    roster = write(ward, 0, Ann=["E/Triage", "E/Desk"])
    change(admin, ward.skills.get(name="Triage"), "skills", name="Assessment")
    change(admin, ward.skills.get(name="Desk"), "skills", name="Triage")
    assert list(map(str, ScoredRoster(fresh(roster)).duties_of(0)[:2])) == [
        "E/Assessment",
        "E/Triage",
    ]


def test_a_published_nurse_cannot_be_deleted(admin):
    ward = three_shifts()
    publish(ward, 0, Bo=FULL_TIME)
    url = reverse("section_delete", args=[ward.pk, "nurses", post_of(ward).pk])
    assert "last day" in text(admin.post(url, follow=True))
    assert Nurse.objects.filter(name="Ann").exists()
