"""A head nurse imports spreadsheets."""

import csv
import io

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.simulation.dice import needed
from tests.simulation.events.registry import event


def _import(hospital, ward, rows):
    """Upload the rows, tick whatever the preview asks to have confirmed, and press Import."""
    content = io.StringIO()
    csv.writer(content).writerows(rows)
    hospital.trail.append(f"the sheet begins {content.getvalue()[:200]!r}")
    sheet = SimpleUploadedFile("sheet.csv", content.getvalue().encode())
    preview = hospital.ward_page(ward, "import/").form_with("file").submit(file=sheet)
    ticks = {
        box.attributes["name"]: box.attributes["value"] for box in preview.all(".doubts input")
    }
    form = needed(preview.form('button[name="confirm"]'))
    if ticks:
        form = needed(form.submit(**ticks).form('button[name="confirm"]'))
    return form.save(confirm="")


@event(weight=1)
def import_a_leave_list(hospital, dice):
    facts = hospital.facts
    duty = dice.pick(
        duty for duty in hospital.duties(-4, 14) if not facts.posts[duty.post].is_guest
    )
    kind = dice.choice(["Sick leave", "Annual leave"])
    row = [facts.posts[duty.post].name, kind, duty.date, dice.day(duty.date, 0, 2)]
    return _import(hospital, duty.ward, [["Name", "Kind", "From", "To"], row])


@event(weight=1)
def import_a_roster(hospital, dice):
    """The roster's own export, with a few cells overwritten."""
    roster = dice.pick(hospital.current_rosters(live=True))
    rows = hospital.roster_page(roster, "export/roster.csv").rows()
    for _ in range(3):
        date = dice.choice([column for column in rows[0] if column[0].isdigit()])
        dice.choice(rows)[date] = dice.choice(["", *sorted(roster.snapshot["shifts"])])
    return _import(hospital, roster.ward_id, [list(rows[0]), *(row.values() for row in rows)])
