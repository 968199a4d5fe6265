"""Downloads, and importing them again."""

import csv
import io
import itertools
import random
from pathlib import Path

import openpyxl
import pytest
from django.conf import settings
from django.urls import reverse

from roster_app.exports.workbook import FILLS
from roster_app.models import Leave
from roster_app.services.drafts import editing, periods
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.wards import ward_files
from solver import read_problem
from tests.app.conftest import edit, fresh, make_ward, publish_rows, text
from tests.app.previews import Preview
from tests.support.sheets import edited

NAMES = [
    "=1+1",
    "+44",
    "-Ann",
    "@Bo",
    "'Cy",
    "Lee, Di",
    "李美",
    "Total",
    "Seniors",
    "M",
    "Ann Lee",
    "Ann Lee",
    "Ann Lee",
    'A "B"',
    "Key",
    "007",
]
FIRST_CELL = {"xlsx": (4, 2), "csv": (1, 2)}


def download(client, roster, form, version="draft"):
    response = client.get(reverse("export_roster", args=[roster.pk, form]), {"version": version})
    assert response["Content-Disposition"].startswith("attachment")
    return response.content


def cells(roster):
    scored = ScoredRoster(fresh(roster))
    return [[scored.compiled.letters(duty, roles=True) for duty in row] for row in scored.grid]


def random_roster(generator):
    if generator.random() < 0.25:
        ward = ward_files.create_ward(
            read_problem(settings.ASSETS / "examples/split-duty.json"), None
        )
    else:
        ward = make_ward("Hazel", generator.randint(1, 12))
        if generator.random() < 0.3:
            for number, shift in enumerate(ward.shifts.all()):
                ward.shifts.filter(pk=shift.pk).update(
                    letter=generator.choice([f"{number}", "OXY"[number]])
                )
    for nurse in ward.nurses.all():
        nurse.name, nurse.staff_number = (
            generator.choice(NAMES),
            generator.choice(["", f"00{nurse.pk}"]),
        )
        nurse.save()
    ward.refresh_from_db()
    roster = periods.create_roster(ward, ward.first_start, None)
    away = generator.choice(roster.dates)
    ward.nurses.all()[0].leave.create(kind=ward.leave_kinds.first(), first=away, last=away)
    compiled = ScoredRoster(fresh(roster)).compiled
    duties = [compiled.letters(duty, roles=True) for duty in range(len(compiled.model.duties))]
    edits = [
        editing.Edit(nurse=nurse.pk, day=day, duty=generator.choice(duties))
        for nurse in compiled.nurses
        for day in range(roster.days * (generator.random() < 0.85))
    ]
    editing.edit(roster, None, edits)
    return roster, duties


QUICK_CASES = list(enumerate([*FIRST_CELL] * 5))


@pytest.mark.parametrize(
    ("seed", "form"),
    [
        pytest.param(*case, marks=() if case in QUICK_CASES else pytest.mark.slow)
        for case in itertools.product(range(12), FIRST_CELL)
    ],
)
def test_an_edited_export_imports_with_exactly_those_edits(admin, seed, form):
    generator = random.Random(seed)
    roster, duties = random_roster(generator)
    content, expected = download(admin, roster, f"roster.{form}"), cells(roster)
    untouched = Preview(admin, roster.ward, content)
    assert (untouched.open, untouched.changes) == ([], [])
    (top, left), changes = FIRST_CELL[form], {}
    for _ in range(6):
        nurse, day = generator.randrange(len(expected)), generator.randrange(roster.days)
        expected[nurse][day] = generator.choice(duties)
        changes[top + nurse, left + day] = expected[nurse][day].lower()
    Preview(admin, roster.ward, edited(content, form, changes)).confirm()
    assert cells(roster) == expected
    assert (roster.ward.nurses.count(), Leave.objects.count()) == (len(expected), 1)


def test_the_workbook_is_finished_and_peoples_text_stays_text(ward, roster, head):
    ward.nurses.filter(name="N0").update(name="=1+1", staff_number="007")
    publish_rows(roster, "MN", "M", note="@SUM(1)")
    edit(head, roster, (0, 0, {"duty": "E", "note": "=2+2"}))

    def opened(version, **options):
        content = download(head, roster, "roster.xlsx", version)
        return openpyxl.load_workbook(io.BytesIO(content), **options).active

    live, draft = opened(1, data_only=True), opened("draft")
    assert [cell.value for cell in live[5]][:4] == ["=1+1", "007", "M", "N"]
    assert (live["Q5"].value, live["R5"].value, live["A15"].value, live["C15"].value) == (
        2,
        17,
        "Total Morning",
        2,
    )
    assert (live["A16"].value, live["C16"].value) == ("Needed", 1)
    assert "@SUM(1)" in live["A2"].value
    assert (draft["A5"].data_type, draft["C5"].comment.text, draft["Q5"].data_type) == (
        "s",
        "=2+2",
        "f",
    )
    assert ("DRAFT" in draft["A1"].value, "DRAFT" in live["A1"].value) == (True, False)
    assert draft["C5"].fill.fgColor.rgb.lower().endswith(FILLS[ward.shifts.get(key="E").colour][1:])
    assert (draft.freeze_panes, draft.print_title_rows) == ("C5", "$1:$4")
    assert draft.page_setup.orientation == "landscape"


def test_roles_add_up_in_the_cover_and_stand_with_their_shifts_on_the_wall(admin):
    roles = ["theatre", "clinic"]
    ward = make_ward(
        "Hazel",
        [{"id": "Ann", "skills": roles}],
        days=28,
        shifts_per_day=2,
        demand=[{"shift": s, "role": role, "min": 2} for s in "ME" for role in roles],
    )
    roster = periods.create_roster(ward, ward.first_start, None)
    edit(admin, roster, (0, 0, {"duty": "M/theatre+E/clinic"}))
    wall = text(admin.get(reverse("print", args=[roster.pk]), {"version": "draft"}))
    assert "M<small>theatre</small>E<small>clinic</small>" in wall
    scored = openpyxl.load_workbook(io.BytesIO(download(admin, roster, "roster.xlsx"))).active
    assert (scored["A9"].value, scored["C9"].value) == ("Needed", 4)
    assert (scored.page_setup.fitToWidth, scored.print_title_cols) == (3, "$A:$A")


def test_the_workbook_has_the_colours_of_the_pages():
    styles = " ".join(Path(settings.ASSETS, "static/wardroster/shifts.css").read_text().split())
    assert all(f".{name} {{ --fill: {fill}; }}" in styles for name, fill in FILLS.items())
    assert styles.count("{ --fill:") == len(FILLS)


def test_payroll_has_a_row_a_shift_and_is_read_back(ward, roster, head):
    ward.nurses.filter(name="N0").update(name="-Ann", staff_number="+1")
    ward.shifts.filter(key="N").update(break_minutes=30)
    publish_rows(roster, "M.N", ".E")
    content = download(head, roster, "payroll.csv", 1)
    _, night, _ = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    assert (night["name"], night["staff_number"], night["version"]) == ("'-Ann", "'+1", "1")
    assert (night["end"], night["clock_hours"], night["paid_hours"]) == (
        f"{roster.dates[3]}T07:00:00+00:00",
        "10",
        "9.5",
    )
    preview = Preview(head, ward, content)
    assert (preview.upload.parsed.kind, preview.open, preview.changes) == ("roster", [], [])
